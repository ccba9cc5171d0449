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

void blossom_bezier(const Basis *basis, int span, const double *points, size_t stride, int dimension,
                    double *out, size_t out_stride) {
    int degree = basis->degree;
    double arguments[MAX_DEGREE];
    for (int i = 0; i <= degree; i++) {
        if (basis->count == degree + 1) {
            memcpy(out + (size_t)i * out_stride, points + (size_t)i * stride,
                   (size_t)dimension * sizeof *out);
            continue;
        }
        for (int k = 0; k < degree; k++)
            arguments[k] = basis->knots[span + (k >= degree - i)];
        blossom(basis, span, points, stride, dimension, arguments, out + (size_t)i * out_stride);
    }
}
