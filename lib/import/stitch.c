/* An edge at which an odd number of triangles meet is part of the border, which a solid must not have. */
#include "base/box_tree.h"
#include "base/segment.h"
#include "import/mesh.h"

/* As a share of the mesh's size. Narrower cracks are closed first, so that small details keep their shape. */
#define WIDEST_CRACK 1e-4
enum { CRACK_ROUNDS = 4, CRACK_FACTOR = 10 };
/* A hole is filled if it is one triangle, or at most this share of the mesh's size across. */
#define WIDEST_HOLE 0.02
/* Of all holes together, as a share of the mesh's area. */
#define LARGEST_HOLE_AREA 1e-3
enum { MOST_HOLE_EDGES = 32 };

typedef struct {
    int ends[2]; /* in the direction of `half` */
    int half, count;
} OddEdge;

typedef struct {
    StlMesh *mesh;
    LIST(OddEdge) border;
    long repeated, cancelled, welded, split;
    double widest; /* of the cracks that were closed */
} Stitcher;

static bool runs_up(const StlMesh *mesh, const SortedHalf *half) {
    return mesh->corners.at[half->half] == half->low;
}

/* How many halves of an edge belong to copies of the first one's triangle, and whether those face both ways.
 */
static int count_copies(const StlMesh *mesh, const SortedHalf *halves, int count, bool *both_ways) {
    int copies = 1;
    for (*both_ways = false; copies < count && halves[copies].apex == halves->apex; copies++)
        *both_ways |= runs_up(mesh, &halves[copies]) != runs_up(mesh, halves);
    return copies;
}

enum { KEEP, REPEATED, CANCELLED };

/* Copies that face both ways are a wall between two bodies, or a fin, and go; unless the edge needs one. */
static void judge_copies(const StlMesh *mesh, const SortedHalf *halves, int count, char *fates) {
    int one_way = 0;
    bool both_ways;
    for (int k = 0; k < count; one_way += !both_ways)
        k += count_copies(mesh, halves + k, count - k, &both_ways);
    for (int k = 0, copies; k < count; k += copies) {
        copies = count_copies(mesh, halves + k, count - k, &both_ways);
        if (halves[k].apex < halves[k].high) /* each triangle is judged at one edge */
            continue;
        bool is_wall = both_ways && one_way % 2 == 0, wants_back = is_wall && mesh->keeps_walls;
        fates[halves[k].half / 3] = is_wall && !mesh->keeps_walls ? CANCELLED : KEEP;
        for (int copy = 1; copy < copies; copy++) {
            bool is_back = wants_back && runs_up(mesh, &halves[k + copy]) != runs_up(mesh, &halves[k]);
            fates[halves[k + copy].half / 3] = is_back ? KEEP : REPEATED;
            wants_back &= !is_back;
        }
    }
}

static bool drop_copies(Stitcher *stitcher, const SortedHalf *halves) {
    StlMesh *mesh = stitcher->mesh;
    int count = mesh_triangle_count(mesh);
    char *fates = NEW(char, count);
    for (size_t k = 0, run; k < mesh->corners.count; k += run) {
        run = (size_t)halves_on_edge(halves + k, mesh->corners.count - k);
        judge_copies(mesh, halves + k, (int)run, fates);
    }
    bool two_sided = !memchr(fates, KEEP, (size_t)count); /* the whole mesh is there once each way */
    for (int t = 0; t < count; t++)
        if (fates[t] == REPEATED || (fates[t] == CANCELLED && !two_sided)) {
            mesh->corners.at[3 * t] = DROPPED;
            stitcher->repeated += fates[t] == REPEATED ? 1 : -1;
            stitcher->cancelled += fates[t] == CANCELLED;
        }
    free(fates);
    mesh_compact(mesh);
    return mesh_triangle_count(mesh) < count;
}

static void find_border(Stitcher *stitcher) {
    StlMesh *mesh = stitcher->mesh;
    mesh_compact(mesh);
    SortedHalf *halves = mesh_sort_halves(mesh);
    if (drop_copies(stitcher, halves)) {
        free(halves);
        halves = mesh_sort_halves(mesh);
    }
    stitcher->border.count = 0;
    for (size_t k = 0, run; k < mesh->corners.count; k += run) {
        run = (size_t)halves_on_edge(halves + k, mesh->corners.count - k);
        int half = halves[k].half;
        if (run % 2)
            LIST_PUSH(stitcher->border,
                      (OddEdge){{mesh->corners.at[half], mesh->corners.at[next_half(half)]}, half, (int)run});
    }
    free(halves);
}

