/* On each span of a seam the G1 and G2 conditions are polynomials of the spline's degree, so they hold
 * everywhere if they hold at degree + 1 points. Most of those rows depend on the others. Gram-Schmidt with
 * pivoting finds an orthonormal basis of them. */
#include "patch/constraints.h"

#include "spline/band.h"

/* What is left of a dependent row of length 1 is rounding, near 1e-15; independent rows keep above 1e-6. */
#define DEPENDENT 1e-10
/* Of all rows before they are reduced, which bounds the time and the memory for any stream. */
enum { MAX_ENTRIES = 2000000 };

/* The basis functions of a net at a point of a side, along the side and inward. */
typedef struct {
    int start, steps[2], orders[2];
    double values[2][3][MAX_ORDER];
} Stencil;

static Stencil stencil_at(const Nets *nets, int patch, int side, double t) {
    const Surface *net = &nets->at[patch];
    Stencil stencil = {.start = nets_start(nets, patch)};
    double uv[2];
    side_parameters(side, t, uv);
    for (int k = 0; k < 2; k++) {
        int direction = (side + k) % 2;
        const Basis *basis = surface_basis(net, direction);
        stencil.steps[k] = direction ? 3 : 3 * net->v.count;
        stencil.orders[k] = basis->degree + 1;
        stencil.start += stencil.steps[k] * basis_evaluate(basis, uv[direction], 2, stencil.values[k]);
    }
    for (int j = 0; j < stencil.orders[1] && uv[1 - side % 2] == 1; j++)
        stencil.values[1][1][j] *= -1;
    return stencil;
}

/* Adds to a row the product of `weights` with the derivative of these orders along the side and inward. */
static void add_term(const Ties *ties, const Stencil *stencil, int along, int inward, Vec3 weights,
                     double *row) {
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i < stencil->orders[0] && weights.at[axis] != 0; i++)
            for (int j = 0; j < stencil->orders[1]; j++) {
                int k = stencil->start + i * stencil->steps[0] + j * stencil->steps[1] + axis;
                double weight =
                    weights.at[axis] * stencil->values[0][along][i] * stencil->values[1][inward][j];
                row[ties->unknown[k]] += weight * ties->factor[k];
                row[ties->count] -= weight * ties->offset[k];
            }
}

/* Three rows, one on each axis, for each order of continuity, each scaled to a length near 1. */
static void add_rows(const Ties *ties, const Nets *nets, const Seam *seam, double t, double *rows) {
    Stencil own = stencil_at(nets, seam->patch[0], seam->side[0], t);
    Stencil other = stencil_at(nets, seam->patch[1], seam->side[1], seam->reversed ? 1 - t : t);
    double s = 2 * t - 1, rate = 0;
    for (int j = 0; j < own.orders[1]; j++)
        rate += fabs(own.values[1][1][j]);
    for (int axis = 0, order = glue_order(seam->glue); axis < 3; axis++) {
        Vec3 unit = {0};
        unit.at[axis] = 1 / rate;
        double *first = rows + order * axis * (ties->count + 1), *second = first + ties->count + 1;
        add_term(ties, &other, 0, 1, vec_scale(seam->map.row[axis], 1 / rate), first);
        add_term(ties, &own, 0, 1, unit, first);
        add_term(ties, &own, 1, 0, vec_scale(unit, s), first);
        if (order < 2)
            continue;
        unit.at[axis] /= rate;
        add_term(ties, &other, 0, 2, vec_scale(seam->map.row[axis], -1 / (rate * rate)), second);
        add_term(ties, &own, 0, 2, unit, second);
        add_term(ties, &own, 1, 1, vec_scale(unit, 2 * s), second);
        add_term(ties, &own, 2, 0, vec_scale(unit, s * s), second);
        add_term(ties, &own, 1, 0, vec_scale(unit, 2 * s), second);
    }
}

/* Chebyshev points of every span of a seam. */
static void find_sites(const Nets *nets, const Seam *seam, RealList *sites) {
    const Basis *basis = surface_basis(&nets->at[seam->patch[0]], seam->side[0] % 2);
    sites->count = 0;
    for (int span = basis->degree; span < basis->count && seam->glue != GLUE_CLOSED; span++) {
        double low = basis->knots[span], length = basis->knots[span + 1] - low;
        for (int k = 0; k <= basis->degree && length > 0; k++)
            LIST_PUSH(*sites, low + length * (1 - cos(PI * (k + 0.5) / (basis->degree + 1))) / 2);
    }
}

