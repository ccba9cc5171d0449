/* Walking anticlockwise round the patch, a contour of a bound leaves the border wherever the walk passes
 * from inside that bound to outside, and returns wherever it passes back. Each contour is traced whole, and
 * split where it crosses the other bounds. The stretches of border and of contour that lie inside all
 * bounds then join into loops. */
#include "clip/patch_cut.h"

#include "clip/contour.h"
#include "clip/regions.h"
#include "clip/seeds.h"
#include "spline/approximate.h"

enum { MOST_POINTS = 4000 };
/* In cells. */
#define PIERCING_ACCURACY 2e-10 /* of a contour that other functions split: well inside the snap */
#define SAME_PIERCING 1e-6      /* two contours find the point where a ridge pierces the patch this closely */
/* In snaps per cell: how far outside the patch a snapped end can put a contour that leaves at a small angle.
 */
#define OVERSHOOT 1e4
/* A trimming curve strays by at most this share of the clearance, so that it crosses nothing. */
#define SHARE_OF_CLEARANCE 0.125

typedef struct {
    CutPoint name;
    double uv[2];
    Vec3 position;    /* inside the patch only */
    unsigned on;      /* inside the patch only */
    unsigned outside; /* on the border: the bounds that the stretch after the point is outside of */
} Point;

/* A piece before its curve is made. */
typedef struct {
    Piece piece;
    int contour;
    double t[2];
} Candidate;

typedef struct {
    Cutter *cutter;
    const Surface *surface;
    Box box;
    const PatchSide *sides;
    unsigned bounds, dividers;
    LIST(Point) points; /* those of the border come first, anticlockwise */
    int border_count;
    LIST(Curve) contours;
    RealList marks; /* of the latest contour */
    LIST(Candidate) candidates;
    LIST(Step) steps; /* one for each candidate */
    bool has_closed_contour;
} Work;

Curve side_stretch(const Surface *surface, int side, bool reversed, const double t[2]) {
    Curve whole = surface_side(surface, side);
    if (reversed)
        curve_reverse(&whole);
    if (t[0] == 0 && t[1] == 1)
        return whole;
    Curve stretch = curve_piece(&whole, t[0], t[1]);
    curve_free(&whole);
    return stretch;
}

Curve side_stretch_parameters(int side, bool reversed, const double t[2]) {
    double uv[2][2];
    for (int k = 0; k < 2; k++)
        side_parameters(side, reversed ? 1 - t[k] : t[k], uv[k]);
    return curve_segment(2, uv[0], uv[1]);
}

/* `from` and `to` are the points at the ends of the piece's curve. */
static void add_candidate(Work *work, Candidate candidate, int from, int to) {
    candidate.piece.slots[0] = candidate.piece.slots[1] = -1;
    LIST_PUSH(work->candidates, candidate);
    LIST_PUSH(work->steps, candidate.piece.forward ? (Step){from, to} : (Step){to, from});
}

static int lowest_bit(unsigned mask) {
    return mask ? __builtin_ctz(mask) : -1;
}

/* Of the bounds that a whole side lies on, those that the patch leaves to their outside. */
static unsigned outside_beside(const Work *work, int side, unsigned flat) {
    double uv[2];
    side_parameters(side, 0.5, uv);
    Jet jet = surface_evaluate(work->surface, uv[0], uv[1], 1);
    Vec3 inward = vec_scale(side % 2 ? jet.u : jet.v, side == 0 || side == 3 ? 1 : -1);
    int bound = lowest_bit(flat);
    if (flat != 1U << bound)
        cutter_stuck(work->cutter, bound); /* the edge runs along a ridge */
    return vec_dot(quadric_gradient(&work->cutter->functions[bound], jet.p), inward) > 0 ? flat : 0;
}

static int sector_of(const Work *work, int bound, Vec3 p) {
    int sector = 0;
    for (int k = 0; k < MAX_DIVIDERS && bound == 0; k++)
        if (work->dividers >> (MAX_BOUNDS + k) & 1)
            sector |= (quadric_value(&work->cutter->functions[MAX_BOUNDS + k], p) > 0) << k;
    return sector;
}

