/* A spline basis at the parameters of a grid's rows or columns, and the products of two of them.
 *
 * With B the basis functions at the sites and W the weights of the samples, least squares minimises
 * e' W e for the errors e. On a grid both are Kronecker products, so they act on one index at a time. Nets
 * and grids are arrays of points (x, y, z) with the v index running fastest. */
#ifndef PATCH_AXIS_H
#define PATCH_AXIS_H

#include "spline/spline.h"

typedef struct {
    int sites, functions, order;
    int *first;                  /* the first function that is not zero at each site */
    double (*values)[MAX_ORDER]; /* of it and the next ones */
    double *weights;
    double slope_weight;   /* of the error's slope at both ends */
    double *gram, *factor; /* B' W B and its Cholesky factor */
} Axis;

/* NULL sites are evenly spaced. */
Axis axis_make(const Basis *basis, int count, const double *sites);
/* Readies the axis for least squares. Weights follow Chebyshev's measure, which evens out the largest errors.
 * A slope weight needs even sites. False if the sites are too few for the basis. */
bool axis_weigh(Axis *axis, const double *sites, double slope_weight);
void axis_free(Axis *axis);

/* grid = B net */
void axes_evaluate(const Axis axes[2], const double *net, double *grid);
/* net = B' W grid */
void axes_gather(const Axis axes[2], const double *grid, double *net);
/* out = B' W B net */
void axes_gram(const Axis axes[2], const double *net, double *out);
/* net = (B' W B)^-1 net */
void axes_solve(const Axis axes[2], double *net);

/* Site i of 0 to `last`, halfway between even and Chebyshev spacing: splines vary fastest at their ends. */
static inline double site_toward_ends(int i, int last) {
    return (1 - cos(PI * i / last)) / 4 + 0.5 * i / last;
}

/* to += factor * from */
static inline void add_scaled(double *restrict to, double factor, const double *restrict from, int count) {
    int k = 0;
    for (; k + 1 < count; k += 2) { /* in pairs, which compilers turn into vector code without being asked */
        to[k] += factor * from[k];
        to[k + 1] += factor * from[k + 1];
    }
    if (k < count)
        to[k] += factor * from[k];
}

static inline double dot_product(const double *a, const double *b, int count) {
    double sums[4] = {0};
    int k = 0;
    for (; k + 3 < count; k += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += a[k + lane] * b[k + lane];
    for (; k < count; k++)
        sums[0] += a[k] * b[k];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

#endif
