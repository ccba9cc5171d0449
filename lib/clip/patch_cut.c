/* Weiler-Atherton clipping in the patch's parameters. Walking anticlockwise round the patch, the contour of a
 * half-space leaves the border wherever the walk passes from inside that half-space to outside, and returns
 * wherever it passes back. Each contour is marched whole, and split where it crosses the other half-spaces.
 * The pieces of border and of contour that lie inside all half-spaces then join into loops. */
#include "clip/patch_cut.h"

#include "clip/contour.h"
#include "clip/regions.h"
#include "clip/seeds.h"

enum { MOST_POINTS = 4000 };
/* In cells. */
#define PIERCING_ACCURACY 2e-10 /* of a contour that other functions split: well inside the snap */
#define SAME_PIERCING                                                                                        \
    1e-6 /* two contours find the point where an edge of the shape pierces the patch this closely */
/* In units of the snap distance over the cell size: how far outside the patch a snapped end can put a contour
 * that leaves at a small angle.
 */
#define OVERSHOOT 1e4
/* A trimming curve strays by at most this share of the clearance, so that it crosses nothing. */
#define SHARE_OF_CLEARANCE 0.125

typedef struct {
    CutPoint name;
    double uv[2];
    Vec3 position;    /* inside the patch only */
    unsigned on;      /* inside the patch only */
    unsigned outside; /* on the border: the half-spaces that the piece after the point is outside of */
} TrimVertex;

/* A piece before its curve is made. */
typedef struct {
    TrimPiece piece;
    int contour;
    double t[2];
} PendingPiece;

typedef struct {
    Clipper *clipper;
    const Surface *surface;
    Box box;
    const PatchSide *sides;
    unsigned half_spaces, dividers;
    LIST(TrimVertex) points; /* those of the border come first, anticlockwise */
    int border_count;
    LIST(Curve) contours;
    RealList marks; /* of the latest contour */
    LIST(PendingPiece) candidates;
    LIST(DirectedEdge) steps; /* one for each candidate */
    bool has_closed_contour;
} PatchClipping;

Curve side_piece(const Surface *surface, int side, bool reversed, const double t[2]) {
    Curve whole = surface_side(surface, side);
    if (reversed)
        curve_reverse(&whole);
    if (t[0] == 0 && t[1] == 1)
        return whole;
    Curve piece_index = curve_piece(&whole, t[0], t[1]);
    curve_free(&whole);
    return piece_index;
}

Curve side_pcurve(int side, bool reversed, const double t[2]) {
    double uv[2][2];
    for (int k = 0; k < 2; k++)
        side_parameters(side, reversed ? 1 - t[k] : t[k], uv[k]);
    return curve_segment(2, uv[0], uv[1]);
}

/* `from` and `to` are the points at the ends of the piece's curve. */
static void add_candidate(PatchClipping *clipping, PendingPiece candidate, int from, int to) {
    candidate.piece.slots[0] = candidate.piece.slots[1] = -1;
    LIST_PUSH(clipping->candidates, candidate);
    LIST_PUSH(clipping->steps, candidate.piece.forward ? (DirectedEdge){from, to} : (DirectedEdge){to, from});
}

static int lowest_bit(unsigned mask) {
    return mask ? __builtin_ctz(mask) : -1;
}

/* Of the half-spaces on whose boundary a whole side lies, those that the patch leaves to their outside. */
static unsigned outside_beside(const PatchClipping *clipping, int side, unsigned flat) {
    double uv[2];
    side_parameters(side, 0.5, uv);
    Jet jet = surface_evaluate(clipping->surface, uv[0], uv[1], 1);
    Vec3 inward = vec_scale(side % 2 ? jet.u : jet.v, side == 0 || side == 3 ? 1 : -1);
    int half_space = lowest_bit(flat);
    if (flat != 1U << half_space)
        clipper_stuck(clipping->clipper, half_space); /* the side runs along an edge of the shape */
    return vec_dot(quadric_gradient(&clipping->clipper->functions[half_space], jet.p), inward) > 0 ? flat : 0;
}

static int sector_of(const PatchClipping *clipping, int half_space, Vec3 p) {
    int sector = 0;
    for (int k = 0; k < MAX_DIVIDERS && half_space == 0; k++)
        if (clipping->dividers >> (MAX_HALF_SPACES + k) & 1)
            sector |= (quadric_value(&clipping->clipper->functions[MAX_HALF_SPACES + k], p) > 0) << k;
    return sector;
}

