/* The polar form of a spline's span, from which pieces and Bezier points follow. */
#ifndef SPLINE_BLOSSOM_H
#define SPLINE_BLOSSOM_H

#include <stddef.h>

#include "spline/spline.h"

/* `points` holds the span's degree + 1 control points, `stride` numbers apart and `dimension` long. */
void blossom(const Basis *basis, int span, const double *points, size_t stride, int dimension,
             const double *arguments, double *out);
/* The span's Bezier points, `out_stride` numbers apart. */
void blossom_bezier(const Basis *basis, int span, const double *points, size_t stride, int dimension,
                    double *out, size_t out_stride);

#endif
