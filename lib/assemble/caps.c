/* A cap's loops consist of wall borders and of stretches of ridge. Which stretches belong to the part
 * follows from the borders alone: going round a facet, the part begins where a border arrives and ends where
 * one leaves. Two facets see each ridge, and must agree. */
#include "assemble/caps.h"

#include "clip/regions.h"
#include "stream/topology.h"

enum { UNKNOWN = -1 };
#define ON_RIDGE 8 /* snaps: the end of a border this close to a ridge lies on it */

/* A node on a ridge, and the stretch from there to the next. */
typedef struct {
    double t;
    int node;
    int filled; /* 1, 0 or UNKNOWN */
} Stop;

typedef LIST(Stop) Stops;

typedef struct {
    Cuts *cuts;
    const PendingCoedges *borders;
    int corners[MAX_CORNERS];
    Stops stops[MAX_RIDGES];
    Map balance; /* by node and facet, for nodes on ridges: the borders that arrive, less those that leave,
                    less 1 */
} Skeleton;

static bool stuck(Skeleton *skeleton, const ShapeFace *facet) {
    Cuts *cuts = skeleton->cuts;
    clearance_note(&cuts->clearance, quadric_axes(&cuts->shape.bounds[facet->bound]), 0);
    return false;
}

static Vec3 stroke_point(const PendingCoedge *stroke, double t) {
    if (stroke->trim)
        return vec_add(curve_point(stroke->trim, t), stroke->shift);
    return edge_curve_point(stroke->ridge, stroke->t[0] + t * (stroke->t[1] - stroke->t[0]), NULL);
}

/* The parameter of the point of a ridge nearest to p. An arc is a half circle. */
static double ridge_parameter(const EdgeCurve *ridge, Vec3 p) {
    if (ridge->type == CURVE_ARC) {
        Vec3 d = vec_sub(p, ridge->frame.origin), middle = vec_cross(ridge->frame.z, ridge->frame.x);
        return clamp(0.5 - atan2(vec_dot(d, ridge->frame.x), vec_dot(d, middle)) / PI, 0, 1);
    }
    Vec3 start = vec_load(ridge->spline.points), along = vec_sub(vec_load(ridge->spline.points + 3), start);
    return clamp(vec_dot(vec_sub(p, start), along) / vec_dot(along, along), 0, 1);
}

static uint64_t balance_key(int node, int facet) {
    return (uint64_t)node * MAX_FACETS + (uint64_t)facet;
}

static void add_border_end(Skeleton *skeleton, const PendingCoedge *border, int end) {
    const Shape *shape = &skeleton->cuts->shape;
    const ShapeFace *facet = &shape->facets[(int)border->facet];
    const Curve *trim = border->trim;
    Vec3 p = vec_add(vec_load(trim->points + end * (trim->basis.count - 1) * trim->dimension), border->shift);
    double near = ON_RIDGE * skeleton->cuts->tolerances.snap;
    int node = border->nodes[end];
    for (int k = 0; k < facet->ridge_count; k++) {
        const ShapeEdge *ridge = &shape->ridges[facet->ridges[k]];
        double t = ridge_parameter(&ridge->curve, p);
        if (vec_distance(p, edge_curve_point(&ridge->curve, t, NULL)) > near)
            continue;
        int corner = t < 0.5 ? ridge->start : ridge->end;
        if (vec_distance(p, shape->corners[corner]) <= 2 * near)
            skeleton->corners[corner] = node;
        else
            LIST_PUSH(skeleton->stops[facet->ridges[k]], (Stop){t, node, UNKNOWN});
        *map_at(&skeleton->balance, balance_key(node, border->facet)) += end == border->forward ? 1 : -1;
        return;
    }
}

static int compare_stops(const void *a, const void *b) {
    const Stop *first = a, *second = b;
    return first->t != second->t ? (first->t > second->t) - (first->t < second->t)
                                 : first->node - second->node;
}

/* Adds the corners, and keeps each node once. */
static void order_stops(Skeleton *skeleton, int index) {
    const ShapeEdge *ridge = &skeleton->cuts->shape.ridges[index];
    Stops *stops = &skeleton->stops[index];
    LIST_PUSH(*stops, (Stop){0, skeleton->corners[ridge->start], UNKNOWN});
    LIST_PUSH(*stops, (Stop){1, skeleton->corners[ridge->end], UNKNOWN});
    qsort(stops->at, stops->count, sizeof(Stop), compare_stops);
    size_t kept = 1;
    for (size_t k = 1; k < stops->count; k++)
        if (stops->at[k].node != stops->at[kept - 1].node)
            stops->at[kept++] = stops->at[k];
    stops->count = kept;
}

