/* Green's theorem turns the integral of f over a face into one along its loops:
 *
 *     integral of f du dv = loop integral of F dv,   F(u, v) = integral of f(s, v) ds from u0 to u.
 *
 * Here f holds the integrands of a FaceMeasure, with n dA = S_u x S_v du dv. F takes a Gauss rule too. On a
 * spline both rules break at every knot, where the integrands are not smooth.
 * u0 lies at the face, so that the error on a small face is small too. */
#include "brep/measure.h"

#include "base/gauss.h"

/* Halvings that find a knot along an edge; the error is of second order in the rest. */
enum { CROSSING_STEPS = 24 };
/* Per span of an edge of a cap, or per eighth of a turn of an arc. */
enum { CAP_POINTS = 10, ROUGH_CAP_POINTS = 6 };

#define LEAST_JUMP 1e-9    /* in v, between two pcurves of a loop: less is rounding */
#define SHORTEST_RUN 1e-13 /* in u: the nodes of a shorter run could round into the next span */

static void add_measure(FaceMeasure *sum, double weight, const FaceMeasure *term) {
    for (int k = 0; k < FACE_INTEGRALS; k++)
        sum->at[k] += weight * term->at[k];
}

/* Adds f at a point where S_u x S_v is `normal`. */
static inline void add_point(FaceMeasure *sum, double weight, Vec3 p, Vec3 normal) {
    double area = weight * vec_norm(normal);
    sum->area += area;
    for (int k = 0; k < 3; k++) {
        double n = weight * normal.at[k], x = p.at[k];
        sum->moment.at[k] += x * area;
        sum->vector_area.at[k] += n;
        sum->flux.at[k] += x * n;
        sum->square_flux.at[k] += x * x * n;
    }
}

void measure_add_shifted(FaceMeasure *sum, const FaceMeasure *measure, Vec3 shift) {
    add_measure(sum, 1, measure);
    for (int k = 0; k < 3; k++) {
        double s = shift.at[k], n = measure->vector_area.at[k];
        sum->moment.at[k] += s * measure->area;
        sum->flux.at[k] += s * n;
        sum->square_flux.at[k] += s * (2 * measure->flux.at[k] + s * n);
    }
}

/* ---- Elementary surfaces ---- */

/* Adds F dv at the foot of the point p of an edge, for this step along it. In u, f is a quadratic on a plane,
 * and a trigonometric polynomial of degree 3 on the others. */
static void add_cap_run(FaceMeasure *sum, const FaceSurface *surface, double u0, Vec3 p, Vec3 step) {
    double uv[2];
    face_surface_parameters(surface, p, uv);
    bool plane = surface->type == SURFACE_PLANE;
    double run = uv[0] - u0;
    const GaussRule *rule = gauss_rule(plane ? 2 : (int)fmin(6 + 3 * fabs(run), MAX_GAUSS_POINTS));
    Jet end = face_surface_evaluate(surface, uv[0], uv[1], 2);
    double weight = run * vec_dot(step, end.v) / (vec_dot(end.v, end.v) - vec_dot(vec_sub(p, end.p), end.vv));
    for (int k = 0; k < rule->count; k++) {
        double back = run * rule->nodes[k];
        if (plane) {
            add_point(sum, weight * rule->weights[k], vec_step(end.p, -back, end.u), surface->frame.z);
        } else {
            Jet jet = face_surface_evaluate(surface, uv[0] - back, uv[1], 1);
            add_point(sum, weight * rule->weights[k], jet.p, vec_cross(jet.u, jet.v));
        }
    }
}

static void add_cap_arc(FaceMeasure *sum, const Face *face, const Coedge *coedge, const GaussRule *rule,
                        double u0, double a, double b) {
    for (int i = 0; i < rule->count; i++) {
        double t = a + (b - a) * rule->nodes[i];
        Vec3 tangent, p = edge_curve_point(coedge->edge->curve, t, &tangent);
        add_cap_run(sum, face->surface, u0, vec_add(p, vec_sub(coedge->edge->shift, face->shift)),
                    vec_scale(tangent, (coedge->forward ? b - a : a - b) * rule->weights[i]));
    }
}

/* The angle between the tangents at the two ends of a span. */
static double span_turn(const EdgeCurve *curve, double a, double b) {
    Vec3 from, to;
    (void)edge_curve_point(curve, a, &from);
    (void)edge_curve_point(curve, b, &to);
    return atan2(vec_norm(vec_cross(from, to)), vec_dot(from, to));
}

static void add_cap_span(FaceMeasure *sum, const Face *face, const Coedge *coedge, const GaussRule *rule,
                         double u0, double a, double b) {
    const EdgeCurve *curve = coedge->edge->curve;
    double turn = curve->type == CURVE_ARC ? curve->sweep : span_turn(curve, a, b);
    int arcs = turn > 0 ? 1 + (int)(turn / (PI / 4)) : 1;
    for (int k = 0; k < arcs; k++)
        add_cap_arc(sum, face, coedge, rule, u0, a + (b - a) * k / arcs, a + (b - a) * (k + 1) / arcs);
}

