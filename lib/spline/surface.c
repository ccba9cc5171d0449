/* Tensor-product B-spline surfaces. */
#include "base/memory.h"
#include "spline/blossom.h"

static size_t point_count(const Surface *surface) {
    return (size_t)surface->u.count * (size_t)surface->v.count;
}

static double *point_at(const Surface *surface, int i, int j) {
    return surface->points + 3 * ((size_t)i * (size_t)surface->v.count + (size_t)j);
}

Surface surface_make(Basis u, Basis v) {
    Surface surface = {u, v, NULL};
    surface.points = NEW(double, 3 * point_count(&surface));
    return surface;
}

Surface surface_copy(const Surface *surface) {
    return (Surface){basis_copy(&surface->u), basis_copy(&surface->v),
                     memory_copy(surface->points, 3 * point_count(surface), sizeof(double))};
}

void surface_free(Surface *surface) {
    basis_free(&surface->u);
    basis_free(&surface->v);
    free(surface->points);
    *surface = (Surface){0};
}

static inline Vec3 combine(const double *points, const double *weights, int degree) {
    Vec3 sum = {0};
    for (int j = 0; j <= degree; j++, points += 3)
        sum = vec_step(sum, weights[j], vec_load(points));
    return sum;
}

Jet surface_evaluate(const Surface *surface, double u, double v, int order) {
    double in_u[3][MAX_ORDER], in_v[3][MAX_ORDER];
    int first_u = basis_evaluate(&surface->u, u, order, in_u);
    int first_v = basis_evaluate(&surface->v, v, order, in_v);
    Jet jet = {0};
    for (int i = 0; i <= surface->u.degree; i++) {
        const double *row = point_at(surface, first_u + i, first_v);
        Vec3 point = combine(row, in_v[0], surface->v.degree);
        jet.p = vec_step(jet.p, in_u[0][i], point);
        if (order < 1)
            continue;
        Vec3 slope = combine(row, in_v[1], surface->v.degree);
        jet.u = vec_step(jet.u, in_u[1][i], point);
        jet.v = vec_step(jet.v, in_u[0][i], slope);
        if (order < 2)
            continue;
        jet.uu = vec_step(jet.uu, in_u[2][i], point);
        jet.uv = vec_step(jet.uv, in_u[1][i], slope);
        jet.vv = vec_step(jet.vv, in_u[0][i], combine(row, in_v[2], surface->v.degree));
    }
    return jet;
}

Curve surface_side(const Surface *surface, int side) {
    Curve curve = curve_make(basis_copy(side % 2 ? &surface->v : &surface->u), 3);
    int row = side == 1 ? surface->u.count - 1 : 0, column = side == 2 ? surface->v.count - 1 : 0;
    for (int k = 0; k < curve.basis.count; k++)
        memcpy(curve.points + 3 * (size_t)k,
               side % 2 ? point_at(surface, row, k) : point_at(surface, k, column), 3 * sizeof(double));
    return curve;
}

void side_parameters(int side, double t, double uv[2]) {
    uv[side % 2] = t;
    uv[1 - side % 2] = side == 1 || side == 2;
}

void surface_transform(Surface *surface, const Affine *map) {
    for (size_t i = 0; i < point_count(surface); i++)
        vec_store(surface->points + 3 * i, affine_point(map, vec_load(surface->points + 3 * i)));
}

Box surface_box(const Surface *surface) {
    Box box = box_empty();
    for (size_t i = 0; i < point_count(surface); i++)
        box_add(&box, vec_load(surface->points + 3 * i));
    return box;
}

void surface_bezier(const Surface *surface, int ku, int kv, double *out) {
    int p = surface->u.degree, q = surface->v.degree;
    size_t row = 3 * (size_t)(q + 1);
    double rows[MAX_ORDER * MAX_ORDER * 3];
    for (int i = 0; i <= p; i++)
        blossom_bezier(&surface->v, kv, point_at(surface, ku - p + i, kv - q), 3, 3, rows + (size_t)i * row,
                       3);
    for (size_t column = 0; column < row; column += 3)
        blossom_bezier(&surface->u, ku, rows + column, row, 3, out + column, row);
}

/* Newton's step for the squared distance, or the Gauss-Newton step where that is not a descent. On the
 * border of the square, a parameter that would leave it stays put and the other moves alone. */
static void foot_step(const Jet *jet, Vec3 p, const double uv[2], double step[2]) {
    Vec3 miss = vec_sub(p, jet->p);
    double e = vec_dot(jet->u, jet->u), f = vec_dot(jet->u, jet->v), g = vec_dot(jet->v, jet->v);
    double a = e - vec_dot(miss, jet->uu), b = f - vec_dot(miss, jet->uv), c = g - vec_dot(miss, jet->vv);
    if (!(a > 0 && a * c - b * b > 0.01 * (e * g - f * f)))
        a = e, b = f, c = g;
    double pull_u = vec_dot(miss, jet->u), pull_v = vec_dot(miss, jet->v), determinant = a * c - b * b;
    step[0] = (c * pull_u - b * pull_v) / determinant;
    step[1] = (a * pull_v - b * pull_u) / determinant;
    bool held_u = (uv[0] <= 0 && pull_u < 0) || (uv[0] >= 1 && pull_u > 0);
    bool held_v = (uv[1] <= 0 && pull_v < 0) || (uv[1] >= 1 && pull_v > 0);
    if (held_u || held_v) {
        step[0] = held_u ? 0 : pull_u / a;
        step[1] = held_v ? 0 : pull_v / c;
    }
}

void surface_project(const Surface *surface, Vec3 p, double uv[2]) {
    for (int round = 0; round < 30; round++) {
        Jet jet = surface_evaluate(surface, uv[0], uv[1], 2);
        double step[2];
        foot_step(&jet, p, uv, step);
        double length = fabs(step[0]) + fabs(step[1]);
        if (!isfinite(length))
            return;
        for (int k = 0; k < 2; k++)
            uv[k] = clamp(uv[k] + step[k] * fmin(1, 0.25 / length), 0, 1);
        if (length < 1e-9) /* the next step would be about its square */
            return;
    }
}
