#include "patch/bound.h"

/* Of interpolation at four even points, rounded up: the most that it magnifies an error. */
#define LEBESGUE 1.632

/* Unlike fmax, keeps a NaN, so that a grid that is not finite never passes a test. */
static inline double larger(double a, double b) {
    return b > a || isnan(b) ? b : a;
}

static inline double square_of(Vec3 a) {
    return vec_dot(a, a);
}

double bound_remainder(const Grid *grid, const double fourth[2]) {
    double along_u = fourth[0] / pow(grid->rows - 1, 4), along_v = fourth[1] / pow(grid->columns - 1, 4);
    return (along_u + along_v + (LEBESGUE - 1) * fmin(along_u, along_v)) / 24;
}

/* The second derivative, times the squared spacing, of the cubics at item i of `count` that are `step`
 * numbers apart. It is the second difference, continued in a straight line to the two ends. */
static inline Vec3 second_difference(const double *item, int step, int i, int count) {
    if (i > 0 && i < count - 1)
        return vec_step(vec_add(vec_load(item - step), vec_load(item + step)), -2, vec_load(item));
    step = i ? -step : step;
    Vec3 sum = vec_step(vec_scale(vec_load(item), 2), -5, vec_load(item + step));
    return vec_sub(vec_step(sum, 4, vec_load(item + 2 * step)), vec_load(item + 3 * step));
}

static void second_differences(const Grid *grid, int i, double *row) {
    int width = 3 * grid->columns;
    for (int k = 0; k < width; k += 3)
        vec_store(row + k, second_difference(grid->points + i * width + k, width, i, grid->rows));
}

/* A cubic is its chord plus at most 1/8 of its larger second difference, and a bilinear cell is within 1/4 of
 * its twist from its triangles. This is h^2 (M1 + 2 M2 + M3) / 8 with differences for derivatives. */
double bound_sag(const Grid *grid) {
    double along_u = 0, along_v = 0, both = 0, twist = 0, *row = NEW(double, 3 * grid->columns);
    for (int i = 0; i < grid->rows; i++) {
        second_differences(grid, i, row);
        for (int j = 0; j < grid->columns; j++) {
            along_u = larger(along_u, square_of(vec_load(row + 3 * j)));
            along_v = larger(along_v, square_of(second_difference(grid->points + 3 * (i * grid->columns + j),
                                                                  3, j, grid->columns)));
            both = larger(both, square_of(second_difference(row + 3 * j, 3, j, grid->columns)));
            if (i && j)
                twist = larger(twist, square_of(vec_sub(
                                          vec_add(grid_point(grid, i, j), grid_point(grid, i - 1, j - 1)),
                                          vec_add(grid_point(grid, i - 1, j), grid_point(grid, i, j - 1)))));
        }
    }
    free(row);
    return (sqrt(along_u) + 2 * sqrt(twist) + sqrt(along_v)) / 8 + sqrt(both) / 64;
}

/* By Everett's formula, the length of a cubic is at most a mean over its two ends of |value| + |second
 * difference| / 6. */
double bound_interpolant(const Grid *grid) {
    double bound = 0, *row = NEW(double, 3 * grid->columns);
    for (int i = 0; i < grid->rows; i++) {
        second_differences(grid, i, row);
        for (int j = 0; j < grid->columns; j++) {
            const double *point = grid->points + 3 * (i * grid->columns + j);
            double seconds =
                vec_norm(vec_load(row + 3 * j)) + vec_norm(second_difference(point, 3, j, grid->columns));
            double both = vec_norm(second_difference(row + 3 * j, 3, j, grid->columns));
            bound = larger(bound, vec_norm(vec_load(point)) + seconds * (1.0 / 6) + both * (1.0 / 36));
        }
    }
    free(row);
    return bound;
}

static inline Vec3 fourth_difference(const double *p, int step) {
    Vec3 outer = vec_add(vec_load(p), vec_load(p + 4 * step)),
         inner = vec_add(vec_load(p + step), vec_load(p + 3 * step));
    return vec_step(vec_step(outer, -4, inner), 6, vec_load(p + 2 * step));
}

/* At its end, the spline's slope is off by about a fifth of the fourth difference per spacing. What counts is
 * the part along the normal, against the width of the cells there. */
