/* What is left of the border after the cracks falls into loops, each around a hole. */
#include "import/stitch.h"

/* A hole is filled if it is one triangle, or at most this share of the mesh's size across. */
#define WIDEST_HOLE 0.02
/* Of all holes together, as a share of the mesh's area. */
#define LARGEST_HOLE_AREA 1e-3
enum { MOST_HOLE_EDGES = 32 };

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

bool stitch_close_holes(Stitcher *stitcher, Error *error) {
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
    stitch_find_border(stitcher);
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
