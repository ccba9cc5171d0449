/* A symmetric positive definite band matrix, of which the lower half is kept. */
#ifndef SPLINE_BAND_H
#define SPLINE_BAND_H

#include <stddef.h>

typedef struct {
    int size, reach; /* entries further than `reach` from the diagonal are zero */
    double *entries;
} Band;

Band band_make(int size, int reach);
void band_free(Band *band);
/* Replaces the matrix by Cholesky's factor. An unknown that the others determine to rounding is left out. */
void band_factorise(Band *band);
/* With the factor. Row a of the right-hand sides, and then of the solution, starts at a * width. */
void band_solve(const Band *band, int width, double *rows);

/* Entry (a, b) is band_row(band, a)[b], for a - reach <= b <= a. */
static inline double *band_row(const Band *band, int a) {
    return band->entries + (size_t)(a + 1) * (size_t)band->reach;
}

#endif