/* The points of the border, and a tree that finds their places in that list. */
static BoxTree index_border(const Stitcher *stitcher, double margin, IntList *points) {
    const StlMesh *mesh = stitcher->mesh;
    bool *listed = NEW(bool, mesh->points.count);
    LIST(Box) boxes = {0};
    LIST_RESERVE(*points, stitcher->border.count);
    for (size_t k = 0; k < 2 * stitcher->border.count; k++) {
        int point = stitcher->border.at[k / 2].ends[k % 2];
        Box box = {mesh->points.at[point], mesh->points.at[point]};
        box_pad(&box, margin);
        if (!listed[point]) {
            LIST_PUSH(*points, point);
            LIST_PUSH(boxes, box);
        }
        listed[point] = true;
    }
    BoxTree tree = box_tree_make(boxes.at, sizeof(Box), boxes.count);
    LIST_FREE(boxes);
    free(listed);
    return tree;
}

/* Each point of the border that is still there takes in those near it. Returns whether any did. */
static bool weld_border(Stitcher *stitcher, double width) {
    StlMesh *mesh = stitcher->mesh;
    IntList points = {0}, found = {0};
    BoxTree tree = index_border(stitcher, width, &points);
    int *moves = NEW(int, mesh->points.count); /* to the point that takes its place */
    long before = stitcher->welded;
    for (size_t k = 0; k < points.count; k++) {
        Vec3 p = mesh->points.at[points.at[k]];
        found.count = 0;
        if (!moves[points.at[k]])
            box_tree_find(&tree, &(Box){p, p}, &found);
        for (size_t i = 0; i < found.count; i++) {
            int other = points.at[found.at[i]];
            double distance = vec_distance(p, mesh->points.at[other]);
            if ((size_t)found.at[i] <= k || moves[other] || distance > width)
                continue;
            moves[other] = points.at[k] - other;
            stitcher->welded++;
            stitcher->widest = fmax(stitcher->widest, distance);
        }
    }
    for (size_t h = 0; h < mesh->corners.count; h++)
        mesh->corners.at[h] += moves[mesh->corners.at[h]];
    free(moves);
    LIST_FREE(points);
    LIST_FREE(found);
    box_tree_free(&tree);
    return stitcher->welded > before;
}

typedef struct {
    double along;
    int point;
} TeeJunction;
typedef LIST(TeeJunction) TeeJunctions;

static int compare_junctions(const void *a, const void *b) {
    const TeeJunction *p = a, *q = b;
    return p->along != q->along ? (p->along > q->along) - (p->along < q->along) : p->point - q->point;
}

/* Replaces the edge's triangle with a fan. */
static void split_edge(StlMesh *mesh, const OddEdge *edge, TeeJunctions *junctions) {
    int apex = mesh->corners.at[previous_half(edge->half)], from = edge->ends[0];
    qsort(junctions->at, junctions->count, sizeof(TeeJunction), compare_junctions);
    for (size_t k = 0; k < junctions->count; from = junctions->at[k++].point)
        mesh_add_triangle(mesh, from, junctions->at[k].point, apex);
    mesh_add_triangle(mesh, from, edge->ends[1], apex);
    mesh->corners.at[edge->half - edge->half % 3] = DROPPED;
}

/* Splits edges of the border at the points of the border that lie on them, but only one edge of a triangle.
 * Points within `clearance` of an end are left to be welded. Returns whether it split any. */
static bool split_junctions(Stitcher *stitcher, double width, double clearance) {
    StlMesh *mesh = stitcher->mesh;
    IntList points = {0}, found = {0};
    TeeJunctions junctions = {0};
    BoxTree tree = index_border(stitcher, width, &points);
    long before = stitcher->split;
    for (size_t e = 0; e < stitcher->border.count && mesh_triangle_count(mesh) < 2 * MAX_SHAPE_FACES; e++) {
        const OddEdge *edge = &stitcher->border.at[e];
        if (edge->count > 1 || mesh->corners.at[edge->half - edge->half % 3] == DROPPED)
            continue;
        Vec3 a = mesh->points.at[edge->ends[0]], b = mesh->points.at[edge->ends[1]], along = vec_sub(b, a);
        Box box = {a, a};
        box_add(&box, b);
        found.count = junctions.count = 0;
        box_tree_find(&tree, &box, &found);
        for (size_t k = 0; k < found.count; k++) {
            int point = points.at[found.at[k]];
            Vec3 p = mesh->points.at[point];
            double distance = segment_distance(p, a, b), share = vec_dot(vec_sub(p, a), along);
            if (distance > width || share <= 0 || share >= vec_dot(along, along) ||
                point == mesh->corners.at[previous_half(edge->half)])
                continue;
            if (fmin(vec_distance(p, a), vec_distance(p, b)) < clearance)
                continue;
            LIST_PUSH(junctions, (TeeJunction){share, point});
            stitcher->widest = fmax(stitcher->widest, distance);
        }
        if (junctions.count)
            split_edge(mesh, edge, &junctions);
        stitcher->split += (long)junctions.count;
    }
    LIST_FREE(junctions);
    LIST_FREE(points);
    LIST_FREE(found);
    box_tree_free(&tree);
    return stitcher->split > before;
}

