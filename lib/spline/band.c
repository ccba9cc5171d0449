#include "spline/band.h"

#include <math.h>

#include "base/memory.h"

/* Of its diagonal entry: a smaller pivot is rounding. */
#define LEAST_PIVOT 1e-14

Band band_make(int size, int reach) {
    return (Band){size, reach, NEW(double, (size_t)size *(size_t)(reach + 1))};
}

void band_free(Band *band) {
    free(band->entries);
    *band = (Band){0};
}

static int first_in_row(const Band *band, int a) {
    return a > band->reach ? a - band->reach : 0;
}

/* A = L L', row by row. L has the same band as A. */
double band_factorise(Band *band) {
    double least = 1;
    for (int a = 0; a < band->size; a++) {
        double *row = band_row(band, a);
        int first = first_in_row(band, a);
        for (int b = first; b < a; b++)
            row[b] = (row[b] - dot_product(row + first, band_row(band, b) + first, b - first)) /
                     band_row(band, b)[b];
        double pivot = row[a] - dot_product(row + first, row + first, a - first);
        least = pivot / row[a] >= least ? least : fmax(pivot / row[a], 0);
        row[a] = pivot > LEAST_PIVOT * row[a] ? sqrt(pivot) : INFINITY;
    }
    return least;
}

/* Forward substitution with L, then back substitution with L'. */
void band_solve(const Band *band, int width, double *rows) {
    for (int a = 0; a < band->size; a++)
        for (int k = 0; k < width; k++) {
            const double *row = band_row(band, a);
            for (int b = first_in_row(band, a); b < a; b++)
                rows[a * width + k] -= row[b] * rows[b * width + k];
            rows[a * width + k] /= row[a];
        }
    for (int a = band->size - 1; a >= 0; a--)
        for (int k = 0; k < width; k++) {
            const double *row = band_row(band, a);
            rows[a * width + k] /= row[a];
            for (int b = first_in_row(band, a); b < a; b++)
                rows[b * width + k] -= row[b] * rows[a * width + k];
        }
}
