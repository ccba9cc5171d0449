/* On which side of the wall the solid's vertices lie. Piercings tell for the vertices that edges join to
 * them. The rim of a hole smaller than a cell may pierce no wall, and is then tested against the intersection
 * curves on its face. */
#include "base/polygon.h"
#include "base/sets.h"
#include "cut/cut.h"

/* Polygons stray from their curves, so several points of a loop vote. */
enum { VOTERS = 5, FINENESS = 4 };
/* Polylines meet only to rounding, so a voter's ray keeps this share clear of the vertices that are in line
 * with it. */
#define OFF_LINE 1e-8

static signed char *side_of(const WallCut *cut, int edge) {
    return &cut->sides[cut->components[cut->cover->solid->edges.at[edge].ends[0]]];
}

static bool is_pierced(const WallCut *cut, int edge) {
    return cut->first_piercing[edge] < cut->first_piercing[edge + 1];
}

bool cut_starts_above(const WallCut *cut, int edge) {
    return is_pierced(cut, edge) ? !cut->piercings.at[cut->first_piercing[edge]].upward
                                 : *side_of(cut, edge) == SIDE_ABOVE;
}

static void join_vertices(WallCut *cut) {
    const ZoneComplex *solid = cut->cover->solid;
    int count = (int)solid->vertices.count, *parent = cut->components = sets_make(count);
    for (int e = 0; e < (int)solid->edges.count; e++)
        if (cut->edge_matters[e] && !is_pierced(cut, e))
            set_join(parent, solid->edges.at[e].ends[0], solid->edges.at[e].ends[1]);
    for (int f = 0; f < (int)solid->faces.count; f++) {
        const ZoneFace *face = &solid->faces.at[f];
        for (size_t k = 1; cut_has_face(cut, f) && cut->last_on_face[f] < 0 && k < face->coedges.count; k++)
            set_join(parent, solid->edges.at[face->coedges.at[0].edge].ends[0],
                     solid->edges.at[face->coedges.at[k].edge].ends[0]);
    }
    for (int k = 0; k < count; k++)
        parent[k] = set_find(parent, k);
}

static bool follow_piercings(WallCut *cut) {
    const ZoneComplex *solid = cut->cover->solid;
    for (int e = 0; e < (int)solid->edges.count; e++)
        for (int end = 0; end < 2 && cut->edge_matters[e]; end++) {
            int vertex = solid->edges.at[e].ends[end];
            signed char *side = &cut->sides[cut->components[vertex]];
            *side = (signed char)(*side == SIDE_IMMATERIAL ? SIDE_UNKNOWN : *side);
            if (!is_pierced(cut, e))
                continue;
            bool above = cut->piercings.at[cut->first_piercing[e + end] - end].upward == end;
            if (*side == (above ? SIDE_BELOW : SIDE_ABOVE))
                return cut_fail(cut, CUT_UNMATCHED, solid->vertices.at[vertex]);
            *side = above ? SIDE_ABOVE : SIDE_BELOW;
        }
    return true;
}

typedef struct {
    size_t begin, end;
    double low, high; /* in x */
} ChartPolyline;

/* The boundary of what is known to lie above the wall on one face, as polylines in its chart. */
typedef struct {
    RealList points;
    LIST(ChartPolyline) lines;
    double area; /* as seen from the front */
} UpperRegion;

/* Takes the points from `begin` on, which are followed by the points of the same curve run backwards. */
static void end_polyline(UpperRegion *region, size_t begin, size_t backwards, bool same_sense) {
    const double *p = region->points.at;
    ChartPolyline line = {begin, region->points.count = backwards + 2, p[begin], p[begin]};
    for (size_t k = begin + 2; k < line.end; k += 2) {
        line.low = fmin(line.low, p[k]), line.high = fmax(line.high, p[k]);
        region->area += (same_sense ? 1 : -1) * (p[k - 2] + p[k] - 2 * p[0]) * (p[k + 1] - p[k - 1]) / 2;
    }
    LIST_PUSH(region->lines, line);
}

static void add_upper_pieces(const WallCut *cut, const ZoneFace *face, const ZoneCoedge *coedge,
                             UpperRegion *region) {
    bool above = cut_starts_above(cut, coedge->edge);
    double t[2] = {0, 0};
    for (int k = cut->first_piercing[coedge->edge], last = cut->first_piercing[coedge->edge + 1]; k <= last;
         k++, above = !above) {
        t[0] = t[1];
        t[1] = k < last ? cut->piercings.at[k].t : 1;
        if (!above)
            continue;
        size_t begin = region->points.count;
        coedge_outline(cut->cover->solid, face, coedge, (double[]){t[!coedge->forward], t[coedge->forward]},
                       FINENESS, &region->points);
        size_t backwards = region->points.count;
        coedge_outline(cut->cover->solid, face, coedge, (double[]){t[coedge->forward], t[!coedge->forward]},
                       1, &region->points);
        end_polyline(region, begin, backwards, face->same_sense);
    }
}