static void walk_side(Work *work, int side) {
    const Split *split = work->sides[side].split;
    bool reversed = work->sides[side].reversed, forward = (side < 2) != reversed;
    unsigned beside = split->flat ? outside_beside(work, side, split->flat) : 0;
    clearance_merge(&work->cutter->clearance, &split->clearance);
    for (int k = 0; k < split->count; k++) {
        int stretch = forward ? k : split->count - 1 - k, station = stretch + !forward;
        const Station *stations = split->stations;
        Point point = {.name = {(signed char)side, k == 0, (short)(k ? station : side)},
                       .outside = stations[stretch].positive | beside};
        side_parameters(side, reversed ? 1 - stations[station].t : stations[station].t, point.uv);
        int here = (int)work->points.count, next = (here + 1) % work->border_count;
        LIST_PUSH(work->points, point);
        if (point.outside)
            continue;
        Piece piece = {(signed char)side, forward, (signed char)lowest_bit(split->flat), .index = stretch};
        add_candidate(work, (Candidate){piece, -1, {stations[stretch].t, stations[stretch + 1].t}},
                      forward ? here : next, forward ? next : here);
    }
}

/* The point of a contour at t. Where a ridge pierces the patch, the contours of both bounds name one point.
 */
static int inner_point(Work *work, const Curve *contour, double t, unsigned on) {
    double values[CONTOUR_DIMENSION];
    curve_evaluate(contour, t, 0, values);
    int count = (int)work->points.count;
    for (int k = work->border_count; k < count; k++) {
        const Point *known = &work->points.at[k];
        if (__builtin_popcount(known->on & on) >= 2 &&
            vec_distance(known->position, vec_load(values)) < SAME_PIERCING * work->cutter->tolerances.cell)
            return k;
    }
    CutPoint name = {INSIDE_PATCH, false, (short)(count - work->border_count)};
    LIST_PUSH(work->points,
              (Point){name, {values[CONTOUR_UV], values[CONTOUR_UV + 1]}, vec_load(values), on, 0});
    return count;
}

/* Keeps the stretches of the latest contour that lie inside the other bounds. It runs between two points of
 * the border, or is closed if `from` is -1. */
static bool add_contour(Work *work, int bound, bool forward, int from, int to) {
    int index = (int)work->contours.count - 1;
    const Curve *contour = &work->contours.at[index];
    unsigned own = 1U << bound;
    Split split = curve_split(work->cutter, contour,
                              (work->bounds & ~own) | (bound == 0 ? work->dividers : 0), &work->marks);
    clearance_merge(&work->cutter->clearance, &split.clearance);
    if (split.flat)
        cutter_stuck(work->cutter, lowest_bit(split.flat)); /* a ridge lies in the wall */
    if (from < 0) {
        from = to = inner_point(work, contour, 0, split.stations[0].on | own);
        work->has_closed_contour = true;
    }
    for (int k = 0; k < split.count; k++) {
        const Station *station = &split.stations[k];
        int next = k + 1 < split.count ? inner_point(work, contour, station[1].t, station[1].on | own) : to;
        Piece piece = {INSIDE_PATCH, forward, (signed char)bound,
                       (signed char)(bound ? 0 : station->positive >> MAX_BOUNDS),
                       .index = (int)work->candidates.count};
        if (!(station->positive & BOUND_BITS))
            add_candidate(work, (Candidate){piece, index, {station->t, station[1].t}}, from, next);
        from = next;
    }
    free(split.stations);
    return work->points.count < MOST_POINTS && work->candidates.count < MOST_POINTS;
}

/* Whether the walk round the border crosses the bound at a point, outward or else inward. */
static bool crosses(const Work *work, int bound, int point, bool outward) {
    bool before = work->points.at[(point ? point : work->border_count) - 1].outside >> bound & 1;
    bool after = work->points.at[point].outside >> bound & 1;
    return before != after && after == outward;
}

/* Returns the goal reached, or -1. */
static int trace(Work *work, const Trail *trail, const double start[2]) {
    Curve contour;
    int goal = contour_trace(trail, start, &contour, &work->marks);
    if (goal >= 0)
        LIST_PUSH(work->contours, contour);
    return goal;
}

