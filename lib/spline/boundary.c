#include "spline/boundary.h"

#include "spline/interpolate.h"

int side_sample(const Fitting *face, int side, int k) {
    GridSide row = grid_side(face->u->count, face->v->count, side);
    return row.first + k * row.along;
}

/* Control point k of the row that lies `depth` rows in from a side. */
static double *side_point(const Fitting *face, int side, int k, int depth) {
    GridSide row = grid_side(face->u->basis.count, face->v->basis.count, side);
    return face->points + (row.first + k * row.along + depth * row.inward) * face->dimension;
}

static double inward_step(const Fitting *face, int side) {
    return end_step(&side_collocation(face, side + 1)->basis, side_level(side), 0);
}

static void copy_point(const Fitting *grid, double *to, const double *from) {
    for (int k = 0; k < grid->dimension; k++)
        to[k] = from[k];
}

void boundary_prepare(BoundaryRows *boundary, const Fitting *face) {
    int size = (face->u->count > face->v->count ? face->u->count : face->v->count) * face->dimension;
    LIST_RESERVE(boundary->store, 8 * size);
    for (int side = 0; side < 4; side++) {
        boundary->slopes[side] = boundary->store.at + side * size;
        boundary->normals[side] = boundary->store.at + (4 + side) * size;
    }
}

/* The line borrows the face's collocation matrix. */
static Fitting *line_along(BoundaryRows *boundary, const Fitting *face, int side) {
    Fitting *line = &boundary->line;
    line->u = side_collocation(face, side);
    line->v = collocation_constant();
    line->dimension = face->dimension;
    line->loose = face->loose;
    fitting_prepare(line);
    return line;
}

void boundary_fit_sides(BoundaryRows *boundary, Fitting *face) {
    int dimension = face->dimension;
    for (int side = 0; side < 4; side++) {
        Fitting *line = line_along(boundary, face, side);
        for (int k = 0; k < line->u->count; k++) {
            copy_point(line, line->values + k * dimension,
                       face->values + side_sample(face, side, k) * dimension);
            line->allowed[k] = face->allowed[side_sample(face, side, k)];
        }
        fitting_hold_ends(line);
        int corner = side_level(side) * (side_collocation(face, side + 1)->count - 1) * dimension;
        fitting_hold_slope(line, 0, boundary->slopes[side % 2 ? 0 : 3] + corner);
        fitting_hold_slope(line, 1, boundary->slopes[side % 2 ? 2 : 1] + corner);
        fitting_follow(line, 2);
        for (int a = 0; a < line->u->basis.count; a++)
            copy_point(line, side_point(face, side, a, 0), line->points + a * dimension);
    }
}

void boundary_take_side(Fitting *face, int side, const Curve *curve) {
    const Basis *basis = &side_collocation(face, side)->basis;
    Curve row = curve_refine(curve, basis);
    for (int a = 0; a < basis->count; a++)
        copy_point(face, side_point(face, side, a, 0), row.points + a * face->dimension);
    curve_free(&row);
}

/* The control points of the derivative into the face. */
static void read_slopes(const Fitting *face, int side, int from, int to, double *points) {
    double step = inward_step(face, side);
    for (int a = from; a < to; a++) {
        const double *outer = side_point(face, side, a, 0), *inner = side_point(face, side, a, 1);
        for (int k = 0; k < face->dimension; k++)
            points[a * face->dimension + k] = (inner[k] - outer[k]) / step;
    }
}

static double corner_weight(const Fitting *face, int side, int end) {
    double allowed =
        face->allowed[side_sample(face, side, end ? side_collocation(face, side)->count - 4 : 3)];
    return 1 / (allowed * allowed);
}

/* The say that side 1 or 3 has in the point next to a corner, which it shares with side 0 or 2. */
static double corner_share(const Fitting *face, int side, int end) {
    double own = corner_weight(face, side, end);
    return own / (own + corner_weight(face, 2 * end, side_level(side)));
}

/* Fits the second row but for `held` points at either end. */
static void fit_slopes(BoundaryRows *boundary, Fitting *face, int side, int held) {
    Fitting *line = line_along(boundary, face, side);
    int dimension = face->dimension, count = line->u->basis.count;
    memcpy(line->values, boundary->slopes[side], (size_t)(line->u->count * dimension) * sizeof(double));
    double strict = fmin(boundary->allowed * vec_norm(vec_load(line->values)), face->loose / 2);
    for (int k = 0; k < line->u->count; k++)
        line->allowed[k] = face->allowed[side_sample(face, side, k)] < face->loose ? strict : face->loose;
    read_slopes(face, side, 0, held, line->points);
    read_slopes(face, side, count - held, count, line->points);
    fitting_follow(line, held);
    double step = inward_step(face, side);
    for (int a = held; a < count - held; a++) {
        const double *outer = side_point(face, side, a, 0);
        double *inner = side_point(face, side, a, 1);
        double share = side % 2 && (a == 1 || a == count - 2) ? corner_share(face, side, a > 1) : 1;
        for (int k = 0; k < dimension; k++) {
            double fitted = outer[k] + step * line->points[a * dimension + k];
            inner[k] = share < 1 ? inner[k] + share * (fitted - inner[k]) : fitted;
        }
    }
}

static void judge_normals(BoundaryRows *boundary, Fitting *face, int side) {
    Fitting *line = line_along(boundary, face, side);
    int dimension = face->dimension;
    double *along = line->work[0], *inward = line->work[1];
    for (int a = 0; a < line->u->basis.count; a++)
        copy_point(line, line->points + a * dimension, side_point(face, side, a, 0));
    collocation_evaluate(line->u, 1, dimension, line->points, along);
    read_slopes(face, side, 0, line->u->basis.count, line->points);
    collocation_evaluate(line->u, 0, dimension, line->points, inward);
    for (int k = 0; k < line->u->count * dimension; k += 3) {
        Vec3 normal = vec_unit(vec_cross(vec_load(along + k), vec_load(inward + k)));
        vec_store(line->misses + k, vec_cross(normal, vec_load(boundary->normals[side] + k)));
    }
    for (int k = 0; k < line->u->count; k++)
        line->allowed[k] = face->allowed[side_sample(face, side, k)] < face->loose ? boundary->allowed : 1;
    line->loose = 1;
    fitting_judge(line);
    for (int k = 0; line->worst > 1 && k < line->u->count; k++)
        fitting_need(face, side_sample(face, side, k), side % 2, line->needs[0][k]);
}

void boundary_solve(BoundaryRows *boundary, Fitting *face) {
    static const int ORDER[] = {0, 2, 1, 3};
    for (int held = 1; held <= 2; held++)
        for (int k = 0; k < 4; k++)
            fit_slopes(boundary, face, ORDER[k], held);
    fitting_solve(face, 2);
    for (int side = 0; side < 4; side++)
        judge_normals(boundary, face, side);
}

void boundary_free(BoundaryRows *boundary) {
    LIST_FREE(boundary->line.store);
    LIST_FREE(boundary->store);
}
