#include "spline/approximate.h"

#include "base/memory.h"

enum {
    EVEN_DEGREE = 7, /* of a few equal spans, once a single one will not do */
    MOST_EVEN_SPANS = 7,
    PIECEWISE_DEGREE = 5, /* of spans that adapt; higher degrees ring near a sharp bend */
    MOST_SPANS = 4000,
    TESTS_PER_GAP = 2 /* between two sites */
};
#define SHORTEST_SPAN 1e-10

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

typedef struct {
    CurveFunction *function;
    void *context;
    int dimension;
    RealList sites, errors; /* of the latest attempt; an error for each span */
} Target;

static double miss(const Target *target, const Curve *curve, double t) {
    double wanted[MAX_DIMENSION], found[MAX_DIMENSION], sum = 0;
    target->function(target->context, t, wanted);
    curve_evaluate(curve, t, 0, found);
    for (int k = 0; k < target->dimension; k++)
        sum += (wanted[k] - found[k]) * (wanted[k] - found[k]);
    return isnan(sum) ? INFINITY : sqrt(sum);
}

/* Interpolates in a basis with single knots, and returns the largest error, or the first above `enough`. */
static double attempt(Target *target, Basis basis, double enough, Curve *curve) {
    int spans = basis.count - basis.degree, gaps = basis.count - 1;
    curve_free(curve);
    *curve = curve_make(basis, target->dimension);
    LIST_RESERVE(target->sites, basis.count);
    LIST_RESERVE(target->errors, spans);
    double *sites = target->sites.at, *errors = target->errors.at, worst = 0;
    basis_sites(&basis, sites);
    for (int i = 0; i < basis.count; i++)
        target->function(target->context, sites[i], curve->points + (size_t)i * (size_t)target->dimension);
    basis_interpolate(&basis, sites, target->dimension, curve->points);
    memset(errors, 0, (size_t)spans * sizeof *errors);
    int tests = gaps < 4 ? 7 : TESTS_PER_GAP;
    for (int k = 0; k < gaps * tests && worst <= enough; k++) {
        int i = (k / tests + gaps / 2) % gaps; /* from the middle, where a failure shows soonest */
        double t = sites[i] + (sites[i + 1] - sites[i]) * (k % tests + 1) / (tests + 1);
        /* Between two sites the error is close to a parabola, whose top is 9/8 of these tests. */
        double error = 1.125 * miss(target, curve, t),
               *of_span = &errors[basis_span(&basis, t) - basis.degree];
        *of_span = fmax(*of_span, error);
        worst = fmax(worst, error);
    }
    return worst;
}

/* Halves the spans whose error is above the limit, and those that would be left beside a much shorter one. */
static Basis halve_spans(const Basis *basis, const double *errors, double limit) {
    int spans = basis->count - basis->degree;
    const double *old = basis->knots + basis->degree;
    RealList breaks = {0};
    for (int k = 0; k < spans; k++) {
        double length = old[k + 1] - old[k];
        bool uneven = (k > 0 && length > 3 * (old[k] - old[k - 1])) ||
                      (k + 1 < spans && length > 3 * (old[k + 2] - old[k + 1]));
        LIST_PUSH(breaks, old[k]);
        if ((errors[k] > limit || uneven) && length > SHORTEST_SPAN)
            LIST_PUSH(breaks, old[k] + length / 2);
    }
    Basis finer = basis_make(basis->degree, (int)breaks.count, breaks.at, 1);
    LIST_FREE(breaks);
    return finer;
}

bool curve_approximate(CurveFunction *function, void *context, int dimension, double tolerance,
                       Curve *curve) {
    Target target = {function, context, dimension, {0}, {0}};
    *curve = (Curve){0};
    LIST_RESERVE(target.errors, 1);
    double error = INFINITY;
    for (int degree = 1; degree <= MAX_DEGREE && error > tolerance; degree += degree < 3 ? 2 : 1) {
        error = attempt(&target, basis_make(degree, 1, NULL, 1), tolerance, curve);
        /* One more degree seldom gains more than this factor. */
        degree += degree >= 3 && degree + 1 < MAX_DEGREE && error > 20 * tolerance;
    }
    for (int spans = 3; spans <= MOST_EVEN_SPANS && error > tolerance; spans += 2)
        error = attempt(&target, basis_make(EVEN_DEGREE, spans, NULL, 1), tolerance, curve);
    if (error > tolerance)
        error = attempt(&target, basis_make(PIECEWISE_DEGREE, 4, NULL, 1), INFINITY, curve);
    while (error > tolerance && error < INFINITY && curve->basis.count < MOST_SPANS) {
        Basis finer = halve_spans(&curve->basis, target.errors.at, fmax(tolerance, error / 30));
        if (finer.count == curve->basis.count) {
            basis_free(&finer);
            break;
        }
        error = attempt(&target, finer, INFINITY, curve);
    }
    LIST_FREE(target.sites);
    LIST_FREE(target.errors);
    return error <= tolerance;
}