static bool trace_open_contours(Work *work, int bound, Trail trail, bool forward) {
    RealList goals = {0};
    IntList goal_points = {0};
    for (int k = 0; k < work->border_count; k++)
        if (crosses(work, bound, k, !forward)) {
            LIST_PUSH(goals, work->points.at[k].uv[0]);
            LIST_PUSH(goals, work->points.at[k].uv[1]);
            LIST_PUSH(goal_points, k);
        }
    trail.goals = goals.at;
    trail.goal_count = (int)goal_points.count;
    bool ok = true;
    for (int k = 0; ok && k < work->border_count && goal_points.at; k++)
        if (crosses(work, bound, k, forward)) {
            int goal = trace(work, &trail, work->points.at[k].uv);
            ok = goal >= 0 && add_contour(work, bound, forward, k, goal_points.at[goal]);
        }
    LIST_FREE(goals);
    LIST_FREE(goal_points);
    return ok;
}

static double curve_tolerance(const Cutter *cutter) {
    return clamp(SHARE_OF_CLEARANCE * clearance_least(&cutter->clearance), cutter->tolerances.snap,
                 cutter->tolerances.curve);
}

/* A contour that nothing splits need only be a little better than its trimming curve. */
static double contour_accuracy(const Work *work, int bound) {
    const Cutter *cutter = work->cutter;
    bool split = work->bounds != 1U << bound;
    for (int k = MAX_BOUNDS; k < MAX_FUNCTIONS; k++)
        if (work->dividers >> k & 1) {
            double range[2];
            quadric_range(&cutter->functions[k], &work->box, range);
            split |= range[0] < cutter->tolerances.margin && range[1] > -cutter->tolerances.margin;
        }
    return split ? PIERCING_ACCURACY * cutter->tolerances.cell : curve_tolerance(cutter) / 30;
}

/* Opposite sides of a box trace their contours in the same direction, so that they get the same curves. */
static bool cut_by_bound(Work *work, int bound) {
    Trail trail = {.surface = work->surface, .quadric = work->cutter->functions[bound], .goal_count = 1};
    bool forward = vec_dot(trail.quadric.linear, vec3(1, 1, 1)) >= 0;
    if (!forward) { /* only a plane has a linear term */
        trail.quadric.linear = vec_scale(trail.quadric.linear, -1);
        trail.quadric.constant *= -1;
    }
    RealList seeds = {0};
    size_t first = work->contours.count;
    bool ok = seeds_find(work->cutter, bound, work->surface, &seeds);
    trail.overshoot = OVERSHOOT * work->cutter->tolerances.snap / work->cutter->tolerances.cell;
    trail.accuracy = contour_accuracy(work, bound);
    ok = ok && trace_open_contours(work, bound, trail, forward);
    for (size_t k = 0; ok && k < seeds.count; k += 2) {
        bool known = false;
        for (size_t c = first; c < work->contours.count && !known; c++)
            known = contour_passes(&work->contours.at[c], seeds.at + k);
        trail.goals = seeds.at + k;
        ok = known || (trace(work, &trail, trail.goals) == 0 && add_contour(work, bound, forward, -1, -1));
    }
    LIST_FREE(seeds);
    return ok || cutter_stuck(work->cutter, bound);
}

/* A stretch of a contour, with (u, v) scaled to about the millimetres that they move a point. */
typedef struct {
    const Curve *contour;
    const double *t;
    double scale;
} Stretch;

static void stretch_point(void *context, double t, double *point) {
    const Stretch *stretch = context;
    curve_evaluate(stretch->contour, (1 - t) * stretch->t[0] + t * stretch->t[1], 0, point);
    point[CONTOUR_UV] *= stretch->scale;
    point[CONTOUR_UV + 1] *= stretch->scale;
}

static void outline_candidate(void *context, int step, int fineness, RealList *points) {
    int samples = 32 * fineness;
    const Work *work = context;
    const Candidate *candidate = &work->candidates.at[step];
    const double *start = work->points.at[work->steps.at[step].from].uv;
    for (int k = 0; k < (candidate->contour < 0 ? 2 : samples); k++) {
        double point[CONTOUR_DIMENSION] = {0, 0, 0, start[0], start[1]}, t = (double)k / samples;
        if (candidate->contour >= 0)
            stretch_point(&(Stretch){&work->contours.at[candidate->contour], candidate->t, 1},
                          candidate->piece.forward ? t : 1 - t, point);
        LIST_PUSH(*points, point[CONTOUR_UV]);
        LIST_PUSH(*points, point[CONTOUR_UV + 1]);
    }
}