/* Takes from `row` its part along the unit row `basis`. */
static void eliminate(double *row, const double *basis, int count) {
    add_scaled(row, -dot_product(row, basis, count), basis, count + 1);
}

/* Moves the longest row to the front and drops those that have vanished. Returns how many remain. */
static int pivot(double *rows, int total, int count, double *spare) {
    size_t width = (size_t)count + 1, bytes = width * sizeof *rows;
    int longest = 0;
    double most = 0;
    for (int i = 0; i < total;) {
        double square = dot_product(rows + i * width, rows + i * width, count);
        if (!(square > DEPENDENT * DEPENDENT)) {
            memmove(rows + i * width, rows + --total * width, bytes);
            continue;
        }
        if (square > most)
            most = square, longest = i;
        i++;
    }
    if (longest) {
        memcpy(spare, rows, bytes);
        memcpy(rows, rows + longest * width, bytes);
        memcpy(rows + longest * width, spare, bytes);
    }
    return total;
}

static void orthonormalise(Constraints *constraints, int total) {
    int count = constraints->ties.count, width = count + 1;
    for (double *row = constraints->rows; (total = pivot(row, total, count, constraints->unknowns));
         row += width) {
        for (int i = 0; i < constraints->rank; i++) /* a second time, against rounding */
            eliminate(row, constraints->rows + i * width, count);
        double scale = 1 / sqrt(dot_product(row, row, count));
        for (int k = 0; k < width; k++)
            row[k] *= scale;
        for (int i = 1; i < total; i++)
            eliminate(row + i * width, row, count);
        constraints->rank++;
        total--;
    }
}

bool constraints_make(const PatchComplex *complex, const Nets *nets, Constraints *constraints, Error *error) {
    *constraints = (Constraints){0};
    if (!ties_make(complex, nets, &constraints->ties, error))
        return false;
    size_t width = (size_t)constraints->ties.count + 1, total = 0;
    constraints->unknowns = NEW(double, width);
    RealList sites = {0};
    for (size_t i = 0; i < complex->seams.count; i++) {
        find_sites(nets, &complex->seams.at[i], &sites);
        total += 3 * (size_t)glue_order(complex->seams.at[i].glue) * sites.count;
    }
    bool ok = total * width <= MAX_ENTRIES;
    double *next = constraints->rows = NEW(double, ok ? total *width : 0);
    for (size_t i = 0; ok && i < complex->seams.count; i++) {
        find_sites(nets, &complex->seams.at[i], &sites);
        size_t step = 3 * (size_t)glue_order(complex->seams.at[i].glue) * width;
        for (size_t k = 0; k < sites.count; k++, next += step)
            add_rows(&constraints->ties, nets, &complex->seams.at[i], sites.at[k], next);
    }
    LIST_FREE(sites);
    if (!ok)
        return FAIL(error, "the nets are too large for G1 or G2 seams: %zu conditions on %zu values", total,
                    width - 1);
    orthonormalise(constraints, (int)total);
    return true;
}

void constraints_free(Constraints *constraints) {
    ties_free(&constraints->ties);
    free(constraints->rows);
    free(constraints->unknowns);
    *constraints = (Constraints){0};
}

int constraints_freedom(const Constraints *constraints) {
    return constraints->ties.count - constraints->rank;
}

/* `affine` is 1 for points and 0 for changes. */
static double project(const Constraints *constraints, double affine, double *values) {
    const Ties *ties = &constraints->ties;
    double *unknowns = memset(constraints->unknowns, 0, (size_t)ties->count * sizeof(double)), largest = 0;
    for (int k = 0; k < ties->size; k++)
        unknowns[ties->unknown[k]] += ties->factor[k] * (values[k] - affine * ties->offset[k]);
    for (int i = 0; i < constraints->rank; i++) {
        const double *row = constraints->rows + i * (ties->count + 1);
        add_scaled(unknowns, affine * row[ties->count] - dot_product(row, unknowns, ties->count), row,
                   ties->count);
    }
    for (int k = 0; k < ties->size; k++) {
        double value = ties->factor[k] * unknowns[ties->unknown[k]] + affine * ties->offset[k];
        double change = fabs(value - values[k]);
        largest = change > largest ? change : largest;
        values[k] = value;
    }
    return largest;
}

double constraints_settle(const Constraints *constraints, double *points) {
    return project(constraints, 1, points);
}

void constraints_project(const Constraints *constraints, double *change) {
    project(constraints, 0, change);
}
