#include "shape/polyhedron.h"

#include "base/map.h"
#include "base/segment.h"

enum { NONE = -1 };

typedef struct {
    int face, start, size; /* its points are a run of Outlines.corners */
} Loop;

typedef struct {
    const Vec3 *points;
    IntList corners;
    LIST(Loop) loops; /* in the order of the faces */
    bool *kept;       /* by point */
} Outlines;

static void trace_loops(Outlines *outlines, const PieceSides *sides, int face_count, int point_count) {
    int *first = NEW(int, face_count), *later = NEW(int, sides->count), *next = NEW(int, point_count);
    for (int f = 0; f < face_count; f++)
        first[f] = NONE;
    for (int s = (int)sides->count - 1; s >= 0; s--) {
        later[s] = first[sides->at[s].face];
        first[sides->at[s].face] = s;
    }
    for (int f = 0; f < face_count; f++) {
        for (int s = first[f]; s != NONE; s = later[s])
            next[sides->at[s].from] = sides->at[s].to;
        for (int s = first[f]; s != NONE; s = later[s]) {
            Loop loop = {f, (int)outlines->corners.count, 0};
            for (int p = sides->at[s].from, to; (to = next[p]) != NONE; p = to, loop.size++) {
                LIST_PUSH(outlines->corners, p);
                next[p] = NONE;
            }
            if (loop.size)
                LIST_PUSH(outlines->loops, loop);
        }
    }
    free(first);
    free(later);
    free(next);
}

/* Keeps the points that have more than two neighbours. */
static void keep_junctions(Outlines *outlines, const PieceSides *sides, int point_count) {
    int(*neighbours)[2] = memory_zeroed((size_t)point_count, sizeof *neighbours); /* counted from 1 */
    for (size_t s = 0; s < 2 * sides->count; s++) {
        const PieceSide *side = &sides->at[s / 2];
        int point = s % 2 ? side->from : side->to, other = side->from + side->to - point + 1;
        int *known = neighbours[point];
        if (!known[0] || known[0] == other)
            known[0] = other;
        else if (!known[1] || known[1] == other)
            known[1] = other;
        else
            outlines->kept[point] = true;
    }
    free(neighbours);
}

static int corner(const Outlines *outlines, const Loop *loop, int k) {
    return outlines->corners.at[loop->start + k % loop->size];
}

/* Douglas and Peucker's method, between two corners that are kept. Returns whether it keeps another. */
static bool keep_bends(Outlines *outlines, const Loop *loop, int from, int to, double tolerance) {
    const Vec3 *points = outlines->points;
    bool changed = false;
    while (from + 1 < to) {
        int end = from + 1, farthest = NONE;
        while (!outlines->kept[corner(outlines, loop, end)])
            end++;
        Vec3 a = points[corner(outlines, loop, from)], b = points[corner(outlines, loop, end)];
        double most = tolerance;
        for (int k = from + 1; k < end; k++) {
            double distance = segment_distance(points[corner(outlines, loop, k)], a, b);
            if (distance > most) {
                most = distance;
                farthest = k;
            }
        }
        if (farthest == NONE)
            from = end;
        else
            changed = outlines->kept[corner(outlines, loop, farthest)] = true;
    }
    return changed;
}

/* Returns whether it keeps a further point. */
static bool simplify_loop(Outlines *outlines, const Loop *loop, double tolerance) {
    int start = NONE, extreme = 0, count = 0;
    const Vec3 *points = outlines->points;
    Vec3 origin = points[corner(outlines, loop, 0)];
    for (int k = 0; k < loop->size && start == NONE; k++)
        if (outlines->kept[corner(outlines, loop, k)])
            start = k;
        else if (vec_distance(points[corner(outlines, loop, k)], origin) >
                 vec_distance(points[corner(outlines, loop, extreme)], origin))
            extreme = k;
    bool changed = start == NONE;
    start = changed ? extreme : start; /* a corner of the convex hull */
    outlines->kept[corner(outlines, loop, start)] = true;
    changed |= keep_bends(outlines, loop, start, start + loop->size, tolerance);
    for (int k = 0; k < loop->size; k++)
        count += outlines->kept[corner(outlines, loop, k)];
    for (int k = 0; count < 3 && count < loop->size && k < loop->size; k++)
        changed = outlines->kept[corner(outlines, loop, k)] = true;
    return changed;
}