/* Replaces the contour's many spans by few control points. */
static Curve trimming_curve(Work *work, const Candidate *candidate, double tolerance) {
    Stretch stretch = {&work->contours.at[candidate->contour], candidate->t,
                       vec_distance(work->box.low, work->box.high) / 2};
    Curve curve;
    if (!curve_approximate(stretch_point, &stretch, CONTOUR_DIMENSION, tolerance, &curve))
        cutter_stuck(work->cutter, candidate->piece.bound);
    for (int i = 0; i < curve.basis.count; i++)
        for (int k = CONTOUR_UV; k < CONTOUR_DIMENSION; k++)
            curve.points[i * CONTOUR_DIMENSION + k] /= stretch.scale;
    return curve;
}

static Piece finish_piece(Work *work, int index, double tolerance) {
    const Candidate *candidate = &work->candidates.at[index];
    Piece piece = candidate->piece;
    piece.ends[!piece.forward] = work->points.at[work->steps.at[index].from].name;
    piece.ends[piece.forward] = work->points.at[work->steps.at[index].to].name;
    if (piece.side == INSIDE_PATCH)
        piece.curve = trimming_curve(work, candidate, tolerance);
    else if (piece.bound >= 0) {
        piece.curve = side_stretch(work->surface, piece.side, work->sides[piece.side].reversed, candidate->t);
        piece.sector = (signed char)sector_of(work, piece.bound, curve_point(&piece.curve, 0.5));
    }
    return piece;
}

static bool make_faces(Work *work, PatchCut *cut) {
    Regions regions = {0};
    if (clearance_least(&work->cutter->clearance) <= work->cutter->tolerances.snap)
        return true;
    if (!regions_find(work->steps.at, (int)work->steps.count,
                      work->has_closed_contour ? outline_candidate : NULL, work, &regions) ||
        regions.stray_holes) {
        regions_free(&regions);
        return false;
    }
    double tolerance = curve_tolerance(work->cutter);
    cut->piece_count = (int)regions.order.count;
    cut->pieces = NEW(Piece, cut->piece_count);
    for (int k = 0; k < cut->piece_count; k++)
        cut->pieces[k] = finish_piece(work, regions.order.at[k], tolerance);
    cut->face_count = (int)regions.loop_counts.count;
    cut->loop_sizes = regions.loop_sizes.at;
    cut->loop_counts = regions.loop_counts.at;
    LIST_FREE(regions.order);
    return true;
}

void patch_cut(Cutter *cutter, const Surface *surface, unsigned bounds, unsigned dividers, PatchCut *cut) {
    Work work = {
        .cutter = cutter, .surface = surface, .sides = cut->sides, .bounds = bounds, .dividers = dividers};
    work.box = surface_box(surface);
    for (int side = 0; side < 4; side++)
        work.border_count += cut->sides[side].split->count;
    for (int side = 0; side < 4; side++)
        walk_side(&work, side);
    for (int bound = 0; bound < MAX_BOUNDS; bound++)
        if (bounds >> bound & 1 && clearance_least(&cutter->clearance) > cutter->tolerances.snap)
            cut_by_bound(&work, bound);
    if (!make_faces(&work, cut))
        for (int bound = 0; bound < MAX_BOUNDS; bound++)
            if (bounds >> bound & 1)
                cutter_stuck(cutter, bound);
    for (size_t k = 0; k < work.contours.count; k++)
        curve_free(&work.contours.at[k]);
    LIST_FREE(work.points);
    LIST_FREE(work.contours);
    LIST_FREE(work.marks);
    LIST_FREE(work.candidates);
    LIST_FREE(work.steps);
}

void patch_cut_free(PatchCut *cut) {
    for (int k = 0; k < cut->piece_count; k++)
        curve_free(&cut->pieces[k].curve);
    free(cut->pieces);
    free(cut->loop_sizes);
    free(cut->loop_counts);
    *cut = (PatchCut){0};
}
