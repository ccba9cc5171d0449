/* Tensor-product B-spline surfaces. */
#include "base/memory.h"
#include "spline/blossom.h"

/* In (u, v): far above rounding, and far below any clearance that a cut keeps from a side. */
#define ON_SIDE 1e-10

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

/* S(u, v) is the sum of N_i(u) N_j(v) P_ij. The sums over j come first, and serve every derivative in u. */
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
    uv[1 - side % 2] = side_level(side);
}

/* A curve lies in the convex hull of its control points. */
int pcurve_side(const Curve *pcurve) {
    for (int side = 0; side < 4; side++) {
        int across = 1 - side % 2, k = 0;
        while (k < pcurve->basis.count && fabs(pcurve->points[2 * k + across] - side_level(side)) < ON_SIDE)
            k++;
        if (k == pcurve->basis.count)
            return side;
    }
    return NO_SIDE;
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

/* Knot insertion along v, and then along u. */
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

/* Each row of control points along that direction is a curve, and all are trimmed alike. */
Surface surface_piece(const Surface *surface, int direction, double a, double b) {
    const Basis *across = surface_basis(surface, !direction);
    Curve row = curve_make(basis_copy(surface_basis(surface, direction)), 3);
    Surface result = {0};
    for (int j = 0; j < across->count; j++) {
        for (int i = 0; i < row.basis.count; i++)
            vec_store(row.points + 3 * i,
                      vec_load(direction ? point_at(surface, j, i) : point_at(surface, i, j)));
        Curve piece = curve_piece(&row, a, b);
        if (j == 0)
            result = surface_make(basis_copy(direction ? across : &piece.basis),
                                  basis_copy(direction ? &piece.basis : across));
        for (int i = 0; i < piece.basis.count; i++)
            vec_store(direction ? point_at(&result, j, i) : point_at(&result, i, j),
                      vec_load(piece.points + 3 * i));
        curve_free(&piece);
    }
    curve_free(&row);
    return result;
}

/* Of the control polygon that runs beside a side, so many rows in. */
static double row_length(const Surface *surface, int side, int depth) {
    GridSide row = grid_side(surface->u.count, surface->v.count, side);
    const double *p = surface->points + 3 * (row.first + depth * row.inward);
    double length = 0;
    for (int k = 1; k < row.count; k++, p += 3 * row.along)
        length += vec_distance(vec_load(p), vec_load(p + 3 * row.along));
    return length;
}

bool surface_side_is_pole(const Surface *surface, int side, double share) {
    int middle = surface_basis(surface, side % 2 == 0)->count / 2;
    return row_length(surface, side, 0) < share * row_length(surface, side, middle);
}