/* Twice the area, positive if the loop runs anticlockwise as seen from the face's front. */
static double loop_area(const Outlines *outlines, const Loop *loop, const ZoneFace *face) {
    Vec3 sum = {0}, origin = outlines->points[corner(outlines, loop, 0)];
    for (int k = 1; k + 1 < loop->size; k++)
        sum = vec_add(sum, vec_cross(vec_sub(outlines->points[corner(outlines, loop, k)], origin),
                                     vec_sub(outlines->points[corner(outlines, loop, k + 1)], origin)));
    return vec_dot(sum, face->surface.frame.z) * (face->same_sense ? 1 : -1);
}

static void put_outer_loops_first(Outlines *outlines, const ZoneComplex *solid) {
    double largest = 0;
    for (size_t k = 0, first = 0; k < outlines->loops.count; k++) {
        Loop loop = outlines->loops.at[k];
        double area = loop_area(outlines, &loop, &solid->faces.at[loop.face]);
        if (loop.face != outlines->loops.at[first].face)
            first = k;
        if (first == k || area > largest) {
            largest = area;
            outlines->loops.at[k] = outlines->loops.at[first];
            outlines->loops.at[first] = loop;
        }
    }
}

/* `vertices` gives the vertex of each point that is kept. */
static void add_loop(ZoneComplex *solid, const Outlines *outlines, const Loop *loop, const int *vertices,
                     Map *edges) {
    ZoneFace *face = &solid->faces.at[loop->face];
    const Frame *plane = &face->surface.frame;
    int start = 0, size = 0;
    while (!outlines->kept[corner(outlines, loop, start)])
        start++;
    for (int k = 1, from = vertices[corner(outlines, loop, start)]; k <= loop->size; k++) {
        int point = corner(outlines, loop, start + k), to = vertices[point];
        if (!outlines->kept[point])
            continue;
        int *edge =
            map_at(edges, (uint64_t)(from < to ? from : to) << 32 | (uint64_t)(from < to ? to : from));
        if (*edge < 0)
            *edge = zone_add_line(solid, from, to);
        LIST_PUSH(face->coedges,
                  (ZoneCoedge){.edge = *edge, .forward = solid->edges.at[*edge].ends[0] == from});
        solid->gap =
            fmax(solid->gap, fabs(vec_dot(vec_sub(outlines->points[point], plane->origin), plane->z)));
        from = to;
        size++;
    }
    LIST_PUSH(face->loop_sizes, size);
}

void polyhedron_close(ZoneComplex *solid, const Vec3 *points, int point_count, const PieceSides *sides,
                      double tolerance) {
    Outlines outlines = {.points = points, .kept = NEW(bool, point_count)};
    trace_loops(&outlines, sides, (int)solid->faces.count, point_count);
    keep_junctions(&outlines, sides, point_count);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t k = 0; k < outlines.loops.count; k++)
            changed |= simplify_loop(&outlines, &outlines.loops.at[k], tolerance);
    }
    put_outer_loops_first(&outlines, solid);
    int *vertices = NEW(int, point_count);
    for (int p = 0; p < point_count; p++)
        if (outlines.kept[p]) {
            vertices[p] = (int)solid->vertices.count;
            LIST_PUSH(solid->vertices, points[p]);
        }
    Map edges = {0};
    for (size_t k = 0; k < outlines.loops.count; k++)
        add_loop(solid, &outlines, &outlines.loops.at[k], vertices, &edges);
    map_free(&edges);
    free(vertices);
    free(outlines.kept);
    LIST_FREE(outlines.corners);
    LIST_FREE(outlines.loops);
}