typedef struct {
    Stop *stop;
    int level; /* the sum of the balances up to here */
} Leg;

/* Marks the stretches round a facet, if its borders or an earlier mark settle them. */
static bool mark_facet(Skeleton *skeleton, int index) {
    const ShapeFace *facet = &skeleton->cuts->shape.facets[index];
    LIST(Leg) legs = {0};
    int level = 0, low = 0, high = 0, known = UNKNOWN;
    for (int k = 0; k < facet->ridge_count; k++) {
        Stops *stops = &skeleton->stops[facet->ridges[k]];
        for (size_t n = 0; n + 1 < stops->count; n++) {
            Stop *stop = &stops->at[facet->forward[k] ? n : stops->count - 2 - n];
            level += map_get(&skeleton->balance, balance_key(stop[!facet->forward[k]].node, index)) + 1;
            low = level < low ? level : low;
            high = level > high ? level : high;
            known = stop->filled == UNKNOWN ? known : stop->filled;
            LIST_PUSH(legs, (Leg){stop, level});
        }
    }
    bool ok = level == 0 && high - low <= 1;
    for (size_t k = 0; ok && k < legs.count; k++) {
        int filled = high > low ? legs.at[k].level - low : known;
        ok = legs.at[k].stop->filled == UNKNOWN || legs.at[k].stop->filled == filled;
        legs.at[k].stop->filled = filled;
    }
    LIST_FREE(legs);
    return ok || stuck(skeleton, facet);
}

/* No facet is more than two steps from another. */
static bool mark_facets(Skeleton *skeleton) {
    int count = skeleton->cuts->shape.facet_count;
    for (int k = 0; k < 3 * count; k++)
        if (!mark_facet(skeleton, k % count))
            return false;
    return true;
}

/* The strokes of one facet, with the regions that they bound. */
typedef struct {
    const FaceSurface *surface;
    PendingCoedges strokes;
    Regions regions;
} Panel;

/* The parameter at a share of the way along a curve's control points, which crowd where it bends. */
static double along_controls(const Basis *basis, double share) {
    if (basis->count == basis->degree + 1)
        return share;
    double place = share * (basis->count - 1);
    int i = (int)fmin(place, basis->count - 2);
    return (i + 1 - place) * basis_greville(basis, i) + (place - i) * basis_greville(basis, i + 1);
}

static void outline_stroke(void *context, int step, int fineness, RealList *points) {
    enum { HALF_CIRCLE_PAIRS = 64 };
    const Panel *panel = context;
    const PendingCoedge *stroke = &panel->strokes.at[step];
    int pairs = stroke->trim ? (stroke->trim->basis.count + 1) / 2 : 1;
    if (!stroke->trim && stroke->ridge->type == CURVE_ARC)
        pairs += (int)(HALF_CIRCLE_PAIRS * (stroke->t[1] - stroke->t[0]));
    for (int k = 0, samples = 2 * pairs * fineness; k < samples; k++) {
        double uv[2], t = (double)(stroke->forward ? k : samples - k) / samples;
        if (stroke->trim)
            t = along_controls(&stroke->trim->basis, t);
        face_surface_parameters(panel->surface, stroke_point(stroke, t), uv);
        LIST_PUSH(*points, uv[0]);
        LIST_PUSH(*points, uv[1]);
    }
}

static bool make_panel(const Skeleton *skeleton, int index, Panel *panel) {
    const Shape *shape = &skeleton->cuts->shape;
    const ShapeFace *facet = &shape->facets[index];
    *panel = (Panel){.surface = &facet->surface};
    for (size_t k = 0; k < skeleton->borders->count; k++)
        if (skeleton->borders->at[k].facet == index)
            LIST_PUSH(panel->strokes, skeleton->borders->at[k]);
    for (int k = 0; k < facet->ridge_count; k++) {
        const Stops *stops = &skeleton->stops[facet->ridges[k]];
        for (const Stop *stop = stops->at; stop + 1 < stops->at + stops->count; stop++) {
            int number = (int)(stop - stops->at);
            PendingCoedge stroke = {.key = lattice_key(KEY_RIDGE, 0, (const int[]){facet->ridges[k], 0, 0},
                                                       number >> 14, number & 16383),
                                    .nodes = {stop->node, stop[1].node},
                                    .forward = facet->forward[k],
                                    .side = -1,
                                    .t = {stop->t, stop[1].t},
                                    .ridge = &shape->ridges[facet->ridges[k]].curve};
            if (stop->filled == 1)
                LIST_PUSH(panel->strokes, stroke);
        }
    }
    Step *steps = NEW(Step, panel->strokes.count);
    for (size_t k = 0; k < panel->strokes.count; k++)
        steps[k] = (Step){stroke_from(&panel->strokes.at[k]), stroke_to(&panel->strokes.at[k])};
    bool ok = regions_find(steps, (int)panel->strokes.count, outline_stroke, panel, &panel->regions);
    free(steps);
    return ok;
}

