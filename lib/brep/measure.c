/* Green's theorem turns the integral of f over a face into one along its loops:
 *
 *     integral of f du dv = loop integral of F dv,   F(u, v) = integral of f(s, v) ds from u0 to u.
 *
 * Here f is (|N|, S . N, N) with N = S_u x S_v. F has a closed form on planes, cylinders and spheres. On a
 * spline it takes a Gauss rule, and both rules break at every knot, where the integrands are not smooth.
 * u0 lies at the face, so that the error on a small face is small too. */
#include "brep/measure.h"

#include "base/gauss.h"

enum {
    CROSSING_STEPS =
        24,           /* halvings that find a knot along an edge; the error is of second order in the rest */
    ROUND_POINTS = 10 /* per span of an edge of a cap, or per eighth of a turn of an arc */
};

#define SHORTEST_RUN 1e-13 /* in u: the nodes of a shorter run could round into the next span */

static void add_scaled(FaceMeasure *sum, double weight, const FaceMeasure *term) {
    sum->area += weight * term->area;
    sum->flux += weight * term->flux;
    sum->vector_area = vec_step(sum->vector_area, weight, term->vector_area);
}

/* ---- Planes, cylinders and spheres ---- */

/* F dv/dt at the point (u, v) of an edge with this tangent. On round surfaces the integral of e(u) is
 * -e'(u), which lies along S_u. */
static FaceMeasure cap_term(const Support *support, const double uv[2], double u0, Vec3 tangent) {
    Jet jet = support_evaluate(support, uv[0], uv[1], 1);
    Vec3 turn = vec_sub(support_evaluate(support, u0, uv[1], 1).u, jet.u), axis = support->frame.z;
    double run = uv[0] - u0, radius = support->type == SUPPORT_PLANE ? 0 : support->radius;
    FaceMeasure f = {.area = run, .vector_area = vec_scale(axis, run)}, term = {0};
    if (support->type == SUPPORT_CYLINDER) {
        f = (FaceMeasure){.area = radius * run, .vector_area = turn};
    } else if (support->type == SUPPORT_SPHERE) {
        f.area = radius * radius * cos(uv[1]) * run;
        f.vector_area = vec_step(vec_scale(turn, radius * cos(uv[1])), f.area * sin(uv[1]), axis);
    }
    f.flux = vec_dot(support->frame.origin, f.vector_area) + radius * f.area;
    add_scaled(&term, vec_dot(tangent, jet.v) / vec_dot(jet.v, jet.v), &f);
    return term;
}

static void add_cap_piece(FaceMeasure *sum, const Face *face, const Use *use, double u0, double a, double b) {
    const GaussRule *rule = gauss_rule(ROUND_POINTS);
    for (int i = 0; i < rule->count; i++) {
        double t = a + (b - a) * rule->nodes[i], uv[2];
        Vec3 tangent, p = path_point(use->edge->path, t, &tangent);
        support_parameters(face->support, vec_add(p, vec_sub(use->edge->shift, face->shift)), uv);
        FaceMeasure term = cap_term(face->support, uv, u0, tangent);
        add_scaled(sum, (use->forward ? b - a : a - b) * rule->weights[i], &term);
    }
}

static FaceMeasure measure_cap(const Face *face) {
    FaceMeasure sum = {0};
    double start[2];
    use_parameters(face, &face->uses[0], 0, start);
    for (const Use *use = face->uses; use < face->uses + face->use_count; use++) {
        const Path *path = use->edge->path;
        if (path->type == PATH_ARC) {
            int pieces = 1 + (int)(path->sweep / (PI / 4));
            for (int k = 0; k < pieces; k++)
                add_cap_piece(&sum, face, use, start[0], (double)k / pieces, (k + 1.0) / pieces);
            continue;
        }
        const Basis *basis = &path->spline.basis;
        for (int k = basis->degree; k < basis->count; k++)
            if (basis->knots[k] < basis->knots[k + 1])
                add_cap_piece(&sum, face, use, start[0], basis->knots[k], basis->knots[k + 1]);
    }
    return sum;
}

/* ---- Splines ---- */

/* The face's box in (u, v), cut into cells by the knots. F at the left side of a cell is kept at the nodes of
 * the rule in v and interpolated between them, so a point of an edge costs one cell, not a row of them. */
typedef struct {
    const Surface *surface;
    RealList breaks[2];
    const GaussRule *rules[2];
    FaceMeasure **rows; /* by cell in v, made on first use: node j of cell i in u is at i * nodes + j */
    RealList cuts;      /* of the piece of an edge at hand */
} Cells;

/* The integrands are close to functions that are smooth across the whole surface, so short spans need few
 * points. A single span needs most, since |N| is no polynomial. */
static const GaussRule *rule_for(const Basis *basis) {
    int spans = 1;
    for (int k = basis->degree + 1; k < basis->count; k++)
        spans += basis->knots[k] < basis->knots[k + 1];
    return gauss_rule((basis->degree < 5 ? 5 : basis->degree) + (spans == 1 ? 4 : spans == 2 ? 2 : 1));
}

