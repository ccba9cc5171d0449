/* Gauss-Legendre quadrature on [0, 1]. A rule of n points is exact up to degree 2 n - 1. */
#ifndef BASE_GAUSS_H
#define BASE_GAUSS_H

enum { MAX_GAUSS_POINTS = 16 };

typedef struct {
    int count;
    double nodes[MAX_GAUSS_POINTS], weights[MAX_GAUSS_POINTS]; /* the nodes rise */
} GaussRule;

/* For 1 to MAX_GAUSS_POINTS points. The rule lives as long as the process. */
const GaussRule *gauss_rule(int count);

#endif