double bound_border_slope(const Grid *grid) {
    double most = 0;
    for (int side = 0; side < 4; side++) {
        GridSide row = grid_side(grid->rows, grid->columns, side);
        int count = row.count, along = 3 * row.along, inward = 3 * row.inward;
        const double *p = grid->points + 3 * row.first;
        for (int k = 0; k < count; k++, p += along) {
            Vec3 tangent = vec_sub(vec_load(p + (k + 1 < count ? along : -along)), vec_load(p));
            Vec3 area = vec_cross(tangent, vec_sub(vec_load(p + inward), vec_load(p)));
            most = larger(most, fabs(vec_dot(fourth_difference(p, inward), area)) * vec_norm(tangent) /
                                    square_of(area));
        }
    }
    return most / 5;
}

double grid_fourth(const Grid *grid, int direction) {
    int step = direction ? 3 : 3 * grid->columns;
    double most = 0;
    for (int i = 0; i < grid->rows - 4 * !direction; i++)
        for (int j = 0; j < grid->columns - 4 * direction; j++)
            most =
                larger(most, square_of(fourth_difference(grid->points + 3 * (i * grid->columns + j), step)));
    return sqrt(most) * pow(grid_count(grid, direction) - 1, 4);
}

bool basis_is_c1(const Basis *basis) {
    for (int i = basis->degree + 1; i < basis->count; i++)
        if (basis->knots[i] == basis->knots[i + basis->degree - 1])
            return false;
    return basis->degree >= 3;
}

static double shortest_span(const Basis *basis) {
    double shortest = 1;
    for (int i = basis->degree; i < basis->count; i++)
        if (basis->knots[i + 1] > basis->knots[i])
            shortest = fmin(shortest, basis->knots[i + 1] - basis->knots[i]);
    return shortest;
}

/* Differentiates the control points of one curve in place, four times, and keeps the largest squares of each
 * derivative and of the jumps of the one before: differences of control points that no span lies between. */
static void differentiate(const Basis *basis, Vec3 *points, double squares[4], double jumps[4]) {
    for (int order = 1; order <= 4; order++)
        for (int i = 0; i < basis->count - order; i++) {
            double length = basis->knots[i + basis->degree + 1] - basis->knots[i + order];
            points[i] = vec_sub(points[i + 1], points[i]);
            if (length > 0) {
                points[i] = vec_scale(points[i], (basis->degree + 1 - order) / length);
                squares[order - 1] = larger(squares[order - 1], square_of(points[i]));
            } else {
                jumps[order - 1] = larger(jumps[order - 1], square_of(points[i]));
                if (i) /* so that the next difference reaches across the knot */
                    points[i] = points[i - 1];
            }
        }
}

void bound_derivatives(const Surface *net, int direction, Vec3 mask, double spacing, double bounds[4]) {
    const Basis *along = surface_basis(net, direction), *across = surface_basis(net, !direction);
    Vec3 *points = NEW(Vec3, along->count);
    double squares[4] = {0}, jumps[4] = {0};
    for (int line = 0; line < across->count; line++) {
        for (int i = 0; i < along->count; i++)
            for (int k = 0; k < 3; k++)
                points[i].at[k] =
                    mask.at[k] *
                    net->points[3 * (direction ? line * along->count + i : i * across->count + line) + k];
        differentiate(along, points, squares, jumps);
    }
    free(points);
    for (int k = 0; k < 4; k++)
        bounds[k] = sqrt(squares[k]);
    /* Peano's kernel is a B-spline of area 1 over three spacings, so no higher than 4 / (3 spacing), and no
     * steeper than 2 / spacing^2. */
    double knots = floor(3 * spacing / shortest_span(along)) + 1;
    bounds[3] +=
        sqrt(jumps[3]) * knots * 4 / (3 * spacing) + sqrt(jumps[2]) * knots * 2 / (spacing * spacing);
}

/* net - W = (net - I net) - I errors + (I W - W) */
double bound_net(const Grid *grid, const Surface *net, const Grid *errors) {
    double fourth[2];
    for (int k = 0; k < 2; k++) {
        double bounds[4];
        bound_derivatives(net, k, vec3(1, 1, 1), 1.0 / (grid_count(grid, k) - 1), bounds);
        fourth[k] = bounds[3] + grid->fourth[k];
    }
    return bound_interpolant(errors) + bound_remainder(grid, fourth);
}