static void find_breaks(RealList *breaks, const Face *face, int axis, const Basis *basis) {
    double low = INFINITY, high = -INFINITY;
    for (int i = 0; i < face->use_count; i++) {
        const Curve *pcurve = face->uses[i].pcurve;
        for (int k = 0; k < pcurve->basis.count; k++) {
            low = fmin(low, pcurve->points[2 * k + axis]);
            high = fmax(high, pcurve->points[2 * k + axis]);
        }
    }
    double last = clamp(low, 0, 1);
    LIST_PUSH(*breaks, last);
    for (int k = basis->degree + 1; k < basis->count; k++)
        if (basis->knots[k] > last && basis->knots[k] < high) {
            last = basis->knots[k];
            LIST_PUSH(*breaks, last);
        }
    LIST_PUSH(*breaks, clamp(high, 0, 1));
}

/* The cell that holds x, or the nearest. */
static size_t cell_of(const RealList *breaks, double x) {
    size_t low = 0, high = breaks->count - 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(x < breaks->at[middle] ? &high : &low) = middle;
    }
    return low;
}

/* The control points of S and of S_v along the line of constant v, for one span in u. */
static void cross_section(const Surface *surface, double u, double v, Vec3 *points, Vec3 *slopes) {
    double in_v[3][MAX_ORDER];
    size_t row = (size_t)(basis_span(&surface->u, u) - surface->u.degree);
    size_t column = (size_t)basis_evaluate(&surface->v, v, 1, in_v);
    for (int i = 0; i <= surface->u.degree; i++, row++) {
        const double *net = surface->points + 3 * (row * (size_t)surface->v.count + column);
        Vec3 point = {0}, slope = {0};
        for (int j = 0; j <= surface->v.degree; j++, net += 3) {
            point = vec_step(point, in_v[0][j], vec_load(net));
            slope = vec_step(slope, in_v[1][j], vec_load(net));
        }
        points[i] = point;
        slopes[i] = slope;
    }
}

/* Adds the integral of f(s, v) ds from a to b, within one cell. */
static void add_run(FaceMeasure *sum, const Cells *cells, double a, double b, double v) {
    if (fabs(b - a) < SHORTEST_RUN)
        return;
    const GaussRule *rule = cells->rules[0];
    const Basis *basis = &cells->surface->u;
    Vec3 points[MAX_ORDER], slopes[MAX_ORDER];
    cross_section(cells->surface, (a + b) / 2, v, points, slopes);
    for (int k = 0; k < rule->count; k++) {
        double in_u[3][MAX_ORDER];
        (void)basis_evaluate(basis, a + (b - a) * rule->nodes[k], 1, in_u);
        Vec3 p = {0}, along = {0}, across = {0};
        for (int i = 0; i <= basis->degree; i++) {
            p = vec_step(p, in_u[0][i], points[i]);
            along = vec_step(along, in_u[1][i], points[i]);
            across = vec_step(across, in_u[0][i], slopes[i]);
        }
        Vec3 normal = vec_cross(along, across);
        add_scaled(sum, (b - a) * rule->weights[k],
                   &(FaceMeasure){vec_norm(normal), vec_dot(p, normal), normal});
    }
}

static const FaceMeasure *row_of(Cells *cells, size_t row) {
    if (cells->rows[row])
        return cells->rows[row];
    const double *u = cells->breaks[0].at, *v = cells->breaks[1].at + row;
    size_t columns = cells->breaks[0].count - 1, nodes = (size_t)cells->rules[1]->count;
    FaceMeasure *table = cells->rows[row] = NEW(FaceMeasure, columns * nodes);
    for (size_t i = 1; i < columns; i++)
        for (size_t j = 0; j < nodes; j++) {
            table[i * nodes + j] = table[(i - 1) * nodes + j];
            add_run(&table[i * nodes + j], cells, u[i - 1], u[i],
                    v[0] + (v[1] - v[0]) * cells->rules[1]->nodes[j]);
        }
    return table;
}

static FaceMeasure primitive_at(Cells *cells, double u, double v) {
    FaceMeasure sum = {0};
    size_t column = cell_of(&cells->breaks[0], u), row = cell_of(&cells->breaks[1], v);
    const double *range = cells->breaks[1].at + row;
    if (column && range[1] > range[0]) {
        const GaussRule *rule = cells->rules[1];
        const FaceMeasure *left = row_of(cells, row) + column * (size_t)rule->count;
        double s = (v - range[0]) / (range[1] - range[0]);
        for (int j = 0; j < rule->count; j++) {
            double above = 1, below = 1;
            for (int k = 0; k < rule->count; k++)
                if (k != j) {
                    above *= s - rule->nodes[k];
                    below *= rule->nodes[j] - rule->nodes[k];
                }
            add_scaled(&sum, above / below, &left[j]);
        }
    }
    add_run(&sum, cells, cells->breaks[0].at[column], u, v);
    return sum;
}

