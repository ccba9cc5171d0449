/* Linear algebra for fitting: vectors of any length, and symmetric positive definite band matrices. */
#ifndef SPLINE_BAND_H
#define SPLINE_BAND_H

#include <stddef.h>

/* Only the lower half is kept. */
typedef struct {
    int size, reach; /* entries further than `reach` from the diagonal are zero */
    double *entries;
} Band;

Band band_make(int size, int reach);
void band_free(Band *band);
/* Replaces the matrix by its Cholesky factor. An unknown that the others determine to rounding gets an
 * infinite diagonal entry, so that it solves to zero. Returns the least ratio of a pivot to its diagonal
 * entry. */
double band_factorise(Band *band);
/* With the factor. Row a of the right-hand sides, and then of the solution, starts at a * width. */
void band_solve(const Band *band, int width, double *rows);

/* Entry (a, b) is band_row(band, a)[b], for a - reach <= b <= a. */
static inline double *band_row(const Band *band, int a) {
    return band->entries + (size_t)(a + 1) * (size_t)band->reach;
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
