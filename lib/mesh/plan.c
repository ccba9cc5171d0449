/* Between a segment and its arc of the edge lies a lens-shaped region. While no other part of the border
 * enters any lens, the segments lie in the chart as the edges do, and they still will when another face cuts
 * them finer. */
#include "base/segment.h"
#include "mesh/division.h"
#include "mesh/sweep.h"

enum {
    MOST_ROUNDS = 10,  /* each makes a lens four times thinner */
    MOST_GROWTH = 8,   /* of the number of segments, */
    FREE_GROWTH = 4096 /* after this many more */
};
#define LENS_MARGIN 1.5 /* for what three points miss of a lens */
#define STRAY_SHARE 0.9 /* of the tolerance */
#define FLAT_LENS 1e-9  /* of its length: a segment that is as straight as it is accurate */

typedef struct {
    double points[5][2]; /* of the edge, at equal steps from end to end */
    double low, high;    /* the lens spans 4 s (1 - s) times these to the left, in lengths of the segment */
    int coedge;
    double middle; /* its parameter */
    bool crowded;  /* so that it is to be halved */
} EdgeSegment;

typedef LIST(EdgeSegment) EdgeSegments;

/* A point as s along the segment and an offset to its left, both in lengths of the segment. */
static void place_on(const EdgeSegment *segment, const double p[2], double *s, double *offset) {
    const double *a = segment->points[0], *b = segment->points[4];
    double dx = b[0] - a[0], dy = b[1] - a[1], square = dx * dx + dy * dy + 1e-300;
    *s = ((p[0] - a[0]) * dx + (p[1] - a[1]) * dy) / square;
    *offset = ((p[1] - a[1]) * dx - (p[0] - a[0]) * dy) / square;
}

/* Triangles take the straight line in the chart for the segment, so on the surface it must run near it. */
static bool strays(const Chart *chart, const EdgeSegment *segment, double chord) {
    const double *from = segment->points[0], *to = segment->points[4];
    Vec3 middle = chart_point(chart, (double[]){(from[0] + to[0]) / 2, (from[1] + to[1]) / 2});
    return segment_distance(middle, chart_point(chart, from), chart_point(chart, to)) > STRAY_SHARE * chord;
}

static EdgeSegment make_segment(const Chart *chart, int coedge, double a, double b, double chord) {
    EdgeSegment segment = {.coedge = coedge, .middle = (a + b) / 2};
    for (int k = 0; k < 5; k++)
        chart_place(chart, &chart->face->coedges[coedge], a + (b - a) * k / 4, segment.points[k]);
    for (int k = 1; k < 4; k++) {
        double s, offset;
        place_on(&segment, segment.points[k], &s, &offset);
        offset *= LENS_MARGIN / (k == 2 ? 1 : 0.75);
        segment.low = fmin(segment.low, offset);
        segment.high = fmax(segment.high, offset);
    }
    segment.crowded = segment.high - segment.low > FLAT_LENS && strays(chart, &segment, chord);
    return segment;
}

/* The ends of a lens are left out, since neighbours meet there only to within the gap of the B-rep. */
static void check_lens(EdgeSegment *segment, const EdgeSegment *other) {
    for (int k = 0; k < 5 && !segment->crowded && segment->high - segment->low > FLAT_LENS; k++) {
        double s, offset;
        place_on(segment, other->points[k], &s, &offset);
        double width = 4 * s * (1 - s);
        segment->crowded = width > 1e-3 && offset >= width * segment->low - FLAT_LENS &&
                           offset <= width * segment->high + FLAT_LENS;
    }
}

static void meet(void *context, int i, int j) {
    EdgeSegment *segments = context;
    check_lens(&segments[i], &segments[j]);
    check_lens(&segments[j], &segments[i]);
}

static void find_crowded(Divisions *divisions, const Chart *chart, EdgeSegments *segments) {
    const Face *face = chart->face;
    segments->count = 0;
    for (int coedge = 0; coedge < face->coedge_count; coedge++) {
        const Division *division = division_of(divisions, face, &face->coedges[coedge]);
        for (int k = 0; k < division->count; k++)
            LIST_PUSH(*segments, make_segment(chart, coedge, division->cuts[k], division->cuts[k + 1],
                                              divisions->chord));
    }
    Rectangle *rectangles = NEW(Rectangle, segments->count);
    for (size_t i = 0; i < segments->count; i++) {
        const EdgeSegment *segment = &segments->at[i];
        const double *a = segment->points[0], *b = segment->points[4];
        rectangles[i] =
            rectangle_between((int)i, a, b, hypot(b[0] - a[0], b[1] - a[1]) * (segment->high - segment->low));
    }
    sweep_rectangles(rectangles, segments->count, meet, segments->at);
    free(rectangles);
}

/* Halves the crowded ones among the segments of one coedge, and returns whether there were any. A copy of the
 * curve may have added some of these cuts already. */
static bool add_cuts(Divisions *divisions, uint64_t serial, const EdgeSegment *segment,
                     const EdgeSegment *end) {
    const Division *old = blob_map_find(&divisions->by_serial, serial);
    RealList cuts = {0};
    for (int k = 0; k <= old->count; k++) {
        for (; segment < end && segment->middle <= old->cuts[k]; segment++)
            if (segment->crowded && segment->middle < old->cuts[k])
                LIST_PUSH(cuts, segment->middle);
        LIST_PUSH(cuts, old->cuts[k]);
    }
    bool added = cuts.count > (size_t)old->count + 1;
    if (added)
        division_store(divisions, serial, &cuts)->planned = true;
    LIST_FREE(cuts);
    return added;
}

static bool is_straight(const Coedge *coedge) {
    return coedge->pcurve && coedge->pcurve->basis.count == 2;
}

void divisions_plan(Divisions *divisions, const Face *face) {
    Chart chart = chart_make(face);
    bool open = chart.has_pole;
    size_t most = FREE_GROWTH;
    for (const Coedge *coedge = face->coedges; coedge < face->coedges + face->coedge_count; coedge++) {
        most += MOST_GROWTH * (size_t)division_of(divisions, face, coedge)->count;
        open |= !is_straight(coedge);
    }
    EdgeSegments segments = {0};
    for (int round = 0; open && round < MOST_ROUNDS && segments.count < most; round++) {
        find_crowded(divisions, &chart, &segments);
        open = false;
        for (size_t first = 0, end = 0; first < segments.count; first = end) {
            int coedge = segments.at[first].coedge;
            while (end < segments.count && segments.at[end].coedge == coedge)
                end++;
            open |= add_cuts(divisions, face->coedges[coedge].edge->serial, segments.at + first,
                             segments.at + end);
        }
    }
    LIST_FREE(segments);
}