static void close_cracks(Stitcher *stitcher) {
    for (int round = 0; round < CRACK_ROUNDS && stitcher->border.count; round++) {
        double width = WIDEST_CRACK * stitcher->mesh->size / pow(CRACK_FACTOR, CRACK_ROUNDS - 1 - round);
        double clearance = round + 1 < CRACK_ROUNDS ? WIDEST_CRACK * stitcher->mesh->size : 0;
        if (weld_border(stitcher, width))
            find_border(stitcher);
        for (int side = 0; side < 3 && stitcher->border.count && split_junctions(stitcher, width, clearance);
             side++)
            find_border(stitcher);
    }
}

/* The triangles of least area in a loop, by dynamic programming over its chords. */
typedef struct {
    const int *points;
    double areas[MOST_HOLE_EDGES][MOST_HOLE_EDGES];
    int apexes[MOST_HOLE_EDGES][MOST_HOLE_EDGES];
} HoleFill;

static void add_fill(StlMesh *mesh, const HoleFill *fill, int i, int j, bool reversed) {
    if (j - i < 2)
        return;
    int k = fill->apexes[i][j];
    mesh_add_triangle(mesh, fill->points[reversed ? j : i], fill->points[k], fill->points[reversed ? i : j]);
    add_fill(mesh, fill, i, k, reversed);
    add_fill(mesh, fill, k, j, reversed);
}

/* Returns twice the area. */
static double fill_hole(StlMesh *mesh, const int *points, int count, bool reversed) {
    HoleFill fill = {.points = points};
    const Vec3 *at = mesh->points.at;
    for (int span = 2; span < count; span++)
        for (int i = 0, j = span; j < count; i++, j++)
            for (int k = i + 1; k < j; k++) {
                double area = fill.areas[i][k] + fill.areas[k][j] +
                              vec_norm(triangle_area(at[points[i]], at[points[k]], at[points[j]]));
                if (k == i + 1 || area < fill.areas[i][j]) {
                    fill.areas[i][j] = area;
                    fill.apexes[i][j] = k;
                }
            }
    add_fill(mesh, &fill, 0, count - 1, reversed);
    return fill.areas[0][count - 1];
}

typedef struct {
    long count;
    double area; /* twice that of the fills; infinite if a hole is too large */
    /* Of the widest: */
    double width;
    int edges, triangles; /* how many meet at one of its edges */
    Vec3 place;
} Holes;

/* `last` is the loop's edge from its last point to its first. */
static void add_hole(StlMesh *mesh, Holes *holes, const int *points, int count, const OddEdge *last) {
    Box box = box_empty();
    for (int k = 0; k < count; k++)
        box_add(&box, mesh->points.at[points[k]]);
    double width = box_diagonal(&box);
    if (count == 3 || (count <= MOST_HOLE_EDGES && width <= WIDEST_HOLE * mesh->size))
        holes->area += fill_hole(mesh, points, count, last->ends[1] == points[0]);
    else
        holes->area = INFINITY;
    if (width > holes->width)
        *holes =
            (Holes){holes->count,
                    holes->area,
                    width,
                    count,
                    last->count,
                    vec_scale(vec_add(mesh->points.at[last->ends[0]], mesh->points.at[last->ends[1]]), 0.5)};
    holes->count++;
}

/* An even number of the border's edges meet at each point, so a walk along it always comes back to a point
 * that it has passed, which closes a loop. */
