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
} Crossings;

static void note(const Crossings *crossings, double size) {
    clearance_note(crossings->clearance, quadric_axes(crossings->quadric), size);
}

static double value_at(const Crossings *crossings, double t) {
    return quadric_value(crossings->quadric, curve_point(crossings->curve, t));
}

static void note_angle(const Crossings *crossings, double t) {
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
static bool search_spans(Crossings *crossings) {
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

typedef LIST(Station) Stations;

static size_t station_after(const Stations *stations, double t) {
    size_t after = 1;
    while (after + 1 < stations->count && stations->at[after].t < t)
        after++;
    return after;
}

static void insert_station(Stations *stations, size_t after, Station station) {
    LIST_RESERVE(*stations, stations->count + 1);
    memmove(stations->at + after + 1, stations->at + after, (stations->count++ - after) * sizeof(Station));
    stations->at[after] = station;
}

/* A mark gives way to a station that is much nearer to it than the next marks are. */
static void add_marks(const RealList *marks, Stations *stations) {
    for (size_t k = 0; k < marks->count; k++) {
        double t = marks->at[k], before = k ? marks->at[k - 1] : 0,
               next = k + 1 < marks->count ? marks->at[k + 1] : 1;
        size_t after = station_after(stations, t);
        if (t - stations->at[after - 1].t > MARK_ROOM * (t - before) &&
            stations->at[after].t - t > MARK_ROOM * (next - t))
            insert_station(stations, after, (Station){.t = t});
    }
}

/* A root within the snap of a station is that station. */
static void add_root(const Crossings *crossings, int function, double t, Stations *stations) {
    size_t after = station_after(stations, t);
    size_t nearest = after - (t - stations->at[after - 1].t < stations->at[after].t - t);
    double apart = vec_distance(curve_point(crossings->curve, t),
                                curve_point(crossings->curve, stations->at[nearest].t));
    if (apart < crossings->tolerances->snap / WEDGE_LENGTH &&
        fabs(value_at(crossings, stations->at[nearest].t)) <= crossings->tolerances->snap) {
        stations->at[nearest].on |= 1U << function;
        return;
    }
    note(crossings, apart);
    note_angle(crossings, t);
    insert_station(stations, after, (Station){.t = t, .on = (unsigned char)(1U << function)});
}

/* Adds one function's stations, and returns whether it is zero throughout. */
static bool add_function(Crossings *crossings, int function, Stations *stations) {
    if (search_spans(crossings))
        return true;
    for (size_t k = 0; k < stations->count; k++) {
        Station *station = &stations->at[k];
        double value = fabs(value_at(crossings, station->t));
        if (value > crossings->tolerances->snap) {
            note(crossings, value);
            continue;
        }
        station->on |= 1U << function;
        note_angle(crossings, station->t);
    }
    for (size_t k = 0; k < crossings->turns.count; k++)
        note(crossings, fabs(value_at(crossings, crossings->turns.at[k])));
    for (size_t k = 0; k < crossings->roots.count; k++)
        add_root(crossings, function, crossings->roots.at[k], stations);
    return false;
}

Split curve_split(const Cutter *cutter, const Curve *curve, unsigned functions, const RealList *marks) {
    Split split = {.clearance = clearance_ample()};
    Crossings crossings = {.curve = curve, .tolerances = &cutter->tolerances, .clearance = &split.clearance};
    Stations stations = {0};
    LIST_PUSH(stations, (Station){.t = 0});
    LIST_PUSH(stations, (Station){.t = 1});
    for (int f = 0; f < MAX_FUNCTIONS; f++) {
        crossings.quadric = &cutter->functions[f];
        if (functions >> f & 1 && add_function(&crossings, f, &stations))
            split.flat |= 1U << f;
    }
    if (marks)
        add_marks(marks, &stations);
    split.count = (int)stations.count - 1;
    split.stations = stations.at;
    for (int k = 0; k < split.count && functions; k++) {
        Vec3 middle = curve_point(curve, (stations.at[k].t + stations.at[k + 1].t) / 2);
        for (int f = 0; f < MAX_FUNCTIONS; f++)
            if ((functions & ~split.flat) >> f & 1 && quadric_value(&cutter->functions[f], middle) > 0)
                stations.at[k].positive |= 1U << f;
    }
    for (int k = 0; k <= split.count; k++)
        stations.at[k].on |= split.flat;
    LIST_FREE(crossings.roots);
    LIST_FREE(crossings.turns);
    return split;
}
