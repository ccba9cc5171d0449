#include "clip/regions.h"

#include "base/map.h"
#include "base/polygon.h"
#include "base/vec.h"

/* Outlines stray from their curves, so where two loops run close, a point may be misjudged. Several points of
 * a hole vote, and the outlines are refined while they disagree. */
enum { VOTERS = 7, FINEST = 256 };

typedef struct {
    int first, size;   /* in the chained edges */
    size_t begin, end; /* in the outline's numbers */
    double area;       /* negative for a hole */
    Box box;
    int first_hole, next_hole; /* lists of loops, ending in -1 */
} ChainedLoop;

typedef LIST(ChainedLoop) ChainedLoops;

static bool chain_loops(const DirectedEdge *edges, int count, IntList *chained, ChainedLoops *loops) {
    Map leaving = {0};
    bool ok = true;
    for (int k = 0; k < count; k++)
        *map_at(&leaving, (uint64_t)edges[k].from) = k;
    ok = leaving.count == (size_t)count;
    for (int k = 0; ok && k < count; k++) {
        ChainedLoop loop = {.first = (int)chained->count, .area = 1, .first_hole = -1, .next_hole = -1};
        int point = edges[k].from;
        for (int edge; (edge = map_get(&leaving, (uint64_t)point)) >= 0;
             point = edges[edge].to, loop.size++) {
            map_remove(&leaving, (uint64_t)point);
            LIST_PUSH(*chained, edge);
        }
        ok = point == edges[k].from && loop.size != 1;
        if (loop.size)
            LIST_PUSH(*loops, loop);
    }
    map_free(&leaving);
    return ok;
}

static double planar_triangle_area(const double *a, const double *b, const double *c) {
    return ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
}

/* Every three points span a parabola, whose segment is 4/3 of their triangle. */
static void measure_loop(ChainedLoop *loop, const double *points) {
    const double *origin = points + loop->begin;
    loop->area = 0;
    loop->box = box_empty();
    for (size_t k = loop->begin; k < loop->end; k += 4) {
        const double *a = points + k, *c = k + 4 < loop->end ? a + 4 : origin;
        loop->area += planar_triangle_area(origin, a, c) + 4 * planar_triangle_area(a, a + 2, c) / 3;
        box_add(&loop->box, vec3(a[0], a[1], 0));
        box_add(&loop->box, vec3(a[2], a[3], 0));
    }
}

static bool holds_point(const ChainedLoop *loop, const double *points, const double *p) {
    if (p[0] < loop->box.low.x || p[0] > loop->box.high.x || p[1] < loop->box.low.y ||
        p[1] > loop->box.high.y)
        return false;
    bool inside = false;
    polygon_toggle(points + loop->begin, (loop->end - loop->begin) / 2, p[0], &p[1], 1, &inside);
    return inside;
}

static bool holds_loop(const ChainedLoop *outer, const ChainedLoop *hole, const double *points, bool *doubt) {
    const Box *a = &outer->box, *b = &hole->box;
    if (a->low.x > b->high.x || a->high.x < b->low.x || a->low.y > b->high.y || a->high.y < b->low.y)
        return false;
    size_t count = (hole->end - hole->begin) / 2;
    int votes = 0;
    for (size_t k = 0; k < VOTERS; k++)
        votes += holds_point(outer, points, points + hole->begin + 2 * (k * count / VOTERS));
    *doubt |= votes > 0 && votes < VOTERS;
    return 2 * votes > VOTERS;
}

/* A hole belongs to the smallest outer loop around it. Returns how many have none. */
static int place_holes(ChainedLoops *loops, const double *points, bool *doubt) {
    int strays = 0;
    for (int h = (int)loops->count - 1; h >= 0; h--) {
        ChainedLoop *hole = &loops->at[h], *owner = NULL;
        if (hole->area > 0)
            continue;
        for (ChainedLoop *outer = loops->at; outer < loops->at + loops->count; outer++)
            if (outer->area > 0 && (!owner || outer->area < owner->area) &&
                holds_loop(outer, hole, points, doubt))
                owner = outer;
        strays += !owner;
        if (owner) {
            hole->next_hole = owner->first_hole;
            owner->first_hole = h;
        }
    }
    return strays;
}

/* Returns the number of stray holes. */
static int nest_loops(ChainedLoops *loops, const IntList *chained, EdgeSampler *outline, void *context) {
    RealList points = {0};
    LIST_RESERVE(points, chained->count);
    int strays = 0;
    bool doubt = true;
    for (int fineness = 1; (doubt || strays) && fineness <= FINEST; fineness *= 4) {
        points.count = 0;
        for (ChainedLoop *loop = loops->at; loop < loops->at + loops->count; loop++) {
            loop->begin = points.count;
            for (int i = 0; i < loop->size; i++)
                outline(context, chained->at[loop->first + i], fineness, &points);
            loop->end = points.count;
            loop->first_hole = loop->next_hole = -1;
            measure_loop(loop, points.at);
        }
        doubt = false;
        strays = place_holes(loops, points.at, &doubt);
    }
    LIST_FREE(points);
    return strays;
}

static void add_loop(Regions *regions, const ChainedLoop *loop, const IntList *chained) {
    for (int k = 0; k < loop->size; k++)
        LIST_PUSH(regions->order, chained->at[loop->first + k]);
    LIST_PUSH(regions->loop_sizes, loop->size);
    regions->loop_counts.at[regions->loop_counts.count - 1]++;
}

bool regions_find(const DirectedEdge *edges, int count, EdgeSampler *outline, void *context,
                  Regions *regions) {
    IntList chained = {0};
    ChainedLoops loops = {0};
    bool ok = chain_loops(edges, count, &chained, &loops);
    if (ok && outline && loops.count)
        regions->stray_holes = nest_loops(&loops, &chained, outline, context);
    for (size_t k = 0; ok && k < loops.count; k++) {
        if (!(loops.at[k].area > 0))
            continue;
        LIST_PUSH(regions->loop_counts, 0);
        add_loop(regions, &loops.at[k], &chained);
        for (int h = loops.at[k].first_hole; h >= 0; h = loops.at[h].next_hole)
            add_loop(regions, &loops.at[h], &chained);
    }
    LIST_FREE(chained);
    LIST_FREE(loops);
    return ok;
}

void regions_free(Regions *regions) {
    LIST_FREE(regions->order);
    LIST_FREE(regions->loop_sizes);
    LIST_FREE(regions->loop_counts);
    *regions = (Regions){0};
}
