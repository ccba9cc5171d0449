#include "spline/interpolate.h"

#include "base/memory.h"

/* Chebyshev's extrema for a single span, and else Greville's abscissae. */
void basis_sites(const Basis *basis, double *sites) {
    int last = basis->count - 1;
    for (int i = 0; i <= last; i++)
        if (last > basis->degree)
            sites[i] = basis_greville(basis, i);
        else
            sites[i] = 2 * i == last  ? 0.5
                       : 2 * i < last ? (1 - cos(PI * i / last)) / 2
                                      : 1 - sites[last - i];
}

/* The collocation matrix is banded and totally positive, so elimination needs no pivoting. Entry (i, j) is
 * band[i][j - i + degree]. */
void basis_interpolate(const Basis *basis, const double *sites, int width, double *values) {
    typedef double Row[2 * MAX_DEGREE + 1];
    int degree = basis->degree, count = basis->count;
    size_t size = (size_t)width;
    Row *band = NEW(Row, count);
    for (int i = 0; i < count; i++) {
        double functions[1][MAX_ORDER];
        int first = basis_evaluate(basis, sites[i], 0, functions);
        for (int k = 0; k <= degree; k++)
            if (abs(first + k - i) <= degree)
                band[i][first + k - i + degree] = functions[0][k];
    }
    for (int j = 0; j < count; j++)
        for (int i = j + 1; i < count && i <= j + degree; i++) {
            double factor = band[i][j - i + degree] / band[j][degree];
            if (factor == 0)
                continue;
            for (int k = 1; k <= degree; k++)
                band[i][j + k - i + degree] -= factor * band[j][degree + k];
            for (size_t k = 0; k < size; k++)
                values[(size_t)i * size + k] -= factor * values[(size_t)j * size + k];
        }
    for (int i = count - 1; i >= 0; i--) {
        double *row = values + (size_t)i * size;
        for (int j = 1; j <= degree && i + j < count; j++)
            for (size_t k = 0; k < size; k++)
                row[k] -= band[i][degree + j] * row[(size_t)j * size + k];
        for (size_t k = 0; k < size; k++)
            row[k] /= band[i][degree];
    }
    free(band);
}

void grid_interpolate(const Basis *basis, const double *sites, int width, double *values) {
    int row = basis->count * width;
    for (int i = 0; i < basis->count; i++)
        basis_interpolate(basis, sites, width, values + i * row);
    basis_interpolate(basis, sites, row, values);
}

/* Interpolation reproduces a spline of the basis exactly. */
Curve curve_refine(const Curve *curve, const Basis *finer) {
    if (basis_equal(&curve->basis, finer))
        return curve_copy(curve);
    Curve refined = curve_make(basis_copy(finer), curve->dimension);
    double *sites = NEW(double, finer->count);
    basis_sites(finer, sites);
    for (int i = 0; i < finer->count; i++)
        curve_evaluate(curve, sites[i], 0, refined.points + i * curve->dimension);
    basis_interpolate(finer, sites, curve->dimension, refined.points);
    free(sites);
    return refined;
}