static Holes fill_holes(Stitcher *stitcher) {
    StlMesh *mesh = stitcher->mesh;
    OddEdge *edges = stitcher->border.at;
    int end_count = 2 * (int)stitcher->border.count;
    /* Lists of the edges' ends at each point, and places on the path, all counted from 1. */
    int *first = NEW(int, mesh->points.count), *later = NEW(int, end_count),
        *depth = NEW(int, mesh->points.count);
    bool *walked = NEW(bool, stitcher->border.count);
    for (int end = 0; end < end_count; end++) {
        later[end] = first[edges[end / 2].ends[end % 2]];
        first[edges[end / 2].ends[end % 2]] = end + 1;
    }
    Holes holes = {0};
    IntList path = {0};
    for (size_t e = 0; e < stitcher->border.count; e++) {
        int point = edges[e].ends[0];
        for (path.count = 0; first[point];) {
            int end = first[point] - 1;
            first[point] = later[end];
            if (walked[end / 2])
                continue;
            walked[end / 2] = true;
            LIST_PUSH(path, point);
            depth[point] = (int)path.count;
            point = edges[end / 2].ends[!(end % 2)];
            int start = depth[point] - 1;
            if (start >= 0)
                add_hole(mesh, &holes, path.at + start, (int)path.count - start, &edges[end / 2]);
            while (start >= 0 && path.count > (size_t)start)
                depth[path.at[--path.count]] = 0;
        }
    }
    LIST_FREE(path);
    free(walked);
    free(depth);
    free(later);
    free(first);
    return holes;
}

static bool close_holes(Stitcher *stitcher, Error *error) {
    StlMesh *mesh = stitcher->mesh;
    double area = 0;
    Vec3 largest = {0};
    for (int t = 0; t < mesh_triangle_count(mesh); t++) {
        area += vec_norm(mesh_area(mesh, t));
        largest = vec_norm(mesh_area(mesh, t)) > vec_norm(largest) ? mesh_area(mesh, t) : largest;
    }
    bool flat = true;
    for (size_t h = 0; flat && h < mesh->corners.count; h++)
        flat = fabs(vec_dot(vec_sub(mesh_corner(mesh, (int)h), mesh_corner(mesh, 0)), largest)) <=
               WIDEST_CRACK * mesh->size * vec_norm(largest);
    Holes holes = fill_holes(stitcher);
    PointText place = mesh_place(mesh, holes.place);
    if (mesh->ends_early)
        return FAIL(error, "%s is truncated: it ends early, and its surface is open near %s", mesh->name,
                    place.text);
    if (flat)
        return FAIL(error, "%s is flat: all its triangles lie in one plane; give it a thickness", mesh->name);
    if (!(holes.area <= LARGEST_HOLE_AREA * area) && holes.triangles > 1)
        return FAIL(error,
                    "%s bounds no solid: %d triangles meet at an edge near %s; remove the inner wall or fin",
                    mesh->name, holes.triangles, place.text);
    if (!(holes.area <= LARGEST_HOLE_AREA * area))
        return FAIL(
            error,
            "%s is not closed: it has %ld hole%s, too much to fill safely; the widest has %d edges, is "
            "%.3g mm across and passes %s",
            mesh->name, holes.count, plural(holes.count), holes.edges, holes.width, place.text);
    long strays = -stitcher->cancelled; /* a loose triangle is its own hole, and cancels with its fill */
    find_border(stitcher);
    strays += stitcher->cancelled;
    if (strays)
        mesh_note(mesh, "%s: dropped %ld loose triangle%s", mesh->name, strays, plural(strays));
    if (holes.count > strays)
        mesh_note(mesh, "%s: filled %ld small hole%s, at most %.3g mm across, near %s", mesh->name,
                  holes.count - strays, plural(holes.count - strays), holes.width, place.text);
    return !stitcher->border.count ||
           FAIL(error, "%s is not closed, and cannot be mended near %s", mesh->name,
                mesh_place(mesh, mesh->points.at[stitcher->border.at->ends[0]]).text);
}

bool mesh_stitch(StlMesh *mesh, Error *error) {
    Stitcher stitcher = {.mesh = mesh};
    find_border(&stitcher);
    close_cracks(&stitcher);
    long repeated = stitcher.repeated, cancelled = stitcher.cancelled;
    mesh->lost_walls = cancelled > 0;
    bool ok = !stitcher.border.count || close_holes(&stitcher, error);
    if (ok && repeated)
        mesh_note(mesh, "%s: dropped %ld repeated triangle%s", mesh->name, repeated, plural(repeated));
    if (ok && cancelled)
        mesh_note(mesh, "%s: dropped %ld pair%s of triangles that lie back to back", mesh->name, cancelled,
                  plural(cancelled));
    if (ok && stitcher.welded + stitcher.split)
        mesh_note(mesh,
                  "%s: closed cracks of up to %.2g mm, by joining %ld point%s to others and %ld to edges",
                  mesh->name, stitcher.widest, stitcher.welded, plural(stitcher.welded), stitcher.split);
    LIST_FREE(stitcher.border);
    return ok;
}