/* Where coordinate `axis` of the curve passes `level`, between a parameter below it and one above. */
static double crossing(const Curve *pcurve, int axis, double level, double below, double above) {
    double uv[2], low = -1, high = 1;
    for (int step = 0; step < CROSSING_STEPS; step++) {
        double t = (below + above) / 2;
        curve_evaluate(pcurve, t, 0, uv);
        if (uv[axis] == level)
            return t;
        *(uv[axis] < level ? &below : &above) = t;
        *(uv[axis] < level ? &low : &high) = uv[axis] - level;
    }
    return below + (above - below) * low / (low - high);
}

static int compare_reals(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* Lists a, b, and the parameters between at which the curve passes from cell to cell, in order. */
static void find_cuts(Cells *cells, const Curve *pcurve, double a, double b) {
    double from[2], to[2];
    curve_evaluate(pcurve, a, 0, from);
    curve_evaluate(pcurve, b, 0, to);
    cells->cuts.count = 0;
    LIST_PUSH(cells->cuts, a);
    LIST_PUSH(cells->cuts, b);
    for (int axis = 0; axis < 2; axis++) {
        const RealList *breaks = &cells->breaks[axis];
        bool rises = from[axis] < to[axis];
        size_t last = cell_of(breaks, fmax(from[axis], to[axis]));
        for (size_t k = cell_of(breaks, fmin(from[axis], to[axis])) + 1; k <= last; k++)
            LIST_PUSH(cells->cuts, crossing(pcurve, axis, breaks->at[k], rises ? a : b, rises ? b : a));
    }
    qsort(cells->cuts.at, cells->cuts.count, sizeof(double), compare_reals);
}

/* A piece that crosses a whole cell needs as many points as the cell does, and a short one only enough for
 * its own shape. */
static const GaussRule *rule_along(const Cells *cells, const Curve *pcurve, double a, double b) {
    double from[2], to[2], count = pcurve->basis.degree + 1;
    curve_evaluate(pcurve, a, 0, from);
    curve_evaluate(pcurve, b, 0, to);
    for (int axis = 0; axis < 2; axis++) {
        const Basis *basis = axis ? &cells->surface->v : &cells->surface->u;
        const double *span = basis->knots + basis_span(basis, (from[axis] + to[axis]) / 2);
        count += sqrt(fabs(to[axis] - from[axis]) / (span[1] - span[0])) * (cells->rules[axis]->count - 2);
    }
    return gauss_rule((int)clamp(ceil(count), 3, MAX_GAUSS_POINTS));
}

static void add_spline_piece(FaceMeasure *sum, Cells *cells, const Use *use, double a, double b) {
    const GaussRule *rule = rule_along(cells, use->pcurve, a, b);
    for (int i = 0; i < rule->count; i++) {
        double at[4]; /* u, v, du/dt, dv/dt */
        curve_evaluate(use->pcurve, a + (b - a) * rule->nodes[i], 1, at);
        if (at[3] == 0)
            continue;
        FaceMeasure term = primitive_at(cells, at[0], at[1]);
        add_scaled(sum, (use->forward ? b - a : a - b) * rule->weights[i] * at[3], &term);
    }
}

static FaceMeasure measure_spline(const Face *face) {
    const Surface *surface = &face->support->spline;
    Cells cells = {.surface = surface, .rules = {rule_for(&surface->u), rule_for(&surface->v)}};
    find_breaks(&cells.breaks[0], face, 0, &surface->u);
    find_breaks(&cells.breaks[1], face, 1, &surface->v);
    cells.rows = NEW(FaceMeasure *, cells.breaks[1].count);
    FaceMeasure sum = {0};
    for (const Use *use = face->uses; use < face->uses + face->use_count; use++) {
        const Basis *basis = &use->pcurve->basis;
        for (int k = basis->degree; k < basis->count; k++) {
            if (basis->knots[k] == basis->knots[k + 1])
                continue;
            find_cuts(&cells, use->pcurve, basis->knots[k], basis->knots[k + 1]);
            for (size_t i = 1; i < cells.cuts.count; i++)
                add_spline_piece(&sum, &cells, use, cells.cuts.at[i - 1], cells.cuts.at[i]);
        }
    }
    for (size_t row = 0; row < cells.breaks[1].count; row++)
        free(cells.rows[row]);
    free((void *)cells.rows);
    LIST_FREE(cells.breaks[0]);
    LIST_FREE(cells.breaks[1]);
    LIST_FREE(cells.cuts);
    return sum;
}

/* Where N points into the body the loops run clockwise in (u, v), which turns N round but negates |N|. */
FaceMeasure face_measure(const Face *face) {
    FaceMeasure sum = face->support->type == SUPPORT_SPLINE ? measure_spline(face) : measure_cap(face);
    if (!face->same_sense)
        sum.area = -sum.area;
    return sum;
}
