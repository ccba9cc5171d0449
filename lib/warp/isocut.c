/* The loops are first broken into arcs on which the parameter is monotone. The cut goes through the widest
 * gap between the values at their ends, so it crosses each arc at most once, and never at a tangency. */
#include "warp/isocut.h"

#include "clip/regions.h"
#include "spline/approximate.h"
#include "warp/pole.h"

/* Of a coedge: a sample this close to each end shows which way the parameter runs there. */
#define NEAR_END 1e-4
/* In (u, v): a smaller rise or fall is rounding. */
#define LEVEL 1e-12
enum { LEAST_PAIRS = 8, SEARCH_STEPS = 52 };

/* A point of a coedge, with the value of the parameter there. */
typedef struct {
    int coedge;
    double t, value;
} LoopSample;

typedef LIST(LoopSample) LoopSamples;

typedef struct {
    double along; /* the other parameter */
    int vertex;
    bool rising; /* the loop passes from below the cut to above it */
} CutCrossing;

typedef LIST(CutCrossing) CutCrossings;

/* The loops of a subface, as one parameter sees them. */
typedef struct {
    const IsoCutter *cutter;
    const Subface *subface;
    int direction;
} SubfaceLoops;

static void loop_point(const SubfaceLoops *loops, int coedge, double t, double uv[2]) {
    Coedge parent =
        parent_coedge(loops->cutter->splits, loops->cutter->face, &loops->subface->coedges.at[coedge]);
    pole_safe_parameters(loops->cutter->face, &parent, t, uv);
}

static LoopSample sample_at(const SubfaceLoops *loops, int coedge, double t) {
    double uv[2];
    loop_point(loops, coedge, t, uv);
    return (LoopSample){coedge, t, uv[loops->direction]};
}

/* An even number. */
static int sample_count(const SubfaceLoops *loops, int coedge) {
    const EdgeCurve *curve =
        parent_coedge(loops->cutter->splits, loops->cutter->face, &loops->subface->coedges.at[coedge])
            .edge->curve;
    return 2 * (LEAST_PAIRS + (curve->type == CURVE_SPLINE ? curve->spline.basis.count : LEAST_PAIRS));
}

/* By ternary search: a maximum if the sign is 1, and a minimum if it is -1. */
static LoopSample find_extremum(const SubfaceLoops *loops, LoopSample low, LoopSample high, double sign) {
    for (int count = 0; count < SEARCH_STEPS; count++) {
        double third = (high.t - low.t) / 3;
        LoopSample a = sample_at(loops, low.coedge, low.t + third),
                   b = sample_at(loops, low.coedge, high.t - third);
        if (sign * (a.value - b.value) < 0)
            low = a;
        else
            high = b;
    }
    return low;
}

/* The ends and the extrema of each coedge, in the order of its edge. */
static LoopSamples monotone_arcs(const SubfaceLoops *loops) {
    LoopSamples ends = {0};
    for (int c = 0; c < (int)loops->subface->coedges.count; c++) {
        const SplitVertex *range = loops->subface->coedges.at[c].ends;
        LoopSample before = sample_at(loops, c, range[0].t), latest = before;
        LIST_PUSH(ends, before);
        double sign = 0;
        for (int k = 0, count = sample_count(loops, c); k <= count + 1; k++) {
            double share = clamp((double)k / count, NEAR_END, 1 - NEAR_END);
            LoopSample next =
                sample_at(loops, c, k > count ? range[1].t : range[0].t + share * (range[1].t - range[0].t));
            double rise = next.value - latest.value;
            if (fabs(rise) <= LEVEL)
                continue;
            if (sign * rise < 0)
                LIST_PUSH(ends, find_extremum(loops, before, next, sign));
            sign = copysign(1, rise);
            before = latest, latest = next;
        }
        LIST_PUSH(ends, sample_at(loops, c, range[1].t));
    }
    return ends;
}

