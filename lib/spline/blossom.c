#include "spline/blossom.h"

#include <string.h>

/* De Boor's algorithm with one argument for each level. Taking rising arguments from the last, as the Oslo
 * algorithm does, keeps rounding small where they lie outside the span. */
void blossom(const Basis *basis, int span, const double *points, size_t stride, int dimension,
             const double *arguments, double *out) {
    int degree = basis->degree;
    const double *knots = basis->knots + span - degree;
    double work[MAX_ORDER][MAX_DIMENSION];
    for (int i = 0; i <= degree; i++)
        memcpy(work[i], points + (size_t)i * stride, (size_t)dimension * sizeof(double));
    for (int level = 1; level <= degree; level++)
        for (int i = degree; i >= level; i--) {
            double share =
                (arguments[degree - level] - knots[i]) / (knots[i + degree + 1 - level] - knots[i]);
            for (int k = 0; k < dimension; k++)
                work[i][k] = (1 - share) * work[i - 1][k] + share * work[i][k];
        }
    memcpy(out, work[degree], (size_t)dimension * sizeof(double));
}

/* Inserts the span's first knot, and then its last, until each is there `degree` times. */
void blossom_bezier(const Basis *basis, int span, const double *points, size_t stride, int dimension,
                    double *out, size_t out_stride) {
    int degree = basis->degree;
    const double *knots = basis->knots + span;
    double a = knots[0], b = knots[1];
    for (int i = 0; i <= degree; i++)
        for (int k = 0; k < dimension; k++)
            out[i * out_stride + k] = points[i * stride + k];
    for (int level = 1; level < degree; level++)
        for (int i = 0; i < degree - level && knots[i + level - degree] < a; i++) {
            double low = knots[i + level - degree], share = (a - low) / (knots[i + 1] - low);
            for (double *x = out + i * out_stride, *end = x + dimension; x < end; x++)
                *x += share * (x[out_stride] - *x);
        }
    for (int level = 1; level < degree; level++)
        for (int i = degree; i > level && knots[i + 1 - level] > b; i--) {
            double share = (knots[i + 1 - level] - b) / (knots[i + 1 - level] - a);
            for (double *x = out + i * out_stride, *end = x + dimension; x < end; x++)
                *x += share * (*(x - out_stride) - *x);
        }
}