static void walk_side(PatchClipping *clipping, int side) {
    const CurveSplit *split = clipping->sides[side].split;
    bool reversed = clipping->sides[side].reversed, forward = (side < 2) != reversed;
    unsigned beside = split->flat ? outside_beside(clipping, side, split->flat) : 0;
    clearance_merge(&clipping->clipper->clearance, &split->clearance);
    for (int k = 0; k < split->count; k++) {
        int piece_index = forward ? k : split->count - 1 - k, start = piece_index + !forward;
        const SplitPoint *points = split->points;
        TrimVertex point = {.name = {(signed char)side, k == 0, (short)(k ? start : side)},
                            .outside = points[piece_index].positive | beside};
        side_parameters(side, reversed ? 1 - points[start].t : points[start].t, point.uv);
        int here = (int)clipping->points.count, next = (here + 1) % clipping->border_count;
        LIST_PUSH(clipping->points, point);
        if (point.outside)
            continue;
        TrimPiece piece = {(signed char)side, forward, (signed char)lowest_bit(split->flat),
                           .index = piece_index};
        add_candidate(clipping, (PendingPiece){piece, -1, {points[piece_index].t, points[piece_index + 1].t}},
                      forward ? here : next, forward ? next : here);
    }
}

/* The point of a contour at t. Where an edge of the shape pierces the patch, the contours of both half-spaces
 * name one point.
 */
static int inner_point(PatchClipping *clipping, const Curve *contour, double t, unsigned on) {
    double values[CONTOUR_DIMENSION];
    curve_evaluate(contour, t, 0, values);
    int count = (int)clipping->points.count;
    for (int k = clipping->border_count; k < count; k++) {
        const TrimVertex *known = &clipping->points.at[k];
        if (__builtin_popcount(known->on & on) >= 2 && vec_distance(known->position, vec_load(values)) <
                                                           SAME_PIERCING * clipping->clipper->tolerances.cell)
            return k;
    }
    CutPoint name = {NO_SIDE, false, (short)(count - clipping->border_count)};
    LIST_PUSH(clipping->points,
              (TrimVertex){name, {values[CONTOUR_UV], values[CONTOUR_UV + 1]}, vec_load(values), on, 0});
    return count;
}

/* Keeps the pieces of the latest contour that lie inside the other half-spaces. It runs between two points of
 * the border, or is closed if `from` is -1. */
static bool add_contour(PatchClipping *clipping, int half_space, bool forward, int from, int to) {
    int index = (int)clipping->contours.count - 1;
    const Curve *contour = &clipping->contours.at[index];
    unsigned own = 1U << half_space;
    CurveSplit split = curve_split(
        clipping->clipper, contour,
        (clipping->half_spaces & ~own) | (half_space == 0 ? clipping->dividers : 0), &clipping->marks);
    clearance_merge(&clipping->clipper->clearance, &split.clearance);
    if (split.flat)
        clipper_stuck(clipping->clipper, lowest_bit(split.flat)); /* an edge of the shape lies in the wall */
    if (from < 0) {
        from = to = inner_point(clipping, contour, 0, split.points[0].on | own);
        clipping->has_closed_contour = true;
    }
    for (int k = 0; k < split.count; k++) {
        const SplitPoint *point = &split.points[k];
        int next = k + 1 < split.count ? inner_point(clipping, contour, point[1].t, point[1].on | own) : to;
        TrimPiece piece = {NO_SIDE, forward, (signed char)half_space,
                           (signed char)(half_space ? 0 : point->positive >> MAX_HALF_SPACES),
                           .index = (int)clipping->candidates.count};
        if (!(point->positive & HALF_SPACE_BITS))
            add_candidate(clipping, (PendingPiece){piece, index, {point->t, point[1].t}}, from, next);
        from = next;
    }
    free(split.points);
    return clipping->points.count < MOST_POINTS && clipping->candidates.count < MOST_POINTS;
}

/* Whether the walk round the border crosses the half-space's boundary at a point, outward or else inward. */
static bool crosses(const PatchClipping *clipping, int half_space, int point, bool outward) {
    bool before = clipping->points.at[(point ? point : clipping->border_count) - 1].outside >> half_space & 1;
    bool after = clipping->points.at[point].outside >> half_space & 1;
    return before != after && after == outward;
}

