/* The collocation matrix B of a spline basis at a list of sites, and the least-squares problems that it
 * poses: with weights W, the control points P nearest to samples Q solve the normal equations B' W B P = B' W
 * Q.
 *
 * Control points and samples are arrays of rows, each `width` numbers long, where the width is a multiple
 * of 3. A row is a point, or a whole line of points in the other direction of a tensor product. */
#ifndef SPLINE_COLLOCATION_H
#define SPLINE_COLLOCATION_H

#include "spline/spline.h"

enum { MOST_HELD = 3 }; /* control points that a fit may hold fixed at either end */

typedef struct {
    int first;                   /* the first basis function that is not zero at the site */
    double values[2][MAX_ORDER]; /* of it and the following ones, and their derivatives */
} CollocationRow;

/* The entries of a banded matrix's row, from column `first` on. */
typedef struct {
    int first, count;
    double *values;
} SparseRow;

typedef struct {
    Basis basis;
    int count;     /* of sites */
    double *sites; /* rising from 0 to 1 */
    CollocationRow *rows;
    SparseRow *transpose, *gram; /* B' W and B' W B */
    /* By the number of points held: forward and back substitution with the Cholesky factor of B' W B. */
    SparseRow *forward[MOST_HELD + 1], *back[MOST_HELD + 1];
    int sampling; /* see spline/refinement.h */
    bool shared;  /* whether it has the sites of a single span, which are the same for every degree */
    bool kept;    /* for all later fits, and so never freed */
} Collocation;

/* Ready for evaluation only. NULL sites are evenly spaced. */
Collocation *collocation_at(const Basis *basis, int count, const double *sites);
/* Readies the matrix for least squares with equal weights, and with up to MOST_HELD points held. */
void collocation_prepare(Collocation *matrix);
/* NULL is allowed. */
void collocation_free(const Collocation *matrix);
/* The index of the site nearest to t. */
int nearest_site(const Collocation *matrix, double t);

/* The sum of `count` rows times their weights. */
void rows_combine(const double *rows, int width, const double *weights, int count, double *sum);
/* The spline, or its first derivative, at every site. */
void collocation_evaluate(const Collocation *matrix, int derivative, int width, const double *points,
                          double *samples);

/* The Kronecker product of two matrices acts on one index at a time. Points have `dimension` coordinates, and
 * their v index runs fastest. `work` has room for the control points along u times the sites along v. */
typedef struct {
    const Collocation *u, *v;
    int dimension;
    double *work;
} TensorProduct;

/* A product in space that owns its matrices, as collocation_at makes them, and its work. */
TensorProduct tensor_make(const Basis bases[2], const int counts[2], const double *const sites[2]);
/* Readies that for least squares with no point held. The weights follow Chebyshev's measure, which evens out
 * the largest errors. On even sites, `slope_weight` also charges the error's slope across the border. False
 * if the sites do not determine every control point. */
bool tensor_weigh(TensorProduct *tensor, double slope_weight);
void tensor_free(TensorProduct *tensor);

/* samples = B points, with these orders of derivative along u and v */
void tensor_evaluate(const TensorProduct *tensor, int du, int dv, const double *points, double *samples);
/* points = B' W samples */
void tensor_gather(const TensorProduct *tensor, const double *samples, double *points);
/* out = B' W B points */
void tensor_gram(const TensorProduct *tensor, const double *points, double *out);
/* points = (B' W B)^-1 points, given that `held` rows along the border are zero */
void tensor_solve(const TensorProduct *tensor, int held, double *points);

#endif
