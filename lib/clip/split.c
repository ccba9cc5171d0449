/* On each span of the curve a function is a polynomial. Its roots are the crossings, and the roots of its
 * derivative are where the curve comes closest to crossing. */
#include "clip/split.h"

#include "clip/bernstein.h"

/* A crossing at a small angle leaves a wedge. Its clearance is its width this far from the tip, in cells. */
#define WEDGE_LENGTH 4e-3
#define LEAST_SINE 5e-7
#define MARK_ROOM 0.3 /* as a share of the way to the next mark */

typedef struct {
    const Curve *curve;
    const CutTolerances *tolerances;
    const Quadric *quadric;
    Clearance *clearance;
    RealList roots, turns;
} RootSearch;

static void note(const RootSearch *crossings, double size) {
    clearance_note(crossings->clearance, quadric_axes(crossings->quadric), size);
}

static double value_at(const RootSearch *crossings, double t) {
    return quadric_value(crossings->quadric, curve_point(crossings->curve, t));
}

static void note_angle(const RootSearch *crossings, double t) {
    double values[2 * MAX_DIMENSION];
    curve_evaluate(crossings->curve, t, 1, values);
    Vec3 tangent = vec_unit(vec_load(values + crossings->curve->dimension));
    double sine = fabs(vec_dot(tangent, quadric_gradient(crossings->quadric, vec_load(values))));
    const CutTolerances *tolerances = crossings->tolerances;
    /* A long, straight wedge is a poor cut but a sound one, so it passes where nothing better is found. */
    double sound = sine >= LEAST_SINE ? tolerances->least : 0;
    note(crossings, fmax(sine * WEDGE_LENGTH * tolerances->cell, sound));
}

/* Fills in the roots and the turning points, and returns whether the function is zero throughout. */
static bool search_spans(RootSearch *crossings) {
    const Curve *curve = crossings->curve;
    const Basis *basis = &curve->basis;
    bool flat = true;
    double slope_before = NAN;
    crossings->roots.count = crossings->turns.count = 0;
    for (int k = basis->degree; k < basis->count; k++) {
        double a = basis->knots[k], b = basis->knots[k + 1], points[MAX_ORDER * MAX_DIMENSION];
        if (a == b)
            continue;
        Poly poly;
        curve_bezier(curve, k, points);
        poly_compose(crossings->quadric, points, curve->dimension, basis->degree, 0, &poly);
        for (int i = 0; i <= poly.p; i++)
            flat &= fabs(poly.c[i]) <= crossings->tolerances->snap;
        if (poly_clearance(&poly) > crossings->tolerances->margin) {
            slope_before = NAN;
            continue;
        }
        /* Rounding can put a root or a turning point between two spans. */
        if (a > 0 && (poly.c[0] < 0) != (value_at(crossings, a) < 0))
            LIST_PUSH(crossings->roots, a);
        poly_roots(&poly, a, b, &crossings->roots);
        if (b < 1 && (poly.c[poly.p] < 0) != (value_at(crossings, b) < 0))
            LIST_PUSH(crossings->roots, b);
        poly_differentiate(&poly);
        if (slope_before * poly.c[0] <= 0)
            LIST_PUSH(crossings->turns, a);
        poly_roots(&poly, a, b, &crossings->turns);
        slope_before = poly.c[poly.p];
    }
    return flat;
}

typedef LIST(SplitPoint) SplitPoints;

static size_t point_after(const SplitPoints *points, double t) {
    size_t after = 1;
    while (after + 1 < points->count && points->at[after].t < t)
        after++;
    return after;
}

static void insert_point(SplitPoints *points, size_t after, SplitPoint point) {
    LIST_RESERVE(*points, points->count + 1);
    memmove(points->at + after + 1, points->at + after, (points->count++ - after) * sizeof(SplitPoint));
    points->at[after] = point;
}

/* A mark gives way to a split point that is much nearer to it than the next marks are. */
static void add_marks(const RealList *marks, SplitPoints *points) {
    for (size_t k = 0; k < marks->count; k++) {
        double t = marks->at[k], before = k ? marks->at[k - 1] : 0,
               next = k + 1 < marks->count ? marks->at[k + 1] : 1;
        size_t after = point_after(points, t);
        if (t - points->at[after - 1].t > MARK_ROOM * (t - before) &&
            points->at[after].t - t > MARK_ROOM * (next - t))
            insert_point(points, after, (SplitPoint){.t = t});
    }
}

/* A root within the snap distance of a split point is that point. */
static void add_root(const RootSearch *crossings, int function, double t, SplitPoints *points) {
    size_t after = point_after(points, t);
    size_t nearest = after - (t - points->at[after - 1].t < points->at[after].t - t);
    double apart =
        vec_distance(curve_point(crossings->curve, t), curve_point(crossings->curve, points->at[nearest].t));
    if (apart < crossings->tolerances->snap / WEDGE_LENGTH &&
        fabs(value_at(crossings, points->at[nearest].t)) <= crossings->tolerances->snap) {
        points->at[nearest].on |= 1U << function;
        return;
    }
    note(crossings, apart);
    note_angle(crossings, t);
    insert_point(points, after, (SplitPoint){.t = t, .on = (unsigned char)(1U << function)});
}

/* Adds one function's split points, and returns whether it is zero throughout. */
static bool add_function(RootSearch *crossings, int function, SplitPoints *points) {
    if (search_spans(crossings))
        return true;
    for (size_t k = 0; k < points->count; k++) {
        SplitPoint *point = &points->at[k];
        double value = fabs(value_at(crossings, point->t));
        if (value > crossings->tolerances->snap) {
            note(crossings, value);
            continue;
        }
        point->on |= 1U << function;
        note_angle(crossings, point->t);
    }
    for (size_t k = 0; k < crossings->turns.count; k++)
        note(crossings, fabs(value_at(crossings, crossings->turns.at[k])));
    for (size_t k = 0; k < crossings->roots.count; k++)
        add_root(crossings, function, crossings->roots.at[k], points);
    return false;
}

CurveSplit curve_split(const Clipper *clipper, const Curve *curve, unsigned functions,
                       const RealList *marks) {
    CurveSplit split = {.clearance = clearance_ample()};
    RootSearch crossings = {
        .curve = curve, .tolerances = &clipper->tolerances, .clearance = &split.clearance};
    SplitPoints points = {0};
    LIST_PUSH(points, (SplitPoint){.t = 0});
    LIST_PUSH(points, (SplitPoint){.t = 1});
    for (int f = 0; f < MAX_FUNCTIONS; f++) {
        crossings.quadric = &clipper->functions[f];
        if (functions >> f & 1 && add_function(&crossings, f, &points))
            split.flat |= 1U << f;
    }
    if (marks)
        add_marks(marks, &points);
    split.count = (int)points.count - 1;
    split.points = points.at;
    for (int k = 0; k < split.count && functions; k++) {
        Vec3 middle = curve_point(curve, (points.at[k].t + points.at[k + 1].t) / 2);
        for (int f = 0; f < MAX_FUNCTIONS; f++)
            if ((functions & ~split.flat) >> f & 1 && quadric_value(&clipper->functions[f], middle) > 0)
                points.at[k].positive |= 1U << f;
    }
    for (int k = 0; k <= split.count; k++)
        points.at[k].on |= split.flat;
    LIST_FREE(crossings.roots);
    LIST_FREE(crossings.turns);
    return split;
}
