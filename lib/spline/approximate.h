/* Adaptive least-squares approximation of a function on [0, 1] by a curve. */
#ifndef SPLINE_APPROXIMATE_H
#define SPLINE_APPROXIMATE_H

#include "spline/spline.h"

typedef void CurveFunction(void *context, double t, double *point);

/* A curve with few control points that meets the function at both ends, and stays within the tolerance of
 * it at every point tested. Returns false, with the last curve tried, if that takes too many spans. */
bool curve_approximate(CurveFunction *function, void *context, int dimension, double tolerance, Curve *curve);

#endif
