/* One direction of a least-squares fit: a spline basis, and the sites at which it meets the data.
 *
 * Control points and samples are both arrays of rows, each `width` numbers long, where the width is a
 * multiple of 3. A row is a point, or a whole line of points in the other direction. */
#ifndef SPLINE_COLLOCATION_H
#define SPLINE_COLLOCATION_H

#include "spline/spline.h"

/* How densely a ruler is sampled. Curves cost little, so they get the most sites. */
typedef enum { SAMPLING_FACE, SAMPLING_ROUGH_FACE, SAMPLING_CURVE, SAMPLING_COUNT } Sampling;

enum {
    MOST_HELD = 3,           /* control points that a fit may leave alone at either end */
    MOST_FITTED_POINTS = 256 /* control points that refinement may lead to, as a rule */
};

typedef struct {
    int first;                   /* the first function that is not zero here */
    double values[2][MAX_ORDER]; /* of it and the following ones, and their derivatives */
} RulerSite;

/* The sites at which a function is not zero, and its values there. */
typedef struct {
    int first, count;
    double *values;
} RulerColumn;

typedef struct {
    Basis basis;
    int count;     /* of sites */
    double *sites; /* rising from 0 to 1 */
    RulerSite *at;
    RulerColumn *columns; /* by function */
    double *column_values;
    /* By the number of points held: Cholesky's factor of the normal equations. */
    double (*factors[MOST_HELD + 1])[2 * MAX_DEGREE + 1];
    Sampling sampling;
    bool shared; /* a single span at its usual sites, which lives as long as the process */
} Collocation;

/* Takes over the basis. Single spans have the same sites whatever their degree. */
const Collocation *collocation_make(Basis basis, Sampling sampling);
/* Another basis at the same sites, for evaluation only. */
const Collocation *collocation_like(const Collocation *matrix, const Basis *basis);
/* A basis at sites of the caller's choice, for evaluation only. */
const Collocation *collocation_at(const Basis *basis, int count, const double *sites);
/* One site and one constant function: the second direction of a curve. */
const Collocation *collocation_constant(void);
/* NULL is allowed. */
void collocation_free(const Collocation *matrix);

/* The sum of `count` rows times their weights. */
void rows_combine(const double *rows, int width, const double *weights, int count, double *sum);
/* The spline, or its derivative, at every site. */
void collocation_evaluate(const Collocation *matrix, int derivative, int width, const double *points,
                          double *samples);
/* The control points that fit the samples best, given that `held` of them at either end are zero. */
void collocation_solve(const Collocation *matrix, int held, int width, const double *samples, double *points);

/* Replaces the ruler by one with more room at the sites whose `needs` are above 1, if there are any: by a
 * higher degree, or else by halved spans. False if that would take too short a span, or more than `most`
 * control points. */
bool collocation_refine(const Collocation **matrix, const double *needs, int most);

#endif
