/* Polynomials on the unit square in Bernstein form, whose values lie between their least and greatest
 * coefficients. With q = 0 they have one variable. */
#ifndef CLIP_BERNSTEIN_H
#define CLIP_BERNSTEIN_H

#include "base/memory.h"
#include "shape/shape.h"

enum { POLY_ORDER = 2 * MAX_DEGREE + 1 };

typedef struct {
    int p, q;
    double c[POLY_ORDER * POLY_ORDER]; /* coefficient (i, j) is at i * (q + 1) + j */
} Poly;

/* The quadric on a Bezier patch of degrees p and q, whose points are `stride` numbers apart. */
void poly_compose(const Quadric *quadric, const double *points, int stride, int p, int q, Poly *out);
/* The distance of the coefficients from zero if they have one sign, and else 0. */
double poly_clearance(const Poly *poly);
/* Whether the coefficients rise strictly, or fall strictly, along u (axis 0) or v (axis 1). */
bool poly_monotone(const Poly *poly, int axis);
void poly_halve(const Poly *poly, int axis, Poly *low, Poly *high);
/* The polynomial where the parameter of this axis is 0. */
void poly_border(const Poly *poly, int axis, Poly *out);

/* In one variable. */
double poly_value(const Poly *poly, double t);
void poly_differentiate(Poly *poly);
/* Appends the sign changes in rising order, with [0, 1] mapped to [a, b]. */
void poly_roots(const Poly *poly, double a, double b, RealList *roots);

#endif
