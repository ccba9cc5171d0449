/* B-spline curves. */
#include "base/memory.h"
#include "spline/blossom.h"

/* A knot this close to the end of a piece is dropped, since a span so short carries only rounding. */
#define SHORTEST_SPAN 1e-9

static double *point_at(const Curve *curve, int i) {
    return curve->points + (size_t)i * (size_t)curve->dimension;
}

Curve curve_make(Basis basis, int dimension) {
    return (Curve){basis, dimension, NEW(double, (size_t)basis.count *(size_t)dimension)};
}

Curve curve_segment(int dimension, const double *from, const double *to) {
    Curve curve = curve_make(basis_make(1, 1, NULL, 1), dimension);
    memcpy(point_at(&curve, 0), from, (size_t)dimension * sizeof *from);
    memcpy(point_at(&curve, 1), to, (size_t)dimension * sizeof *to);
    return curve;
}

Curve curve_select(const Curve *curve, int first, int dimension) {
    Curve part = curve_make(basis_copy(&curve->basis), dimension);
    for (int i = 0; i < curve->basis.count; i++)
        memcpy(point_at(&part, i), point_at(curve, i) + first, (size_t)dimension * sizeof(double));
    return part;
}

Curve curve_copy(const Curve *curve) {
    size_t size = (size_t)curve->basis.count * (size_t)curve->dimension;
    return (Curve){basis_copy(&curve->basis), curve->dimension,
                   memory_copy(curve->points, size, sizeof(double))};
}

void curve_free(Curve *curve) {
    basis_free(&curve->basis);
    free(curve->points);
    *curve = (Curve){0};
}

/* C(t) is the sum of N_i(t) P_i over the degree + 1 functions that are not zero at t. */
void curve_evaluate(const Curve *curve, double t, int order, double *out) {
    double values[3][MAX_ORDER];
    int dimension = curve->dimension;
    const double *points = point_at(curve, basis_evaluate(&curve->basis, t, order, values));
    for (int d = 0; d <= order; d++)
        for (int k = 0; k < dimension; k++) {
            double sum = 0;
            for (int i = 0; i <= curve->basis.degree; i++)
                sum += values[d][i] * points[i * dimension + k];
            *out++ = sum;
        }
}

Vec3 curve_point(const Curve *curve, double t) {
    double values[1][MAX_ORDER];
    const double *point = point_at(curve, basis_evaluate(&curve->basis, t, 0, values));
    Vec3 sum = {0};
    for (int i = 0; i <= curve->basis.degree; i++, point += curve->dimension)
        sum = vec_step(sum, values[0][i], vec_load(point));
    return sum;
}

void curve_reverse(Curve *curve) {
    double *knots = curve->basis.knots;
    for (int i = 0, j = curve->basis.count + curve->basis.degree; i <= j; i++, j--) {
        double first = knots[i];
        knots[i] = 1 - knots[j];
        knots[j] = 1 - first;
    }
    for (int i = 0, j = curve->basis.count - 1; i < j; i++, j--)
        for (int k = 0; k < curve->dimension; k++) {
            double first = point_at(curve, i)[k];
            point_at(curve, i)[k] = point_at(curve, j)[k];
            point_at(curve, j)[k] = first;
        }
}

/* Each control point of the piece is the blossom at its own knots. */
Curve curve_piece(const Curve *curve, double a, double b) {
    const Basis *basis = &curve->basis;
    int degree = basis->degree, first = basis_span(basis, a + SHORTEST_SPAN),
        last = basis_span(basis, b - SHORTEST_SPAN);
    last = last < first ? first : last;
    int count = degree + 1 + last - first;
    double *knots = NEW(double, count + degree + 1);
    for (int i = 0; i <= count + degree; i++)
        knots[i] = i <= degree ? a : i >= count ? b : basis->knots[first + i - degree];
    Curve piece = curve_make((Basis){degree, count, knots}, curve->dimension);
    for (int i = 0; i < count; i++) {
        int span = first + (i > degree ? i - degree : 0);
        while (basis->knots[span + 1] == basis->knots[span])
            span++;
        blossom(basis, span, point_at(curve, span - degree), (size_t)curve->dimension, curve->dimension,
                knots + i + 1, point_at(&piece, i));
    }
    for (int i = 0; i <= count + degree; i++)
        knots[i] = (knots[i] - a) / (b - a);
    return piece;
}

void curve_bezier(const Curve *curve, int k, double *out) {
    size_t stride = (size_t)curve->dimension;
    blossom_bezier(&curve->basis, k, point_at(curve, k - curve->basis.degree), stride, curve->dimension, out,
                   stride);
}