Domain isocut_bounds(const IsoCutter *cutter, const Subface *subface) {
    SubfaceLoops loops = {cutter, subface, 0};
    Box box = box_empty();
    for (int c = 0; c < (int)subface->coedges.count; c++) {
        const SplitVertex *range = subface->coedges.at[c].ends;
        for (int k = 0; k <= LEAST_PAIRS; k++) {
            Vec3 uv = {0};
            loop_point(&loops, c, range[0].t + (range[1].t - range[0].t) * k / LEAST_PAIRS, uv.at);
            box_add(&box, uv);
        }
    }
    return (Domain){{box.low.x, box.low.y}, {box.high.x, box.high.y}};
}

static double widest_gap(const LoopSamples *ends, const double range[2]) {
    RealList values = {0};
    LIST_PUSH(values, range[0]);
    LIST_PUSH(values, range[1]);
    for (size_t k = 0; k < ends->count; k++)
        LIST_PUSH(values, clamp(ends->at[k].value, range[0], range[1]));
    qsort(values.at, values.count, sizeof(double), compare_reals);
    const double *widest = values.at;
    for (const double *gap = values.at; gap + 1 < values.at + values.count; gap++)
        widest = gap[1] - gap[0] > widest[1] - widest[0] ? gap : widest;
    double middle = (widest[0] + widest[1]) / 2;
    LIST_FREE(values);
    return middle;
}

/* Splits the edge where an arc has this value. */
static CutCrossing cross_arc(const SubfaceLoops *loops, LoopSample from, LoopSample to, double value) {
    const SubCoedge *coedge = &loops->subface->coedges.at[from.coedge];
    bool rising = from.value < value;
    for (int count = 0; count < SEARCH_STEPS; count++) {
        LoopSample middle = sample_at(loops, from.coedge, (from.t + to.t) / 2);
        *((middle.value < value) == rising ? &from : &to) = middle;
    }
    double uv[2];
    loop_point(loops, from.coedge, from.t, uv);
    Splits *splits = loops->cutter->splits;
    int vertex = splits_add(splits, parent_coedge(splits, loops->cutter->face, coedge).edge, from.t);
    return (CutCrossing){uv[1 - loops->direction], vertex, rising == coedge->forward};
}

typedef struct {
    const Face *face;
    const Curve *pcurve;
    Vec3 gaps[2]; /* from the surface to the vertices, which lie on other edges */
} Isocurve;

static void isocurve_point(void *context, double t, double *point) {
    const Isocurve *curve = context;
    double uv[2];
    curve_evaluate(curve->pcurve, t, 0, uv);
    Vec3 p = face_evaluate(curve->face, uv[0], uv[1]).p;
    vec_store(point, vec_step(vec_step(p, 1 - t, curve->gaps[0]), t, curve->gaps[1]));
}

static bool add_edge(const SubfaceLoops *loops, const CutCrossing *from, const CutCrossing *to,
                     double value) {
    Splits *splits = loops->cutter->splits;
    IsoEdge *iso = NEW(IsoEdge, 1);
    double uv[2][2] = {{from->along, from->along}, {to->along, to->along}};
    uv[0][loops->direction] = uv[1][loops->direction] = value;
    *iso = (IsoEdge){loops->subface->face,
                     {-1 - (int)splits->edges.count, from->vertex, to->vertex, 2, .curve = &iso->curve},
                     .pcurve = curve_segment(2, uv[0], uv[1])};
    LIST_PUSH(splits->edges, iso);
    Isocurve curve = {loops->cutter->face, .pcurve = &iso->pcurve};
    for (int end = 0; end < 2; end++) {
        Vec3 p;
        isocurve_point(&curve, end, p.at);
        curve.gaps[end] = vec_sub(splits->vertices.at[-1 - (end ? to : from)->vertex], p);
    }
    return curve_approximate(isocurve_point, &curve, 3, loops->cutter->tolerance, &iso->curve.spline);
}

