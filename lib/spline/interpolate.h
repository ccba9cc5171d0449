/* Global interpolation: the spline through given values at as many sites as it has control points. */
#ifndef SPLINE_INTERPOLATE_H
#define SPLINE_INTERPOLATE_H

#include "spline/spline.h"

/* Parameters at which interpolation in the basis is well conditioned: `count` of them, from 0 to 1, and
 * mirrored when the knots are. */
void basis_sites(const Basis *basis, double *sites);
/* Turns values at the sites (`width` numbers at each) into the control points that interpolate them. */
void basis_interpolate(const Basis *basis, const double *sites, int width, double *values);
/* The same for a square grid of values, with the one basis along u and v. */
void grid_interpolate(const Basis *basis, const double *sites, int width, double *values);
/* Knot refinement and degree elevation: the same curve in a basis that includes its own. */
Curve curve_refine(const Curve *curve, const Basis *finer);

#endif