/* Returns the goal reached, or -1. */
static int trace(PatchClipping *clipping, const MarchingProblem *problem, const double start[2]) {
    Curve contour;
    int goal = contour_march(problem, start, &contour, &clipping->marks).goal;
    if (goal >= 0)
        LIST_PUSH(clipping->contours, contour);
    return goal;
}

static bool trace_open_contours(PatchClipping *clipping, int half_space, MarchingProblem problem,
                                bool forward) {
    RealList goals = {0};
    IntList goal_points = {0};
    for (int k = 0; k < clipping->border_count; k++)
        if (crosses(clipping, half_space, k, !forward)) {
            LIST_PUSH(goals, clipping->points.at[k].uv[0]);
            LIST_PUSH(goals, clipping->points.at[k].uv[1]);
            LIST_PUSH(goal_points, k);
        }
    problem.goals = goals.at;
    problem.goal_count = (int)goal_points.count;
    bool ok = true;
    for (int k = 0; ok && k < clipping->border_count && goal_points.at; k++)
        if (crosses(clipping, half_space, k, forward)) {
            int goal = trace(clipping, &problem, clipping->points.at[k].uv);
            ok = goal >= 0 && add_contour(clipping, half_space, forward, k, goal_points.at[goal]);
        }
    LIST_FREE(goals);
    LIST_FREE(goal_points);
    return ok;
}

static double curve_tolerance(const Clipper *clipper) {
    return clamp(SHARE_OF_CLEARANCE * clearance_least(&clipper->clearance), clipper->tolerances.snap,
                 clipper->tolerances.curve);
}

/* A contour that nothing splits need only be a little better than its trimming curve. */
static double contour_accuracy(const PatchClipping *clipping, int half_space) {
    const Clipper *clipper = clipping->clipper;
    bool split = clipping->half_spaces != 1U << half_space;
    for (int k = MAX_HALF_SPACES; k < MAX_FUNCTIONS; k++)
        if (clipping->dividers >> k & 1) {
            double range[2];
            quadric_range(&clipper->functions[k], &clipping->box, range);
            split |= range[0] < clipper->tolerances.margin && range[1] > -clipper->tolerances.margin;
        }
    return split ? PIERCING_ACCURACY * clipper->tolerances.cell : curve_tolerance(clipper) / 30;
}

static FieldJet quadric_field(void *context, Vec3 p) {
    const Quadric *quadric = context;
    return (FieldJet){
        quadric_value(quadric, p), quadric_gradient(quadric, p), {.diagonal = vec_scale(quadric->square, 2)}};
}

/* Opposite sides of a box trace their contours in the same direction, so that they get the same curves. */
static bool cut_by_half_space(PatchClipping *clipping, int half_space) {
    Quadric quadric = clipping->clipper->functions[half_space];
    MarchingProblem problem = {clipping->surface, quadric_field, &quadric, .goal_count = 1};
    bool forward = vec_dot(quadric.linear, vec3(1, 1, 1)) >= 0;
    if (!forward) { /* only a plane has a linear term */
        quadric.linear = vec_scale(quadric.linear, -1);
        quadric.constant *= -1;
    }
    RealList seeds = {0};
    size_t first = clipping->contours.count;
    bool ok = seeds_find(clipping->clipper, half_space, clipping->surface, &seeds);
    problem.overshoot = OVERSHOOT * clipping->clipper->tolerances.snap / clipping->clipper->tolerances.cell;
    problem.accuracy = contour_accuracy(clipping, half_space);
    ok = ok && trace_open_contours(clipping, half_space, problem, forward);
    for (size_t k = 0; ok && k < seeds.count; k += 2) {
        bool known = false;
        for (size_t c = first; c < clipping->contours.count && !known; c++)
            known = contour_passes(&clipping->contours.at[c], seeds.at + k);
        problem.goals = seeds.at + k;
        ok = known || (trace(clipping, &problem, problem.goals) == 0 &&
                       add_contour(clipping, half_space, forward, -1, -1));
    }
    LIST_FREE(seeds);
    return ok || clipper_stuck(clipping->clipper, half_space);
}