/* Along the cut, crossings enter and leave the face by turns. The loop below goes on from a rising one. */
static bool add_edges(const SubfaceLoops *loops, const double range[2], double *value) {
    LoopSamples ends = monotone_arcs(loops);
    CutCrossings crossings = {0};
    LIST_RESERVE(crossings, 2);
    *value = widest_gap(&ends, range);
    for (const LoopSample *end = ends.at; end + 1 < ends.at + ends.count; end++)
        if (end[0].coedge == end[1].coedge && (end[0].value < *value) != (end[1].value < *value))
            LIST_PUSH(crossings, cross_arc(loops, end[0], end[1], *value));
    qsort(crossings.at, crossings.count, sizeof(CutCrossing), compare_reals);
    bool ok = crossings.count > 0 && crossings.count % 2 == 0;
    for (const CutCrossing *pair = crossings.at; ok && pair < crossings.at + crossings.count; pair += 2)
        ok = pair[0].rising != pair[1].rising &&
             add_edge(loops, &pair[pair[1].rising], &pair[pair[0].rising], *value);
    LIST_FREE(ends);
    LIST_FREE(crossings);
    return ok;
}

/* A face that is against its surface is mirrored, so that outer loops run anticlockwise. */
static void outline_coedge(void *context, int step, int fineness, RealList *points) {
    const SubfaceLoops *loops = context;
    const SubCoedge *coedge = &loops->subface->coedges.at[step];
    double from = coedge->ends[!coedge->forward].t, to = coedge->ends[coedge->forward].t;
    for (int k = 0, count = fineness * sample_count(loops, step); k < count; k++) {
        double uv[2];
        loop_point(loops, step, from + (to - from) * k / count, uv);
        LIST_PUSH(*points, loops->cutter->face->same_sense ? uv[0] : -uv[0]);
        LIST_PUSH(*points, uv[1]);
    }
}

/* Joins the coedges of `side`, which are in no order, into subfaces. */
static bool add_parts(const IsoCutter *cutter, const Subface *side, Subfaces *parts) {
    DirectedEdge *steps = NEW(DirectedEdge, side->coedges.count);
    int new_vertices = (int)cutter->splits->vertices.count;
    for (size_t k = 0; k < side->coedges.count; k++) {
        const SubCoedge *coedge = &side->coedges.at[k];
        steps[k] = (DirectedEdge){new_vertices + coedge->ends[!coedge->forward].vertex,
                                  new_vertices + coedge->ends[coedge->forward].vertex};
    }
    Regions regions = {0};
    bool ok = regions_find(steps, (int)side->coedges.count, outline_coedge, &(SubfaceLoops){cutter, side, 0},
                           &regions) &&
              !regions.stray_holes;
    const int *step = regions.order.at, *size = regions.loop_sizes.at;
    for (size_t region = 0; ok && region < regions.loop_counts.count; region++) {
        Subface part = {side->face, .domain = side->domain};
        for (const int *last = size + regions.loop_counts.at[region]; size < last; size++) {
            LIST_PUSH(part.loop_sizes, *size);
            for (int k = 0; k < *size; k++)
                LIST_PUSH(part.coedges, side->coedges.at[*step++]);
        }
        LIST_PUSH(*parts, part);
    }
    regions_free(&regions);
    free(steps);
    return ok;
}

bool isocut(const IsoCutter *cutter, Subface *subface, int direction, const double range[2],
            Subfaces *parts) {
    SubfaceLoops loops = {cutter, subface, direction};
    size_t first_edge = cutter->splits->edges.count;
    double value;
    subface_update(subface, cutter->splits, cutter->face);
    bool ok = add_edges(&loops, range, &value);
    subface_update(subface, cutter->splits, cutter->face);
    for (int above = 0; ok && above < 2; above++) {
        Subface side = {subface->face, .domain = subface->domain};
        (above ? side.domain.low : side.domain.high)[direction] = value;
        for (int c = 0; c < (int)subface->coedges.count; c++) {
            const SubCoedge *coedge = &subface->coedges.at[c];
            if ((sample_at(&loops, c, (coedge->ends[0].t + coedge->ends[1].t) / 2).value > value) == above)
                LIST_PUSH(side.coedges, *coedge);
        }
        for (size_t k = first_edge; k < cutter->splits->edges.count; k++) {
            const Edge *edge = &cutter->splits->edges.at[k]->edge;
            LIST_PUSH(side.coedges,
                      (SubCoedge){edge->id, !above, .ends = {{0, edge->start}, {1, edge->end}}});
        }
        ok = add_parts(cutter, &side, parts);
        subface_free(&side);
    }
    return ok;
}