static void panel_free(Panel *panel) {
    LIST_FREE(panel->strokes);
    regions_free(&panel->regions);
}

/* With no wall across a ridge, the ridges are in the part exactly if some border is a hole in nothing else.
 */
static bool ridges_are_filled(const Skeleton *skeleton) {
    Panel panel;
    make_panel(skeleton, skeleton->borders->at[0].facet, &panel);
    bool filled = panel.regions.stray_holes > 0;
    panel_free(&panel);
    return filled;
}

static bool add_facet(Caps *caps, Skeleton *skeleton, int index) {
    Panel panel;
    bool ok = make_panel(skeleton, index, &panel) && !panel.regions.stray_holes;
    const Regions *regions = &panel.regions;
    for (size_t k = 0; ok && k < regions->order.count; k++)
        LIST_PUSH(caps->strokes, panel.strokes.at[regions->order.at[k]]);
    for (size_t k = 0; ok && k < regions->loop_sizes.count; k++)
        LIST_PUSH(caps->loop_sizes, regions->loop_sizes.at[k]);
    for (size_t k = 0; ok && k < regions->loop_counts.count; k++) {
        LIST_PUSH(caps->loop_counts, regions->loop_counts.at[k]);
        LIST_PUSH(caps->facets, index);
    }
    panel_free(&panel);
    return ok || stuck(skeleton, &skeleton->cuts->shape.facets[index]);
}

void caps_make(Caps *caps, Cuts *cuts, const PendingCoedges *borders, int corner_node, bool filled) {
    const Shape *shape = &cuts->shape;
    Skeleton skeleton = {.cuts = cuts, .borders = borders};
    for (int k = 0; k < MAX_CORNERS; k++)
        skeleton.corners[k] = corner_node + k;
    for (size_t k = 0; k < 2 * borders->count; k++)
        add_border_end(&skeleton, &borders->at[k / 2], (int)(k % 2));
    for (int k = 0; k < shape->ridge_count; k++)
        order_stops(&skeleton, k);
    bool ok = mark_facets(&skeleton);
    Stop *first = skeleton.stops[0].at;
    if (ok && first && first->filled == UNKNOWN) {
        first->filled = borders->count ? ridges_are_filled(&skeleton) : filled;
        ok = mark_facets(&skeleton);
    }
    for (int k = 0; ok && k < shape->facet_count; k++)
        ok = add_facet(caps, &skeleton, k);
    for (int k = 0; k < MAX_RIDGES; k++)
        LIST_FREE(skeleton.stops[k]);
    map_free(&skeleton.balance);
}

bool caps_draft(const Caps *caps, const Shape *shape, PendingFaceVisitor *visit, void *context,
                Error *error) {
    PendingFace draft = {.same_sense = true,
                         .role = ROLE_CAP,
                         .patch = -1,
                         .wall = -1,
                         .loop_sizes = caps->loop_sizes.at,
                         .strokes = caps->strokes.at};
    for (size_t k = 0; k < caps->facets.count; k++) {
        draft.surface = shape->facets[caps->facets.at[k]].surface;
        draft.loop_count = caps->loop_counts.at[k];
        draft.stroke_count = 0;
        for (int loop = 0; loop < draft.loop_count; loop++)
            draft.stroke_count += draft.loop_sizes[loop];
        if (!visit(context, &draft, error))
            return false;
        draft.loop_sizes += draft.loop_count;
        draft.strokes += draft.stroke_count;
    }
    return true;
}

void caps_free(Caps *caps) {
    LIST_FREE(caps->strokes);
    LIST_FREE(caps->loop_sizes);
    LIST_FREE(caps->loop_counts);
    LIST_FREE(caps->facets);
}
