/* Splines through or near a function on [0, 1]. */
#ifndef SPLINE_APPROXIMATE_H
#define SPLINE_APPROXIMATE_H

#include "spline/spline.h"

typedef void CurveFunction(void *context, double t, double *point);

/* Parameters at which interpolation in the basis is well conditioned: `count` of them, from 0 to 1, and
 * mirrored when the knots are. */
void basis_sites(const Basis *basis, double *sites);
/* Turns values at the sites (`width` numbers at each) into the control points that interpolate them. */
void basis_interpolate(const Basis *basis, const double *sites, int width, double *values);

/* A curve with few control points that meets the function at both ends, and stays within the tolerance of
 * it at every point tested. Returns false, with the best curve found, if that takes too many spans. */
bool curve_approximate(CurveFunction *function, void *context, int dimension, double tolerance, Curve *curve);

#endif