/* At a pole, a loop jumps from the end of one pcurve to the start of the next. */
static void add_jump(const WallCut *cut, const ZoneFace *face, const ZoneCoedge *from, const ZoneCoedge *to,
                     UpperRegion *region) {
    int vertex = cut->cover->solid->edges.at[from->edge].ends[from->forward];
    if (!from->pcurve.points || cut->sides[cut->components[vertex]] != SIDE_ABOVE)
        return;
    size_t begin = region->points.count;
    LIST_RESERVE(region->points, begin + 4);
    curve_evaluate(&from->pcurve, from->forward, 0, region->points.at + begin);
    curve_evaluate(&to->pcurve, !to->forward, 0, region->points.at + begin + 2);
    end_polyline(region, begin, begin + 2, face->same_sense);
}

static UpperRegion upper_region(const WallCut *cut, int index) {
    const ZoneFace *face = &cut->cover->solid->faces.at[index];
    UpperRegion region = {0};
    for (int k = cut->last_on_face[index]; k >= 0; k = cut->segments.at[k].previous_on_face) {
        size_t begin = region.points.count;
        segment_outline(cut, &cut->segments.at[k], true, FINENESS, &region.points);
        size_t backwards = region.points.count;
        segment_outline(cut, &cut->segments.at[k], false, 1, &region.points);
        end_polyline(&region, begin, backwards, face->same_sense);
    }
    const ZoneCoedge *coedge = face->coedges.at;
    for (size_t loop = 0; loop < face->loop_sizes.count; coedge += face->loop_sizes.at[loop++]) {
        bool pierced = false;
        for (int k = 0; k < face->loop_sizes.at[loop]; k++)
            pierced |= is_pierced(cut, coedge[k].edge);
        for (int k = 0, size = face->loop_sizes.at[loop]; pierced && k < size; k++) {
            add_upper_pieces(cut, face, coedge + k, &region);
            add_jump(cut, face, coedge + k, coedge + (k + 1) % size, &region);
        }
    }
    return region;
}

/* By the even-odd rule. Without the face's outer loop, the polylines enclose a negative area if that loop is
 * above. */
static bool loop_is_above(const WallCut *cut, const UpperRegion *region, int loop) {
    const int *start = &cut->cover->loop_starts.at[loop];
    int votes = 0, corners = (start[1] - start[0]) / 2;
    for (int voter = 0; voter < VOTERS; voter++) {
        const double *p = cut->cover->corners.at + start[0] + 2 * (voter * corners / VOTERS);
        double x = p[0] + OFF_LINE * (1 + fabs(p[0]));
        bool inside = region->area < 0;
        for (const ChartPolyline *line = region->lines.at; line < region->lines.at + region->lines.count;
             line++)
            if (line->low <= x && x <= line->high)
                polyline_toggle(region->points.at + line->begin, (line->end - line->begin) / 2, x, &p[1], 1,
                                &inside);
        votes += inside;
    }
    return 2 * votes > VOTERS;
}

static void place_loops(WallCut *cut, int index) {
    const ZoneFace *face = &cut->cover->solid->faces.at[index];
    const ZoneCoedge *coedge = face->coedges.at;
    UpperRegion region = {0};
    for (int loop = 0; loop < (int)face->loop_sizes.count; coedge += face->loop_sizes.at[loop++]) {
        signed char *side = side_of(cut, coedge->edge);
        if (*side != SIDE_UNKNOWN)
            continue;
        if (!region.lines.count)
            region = upper_region(cut, index);
        *side =
            loop_is_above(cut, &region, cut->cover->first_loops.at[index] + loop) ? SIDE_ABOVE : SIDE_BELOW;
    }
    LIST_FREE(region.points);
    LIST_FREE(region.lines);
}

bool cut_find_sides(WallCut *cut) {
    const ZoneComplex *solid = cut->cover->solid;
    cut->sides = memset(NEW(signed char, solid->vertices.count), SIDE_IMMATERIAL, solid->vertices.count);
    join_vertices(cut);
    if (!follow_piercings(cut))
        return false;
    for (int face = 0; face < (int)solid->faces.count; face++)
        if (cut->last_on_face[face] >= 0)
            place_loops(cut, face);
    return true;
}