static void outline_candidate(void *context, int step, int fineness, RealList *points) {
    int samples = 32 * fineness;
    const PatchClipping *clipping = context;
    const PendingPiece *candidate = &clipping->candidates.at[step];
    const double *start = clipping->points.at[clipping->steps.at[step].from].uv;
    for (int k = 0; k < (candidate->contour < 0 ? 2 : samples); k++) {
        double point[CONTOUR_DIMENSION] = {0, 0, 0, start[0], start[1]}, t = (double)k / samples;
        t = candidate->piece.forward ? t : 1 - t;
        if (candidate->contour >= 0)
            curve_evaluate(&clipping->contours.at[candidate->contour],
                           (1 - t) * candidate->t[0] + t * candidate->t[1], 0, point);
        LIST_PUSH(*points, point[CONTOUR_UV]);
        LIST_PUSH(*points, point[CONTOUR_UV + 1]);
    }
}

static TrimPiece finish_piece(PatchClipping *clipping, int index, double tolerance) {
    const PendingPiece *candidate = &clipping->candidates.at[index];
    TrimPiece piece = candidate->piece;
    piece.ends[!piece.forward] = clipping->points.at[clipping->steps.at[index].from].name;
    piece.ends[piece.forward] = clipping->points.at[clipping->steps.at[index].to].name;
    if (piece.side == NO_SIDE) {
        double scale = box_diagonal(&clipping->box) / 2;
        if (!contour_approximate(&clipping->contours.at[candidate->contour], candidate->t, scale, tolerance,
                                 &piece.curve))
            clipper_stuck(clipping->clipper, piece.half_space);
    } else if (piece.half_space >= 0) {
        piece.curve =
            side_piece(clipping->surface, piece.side, clipping->sides[piece.side].reversed, candidate->t);
        piece.sector = (signed char)sector_of(clipping, piece.half_space, curve_point(&piece.curve, 0.5));
    }
    return piece;
}

static bool make_faces(PatchClipping *clipping, PatchCut *cut) {
    Regions regions = {0};
    if (clearance_least(&clipping->clipper->clearance) <= clipping->clipper->tolerances.snap)
        return true;
    if (!regions_find(clipping->steps.at, (int)clipping->steps.count,
                      clipping->has_closed_contour ? outline_candidate : NULL, clipping, &regions) ||
        regions.stray_holes) {
        regions_free(&regions);
        return false;
    }
    double tolerance = curve_tolerance(clipping->clipper);
    cut->piece_count = (int)regions.order.count;
    cut->pieces = NEW(TrimPiece, cut->piece_count);
    for (int k = 0; k < cut->piece_count; k++)
        cut->pieces[k] = finish_piece(clipping, regions.order.at[k], tolerance);
    cut->face_count = (int)regions.loop_counts.count;
    cut->loop_sizes = regions.loop_sizes.at;
    cut->loop_counts = regions.loop_counts.at;
    LIST_FREE(regions.order);
    return true;
}

void patch_cut(Clipper *clipper, const Surface *surface, unsigned half_spaces, unsigned dividers,
               PatchCut *cut) {
    PatchClipping clipping = {.clipper = clipper,
                              .surface = surface,
                              .sides = cut->sides,
                              .half_spaces = half_spaces,
                              .dividers = dividers};
    clipping.box = surface_box(surface);
    for (int side = 0; side < 4; side++)
        clipping.border_count += cut->sides[side].split->count;
    for (int side = 0; side < 4; side++)
        walk_side(&clipping, side);
    for (int half_space = 0; half_space < MAX_HALF_SPACES; half_space++)
        if (half_spaces >> half_space & 1 && clearance_least(&clipper->clearance) > clipper->tolerances.snap)
            cut_by_half_space(&clipping, half_space);
    if (!make_faces(&clipping, cut))
        for (int half_space = 0; half_space < MAX_HALF_SPACES; half_space++)
            if (half_spaces >> half_space & 1)
                clipper_stuck(clipper, half_space);
    for (size_t k = 0; k < clipping.contours.count; k++)
        curve_free(&clipping.contours.at[k]);
    LIST_FREE(clipping.points);
    LIST_FREE(clipping.contours);
    LIST_FREE(clipping.marks);
    LIST_FREE(clipping.candidates);
    LIST_FREE(clipping.steps);
}

void patch_cut_free(PatchCut *cut) {
    for (int k = 0; k < cut->piece_count; k++)
        curve_free(&cut->pieces[k].curve);
    free(cut->pieces);
    free(cut->loop_sizes);
    free(cut->loop_counts);
    *cut = (PatchCut){0};
}