static FaceMeasure measure_cap(const Face *face, bool rough) {
    const GaussRule *rule = gauss_rule(rough ? ROUGH_CAP_POINTS : CAP_POINTS);
    FaceMeasure sum = {0};
    double start[2];
    coedge_parameters(face, &face->coedges[0], 0.5, start); /* an end may be an apex */
    for (const Coedge *coedge = face->coedges; coedge < face->coedges + face->coedge_count; coedge++) {
        const EdgeCurve *curve = coedge->edge->curve;
        if (curve->type == CURVE_ARC) {
            add_cap_span(&sum, face, coedge, rule, start[0], 0, 1);
            continue;
        }
        const Basis *basis = &curve->spline.basis;
        for (int k = basis->degree; k < basis->count; k++)
            if (basis->knots[k] < basis->knots[k + 1])
                add_cap_span(&sum, face, coedge, rule, start[0], basis->knots[k], basis->knots[k + 1]);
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
    RealList cuts;      /* of the span of a pcurve at hand */
    double run[2];      /* the latest interval in u, and the basis with its derivative at the nodes in it */
    double in_u[MAX_GAUSS_POINTS][2][MAX_ORDER];
} KnotCells;

/* On a wall the integrands are close to functions that are smooth across the whole surface, so short spans
 * need few points. A single span needs most, since |N| is no polynomial. Each span of a cap may bend as much
 * as that. */
static const GaussRule *rule_for(const Basis *basis, int role, bool rough) {
    int spans = 1;
    for (int k = basis->degree + 1; role != ROLE_CAP && k < basis->count; k++)
        spans += basis->knots[k] < basis->knots[k + 1];
    if (rough)
        return gauss_rule((int)fmax(spans == 1 ? 7 : 4, ceil(basis->degree / sqrt(spans))));
    return gauss_rule((basis->degree < 5 ? 5 : basis->degree) + (spans == 1 ? 4 : spans == 2 ? 2 : 1));
}

/* The box of the pcurves' Bezier points. The control points' box is looser, and the error of interpolating F
 * in v cancels only as far as the loops traverse a whole cell. */
static Box parameter_box(const Face *face) {
    Box box = box_empty();
    for (const Coedge *coedge = face->coedges; coedge < face->coedges + face->coedge_count; coedge++) {
        const Basis *basis = &coedge->pcurve->basis;
        for (int span = basis->degree; span < basis->count; span++) {
            double points[2 * MAX_ORDER];
            if (basis->knots[span] == basis->knots[span + 1])
                continue;
            curve_bezier(coedge->pcurve, span, points);
            for (int k = 0; k <= basis->degree; k++)
                box_add(&box, vec3(points[2 * k], points[2 * k + 1], 0));
        }
    }
    return box;
}

static void find_breaks(RealList *breaks, double low, double high, const Basis *basis) {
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
static void add_run(FaceMeasure *sum, KnotCells *cells, double a, double b, double v) {
    if (fabs(b - a) < SHORTEST_RUN)
        return;
    const GaussRule *rule = cells->rules[0];
    const Basis *basis = &cells->surface->u;
    Vec3 points[MAX_ORDER], slopes[MAX_ORDER];
    cross_section(cells->surface, (a + b) / 2, v, points, slopes);
    for (int k = 0; k < rule->count && (a != cells->run[0] || b != cells->run[1]); k++)
        (void)basis_evaluate(basis, a + (b - a) * rule->nodes[k], 1, cells->in_u[k]);
    cells->run[0] = a;
    cells->run[1] = b;
    for (int k = 0; k < rule->count; k++) {
        double(*in_u)[MAX_ORDER] = cells->in_u[k];
        Vec3 p = {0}, along = {0}, across = {0};
        for (int i = 0; i <= basis->degree; i++) {
            p = vec_step(p, in_u[0][i], points[i]);
            along = vec_step(along, in_u[1][i], points[i]);
            across = vec_step(across, in_u[0][i], slopes[i]);
        }
        add_point(sum, (b - a) * rule->weights[k], p, vec_cross(along, across));
    }
}

static const FaceMeasure *row_of(KnotCells *cells, size_t row) {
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

static FaceMeasure primitive_at(KnotCells *cells, double u, double v) {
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
            add_measure(&sum, above / below, &left[j]);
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

/* Lists a, b, and the parameters between at which the curve passes from cell to cell, in order. */
static void find_cuts(KnotCells *cells, const Curve *pcurve, double a, double b) {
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

/* An arc that crosses a whole cell needs as many points as the cell does, and a short one only enough for
 * its own shape. */
static const GaussRule *rule_along(const KnotCells *cells, const Curve *pcurve, double a, double b) {
    double from[2], to[2], count = pcurve->basis.degree + 1;
    curve_evaluate(pcurve, a, 0, from);
    curve_evaluate(pcurve, b, 0, to);
    for (int axis = 0; axis < 2; axis++) {
        const Basis *basis = surface_basis(cells->surface, axis);
        const double *span = basis->knots + basis_span(basis, (from[axis] + to[axis]) / 2);
        count += sqrt(fabs(to[axis] - from[axis]) / (span[1] - span[0])) * (cells->rules[axis]->count - 2);
    }
    return gauss_rule((int)clamp(ceil(count), 3, MAX_GAUSS_POINTS));
}

static void add_spline_arc(FaceMeasure *sum, KnotCells *cells, const Coedge *coedge, double a, double b) {
    const GaussRule *rule = rule_along(cells, coedge->pcurve, a, b);
    const double *points = coedge->pcurve->points;
    bool upright = coedge->pcurve->basis.count == 2 && points[0] == points[2];
    for (int i = 0; i < rule->count; i++) {
        double at[4]; /* u, v, du/dt, dv/dt */
        curve_evaluate(coedge->pcurve, a + (b - a) * rule->nodes[i], 1, at);
        if (at[3] == 0)
            continue;
        if (upright) /* exactly, so that add_run meets the same interval again */
            at[0] = points[0];
        FaceMeasure term = primitive_at(cells, at[0], at[1]);
        add_measure(sum, (coedge->forward ? b - a : a - b) * rule->weights[i] * at[3], &term);
    }
}

/* A segment on which dv or F is 0, as three sides of an untrimmed face are. */
static bool adds_nothing(const KnotCells *cells, const Curve *pcurve) {
    const double *p = pcurve->points, u0 = cells->breaks[0].at[0];
    return pcurve->basis.count == 2 && (p[1] == p[3] || (p[0] == u0 && p[2] == u0));
}

static void add_pcurve(FaceMeasure *sum, KnotCells *cells, const Coedge *coedge) {
    const Basis *basis = &coedge->pcurve->basis;
    if (adds_nothing(cells, coedge->pcurve))
        return;
    for (int k = basis->degree; k < basis->count; k++) {
        if (basis->knots[k] == basis->knots[k + 1])
            continue;
        find_cuts(cells, coedge->pcurve, basis->knots[k], basis->knots[k + 1]);
        for (size_t i = 1; i < cells->cuts.count; i++)
            add_spline_arc(sum, cells, coedge, cells->cuts.at[i - 1], cells->cuts.at[i]);
    }
}

/* Green's theorem needs closed loops, so a segment bridges each pole and each gap. */
static void add_jump(FaceMeasure *sum, KnotCells *cells, const double *from, const double *to) {
    if (fabs(to[1] - from[1]) < LEAST_JUMP)
        return;
    Curve jump = curve_segment(2, from, to);
    add_pcurve(sum, cells, &(Coedge){.forward = true, .pcurve = &jump});
    curve_free(&jump);
}

static FaceMeasure measure_spline(const Face *face, bool rough) {
    const Surface *surface = &face->surface->spline;
    KnotCells cells = {
        .surface = surface,
        .rules = {rule_for(&surface->u, face->role, rough), rule_for(&surface->v, face->role, rough)}};
    Box box = parameter_box(face);
    find_breaks(&cells.breaks[0], box.low.x, box.high.x, &surface->u);
    find_breaks(&cells.breaks[1], box.low.y, box.high.y, &surface->v);
    cells.rows = NEW(FaceMeasure *, cells.breaks[1].count);
    FaceMeasure sum = {0};
    for (int k = 0; k < face->coedge_count; k++)
        add_pcurve(&sum, &cells, &face->coedges[k]);
    const Coedge *loop = face->coedges;
    for (int i = 0; i < face->loop_count; loop += face->loop_sizes[i++])
        for (int k = 0; k < face->loop_sizes[i]; k++)
            add_jump(&sum, &cells, coedge_corner(&loop[k], 1),
                     coedge_corner(&loop[(k + 1) % face->loop_sizes[i]], 0));
    for (size_t row = 0; row < cells.breaks[1].count; row++)
        free(cells.rows[row]);
    free((void *)cells.rows);
    LIST_FREE(cells.breaks[0]);
    LIST_FREE(cells.breaks[1]);
    LIST_FREE(cells.cuts);
    return sum;
}

/* Where N points into the body the loops run clockwise in (u, v), which turns N round but negates |N|. */
static FaceMeasure integrate(const Face *face, bool rough) {
    FaceMeasure sum =
        face->surface->type == SURFACE_SPLINE ? measure_spline(face, rough) : measure_cap(face, rough);
    if (!face->same_sense) {
        sum.area = -sum.area;
        sum.moment = vec_scale(sum.moment, -1);
    }
    return sum;
}

FaceMeasure face_measure(const Face *face) {
    return integrate(face, false);
}

FaceMeasure face_estimate(const Face *face) {
    return integrate(face, true);
}
