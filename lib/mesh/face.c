/* The loops are filled with triangles in the face's chart. Then a triangle that lies too far from the surface
 * has its longest inner edge halved, and flips restore the shape of its neighbours, until all are close
 * enough. */
#include "mesh/face.h"

#include "mesh/polygon.h"
#include "mesh/sag.h"

enum { MOST_NODES = 2000000 }; /* of one face; they take about 400 MB */
#define LEAST_HEIGHT 0.1       /* of a triangle on the border, in lengths of its segment */
#define SHORTEST_SPLIT 0.1     /* of the tolerance; a shorter edge cannot be what makes a triangle sag */

typedef LIST(Vec3) PointList;

/* Adds nodes on the surface, and lists the points of the edges that they stand for. Returns the largest
 * distance between the two. */
static double add_loop(Triangulation *mesh, Divisions *divisions, const Chart *chart, const Coedge *coedges,
                       int count, PointList *border) {
    int first = (int)mesh->nodes.count;
    double gap = 0;
    for (const Coedge *coedge = coedges; coedge < coedges + count; coedge++) {
        const Division *division = division_of(divisions, chart->face, coedge);
        for (int k = 0; k < division->count; k++) {
            double t = division_cut(division, coedge, k), uv[2];
            chart_place(chart, coedge, t, uv);
            MeshNode node = chart_node(chart, uv);
            node.next = (int)mesh->nodes.count + 1;
            Vec3 point = vec_add(edge_curve_point(coedge->edge->curve, t, NULL),
                                 vec_sub(coedge->edge->shift, chart->face->shift));
            gap = fmax(gap, vec_distance(point, node.point.p));
            LIST_PUSH(mesh->nodes, node);
            LIST_PUSH(*border, point);
        }
    }
    mesh->nodes.at[mesh->nodes.count - 1].next = first;
    return gap;
}

/* Stretches the face's box in the chart over the plane, mirrored if that makes the outer loop anticlockwise.
 */
static void lay_flat(Triangulation *mesh, bool same_sense) {
    MeshNode *nodes = mesh->nodes.at;
    Box box = box_empty();
    for (size_t i = 0; i < mesh->nodes.count; i++)
        box_add(&box, vec3(nodes[i].point.uv[0], nodes[i].point.uv[1], 0));
    Vec3 size = box_size(&box);
    for (size_t i = 0; i < mesh->nodes.count; i++) {
        double x = (nodes[i].point.uv[0] - box.low.x) / size.x,
               y = (nodes[i].point.uv[1] - box.low.y) / size.y;
        nodes[i].x = isfinite(x) ? (int)lround(PLANE_SIZE * (same_sense ? x : 1 - x)) : 0;
        nodes[i].y = isfinite(y) ? (int)lround(PLANE_SIZE * y) : 0;
    }
}

/* Fills the loops, and leaves every triangle listed as changed. */
static bool fill_flat(Triangulation *mesh, int loop_count) {
    if (!polygon_untangle(mesh) || !polygon_fill(mesh, loop_count))
        return false;
    for (int half = 0; half < (int)mesh->halves.count; half++) {
        LIST_PUSH(mesh->suspects, half);
        LIST_PUSH(mesh->changed, half / 3);
    }
    triangulation_improve(mesh);
    return true;
}

/* Twice the area of the triangles, over the length of their border. */
static double mean_width(const Triangulation *mesh) {
    double area = 0, length = 0;
    for (int half = 0; half < (int)mesh->halves.count; half++) {
        Vec3 a = half_node(mesh, half)->point.p, side = vec_sub(half_node(mesh, half_next(half))->point.p, a);
        area += vec_norm(vec_cross(side, vec_sub(half_node(mesh, half_previous(half))->point.p, a))) / 3;
        length += mesh->halves.at[half].twin < 0 ? vec_norm(side) : 0;
    }
    return area / (length + 1e-300);
}

/* A sliver's loop may be twisted or inside out. Its sides are then joined as they lie in space. */
static bool fill(Triangulation *mesh, const Chart *chart, double chord) {
    lay_flat(mesh, chart->face->same_sense);
    if (fill_flat(mesh, chart->face->loop_count))
        return true;
    if (chart->face->loop_count > 1)
        return false;
    polygon_open_sliver(mesh);
    return fill_flat(mesh, 1) && mean_width(mesh) <= 2 * chord;
}

static void halve(Triangulation *mesh, const Chart *chart, int half) {
    const MeshNode *a = half_node(mesh, half), *b = half_node(mesh, half_next(half));
    double uv[2] = {(a->point.uv[0] + b->point.uv[0]) / 2, (a->point.uv[1] + b->point.uv[1]) / 2};
    MeshNode middle = chart_node(chart, uv);
    middle.x = (a->x + b->x) / 2;
    middle.y = (a->y + b->y) / 2;
    LIST_PUSH(mesh->nodes, middle);
    triangulation_split_edge(mesh, half, (int)mesh->nodes.count - 1);
    triangulation_improve(mesh);
}

/* Whether the grid of the plane is too coarse to hold a point inside the triangle. */
static bool is_exhausted(const Triangulation *mesh, int triangle) {
    const MeshNode *a = half_node(mesh, 3 * triangle), *b = half_node(mesh, 3 * triangle + 1),
                   *c = half_node(mesh, 3 * triangle + 2);
    int64_t length = (int64_t)abs(b->x - a->x) + abs(b->y - a->y) + abs(c->x - a->x) + abs(c->y - a->y);
    return plane_area(a, b, c) <= 2 * length;
}

/* -1 if none is longer than `least`. */
static int longest_inner_half(const Triangulation *mesh, int triangle, double least) {
    const MeshNode *nodes[3] = {half_node(mesh, 3 * triangle), half_node(mesh, 3 * triangle + 1),
                                half_node(mesh, 3 * triangle + 2)};
    Vec3 places[3];
    nodes_unroll(nodes, 3, places);
    int longest = -1;
    for (int k = 0; k < 3; k++) {
        double length = vec_distance(places[k], places[(k + 1) % 3]);
        if (mesh->halves.at[3 * triangle + k].twin >= 0 && length > least) {
            least = length;
            longest = 3 * triangle + k;
        }
    }
    return longest;
}

/* Returns false if the triangle is too far from the surface, and cannot be split. */
static bool mend(Triangulation *mesh, const Chart *chart, int triangle, double chord) {
    int half = longest_inner_half(mesh, triangle, SHORTEST_SPLIT * chord);
    Sag sag = half < 0 ? SAG_NONE : triangle_sag(mesh, triangle, chart, chord);
    if (sag == SAG_NONE || is_exhausted(mesh, triangle))
        return sag != SAG_FAR;
    halve(mesh, chart, half);
    return mesh->nodes.count < MOST_NODES;
}

/* Goes round the triangles until none has changed since it was last found close. */
static bool refine(Triangulation *mesh, const Chart *chart, double chord) {
    LIST(bool) due = {0};
    bool ok = true;
    while (ok && mesh->changed.count) {
        size_t count = mesh->halves.count / 3;
        LIST_RESERVE(due, count);
        memset(due.at, 0, count * sizeof *due.at);
        for (size_t k = 0; k < mesh->changed.count; k++)
            due.at[mesh->changed.at[k]] = true;
        mesh->changed.count = 0;
        for (size_t triangle = 0, seen = 0; ok && triangle < count; triangle++) {
            for (; seen < mesh->changed.count; seen++) /* these wait for the next round */
                if ((size_t)mesh->changed.at[seen] < count)
                    due.at[mesh->changed.at[seen]] = false;
            ok = !due.at[triangle] || mend(mesh, chart, (int)triangle, chord);
        }
    }
    LIST_FREE(due);
    return ok;
}

static int bridge_of(const Triangulation *mesh, int triangle) {
    for (int half = 3 * triangle; half < 3 * triangle + 3; half++)
        if (mesh->halves.at[half].twin >= 0 && half_node(mesh, half)->next >= 0 &&
            half_node(mesh, half_next(half))->next >= 0)
            return half;
    return -1;
}

/* Halves every inner edge between two nodes of the border. Flips make no new ones, but can move an old one to
 * a triangle that has been passed. */
static void part_bridges(Triangulation *mesh, const Chart *chart) {
    mesh->keep_apart = true;
    for (size_t before = 0; before != mesh->nodes.count;) {
        before = mesh->nodes.count;
        for (int triangle = 0; triangle < (int)(mesh->halves.count / 3); triangle++) {
            int half = bridge_of(mesh, triangle);
            if (half >= 0)
                halve(mesh, chart, half);
        }
    }
}

/* Moves an inner node to the mean of its neighbours, if its triangles still fit together there. */
static void centre(Triangulation *mesh, const Chart *chart, MeshNode *node) {
    double sums[4] = {0}, count = 0;
    int half = node->half;
    do {
        const MeshNode *other = half_node(mesh, half_next(half));
        sums[0] += other->point.uv[0], sums[1] += other->point.uv[1], sums[2] += other->x,
            sums[3] += other->y;
        count++;
    } while ((half = half_turn(mesh, half)) != node->half);
    MeshNode moved = chart_node(chart, (double[]){sums[0] / count, sums[1] / count});
    moved.x = (int)(sums[2] / count);
    moved.y = (int)(sums[3] / count);
    moved.half = half;
    do {
        if (orientation(&moved, half_node(mesh, half_next(half)), half_node(mesh, half_previous(half))) <= 0)
            return;
    } while ((half = half_turn(mesh, half)) != node->half);
    *node = moved;
    do {
        LIST_PUSH(mesh->changed, half / 3);
    } while ((half = half_turn(mesh, half)) != node->half);
}

/* A segment is not quite the same line in the chart as in space, so a node near it can lie on its wrong side.
 */
static void clear_border(Triangulation *mesh, const Chart *chart) {
    for (int half = 0; half < (int)mesh->halves.count; half++) {
        MeshNode *apex = half_node(mesh, half_previous(half));
        if (mesh->halves.at[half].twin >= 0 || apex->next >= 0)
            continue;
        Vec3 a = half_node(mesh, half)->point.p, side = vec_sub(half_node(mesh, half_next(half))->point.p, a);
        double area = vec_dot(vec_cross(side, vec_sub(apex->point.p, a)), apex->point.normal);
        if (area < LEAST_HEIGHT * vec_dot(side, side))
            centre(mesh, chart, apex);
    }
}

/* Adds the inner nodes of a curved face. */
static bool shape(Triangulation *mesh, const Chart *chart, double chord, bool keep_apart) {
    if (!refine(mesh, chart, chord))
        return false;
    if (keep_apart)
        part_bridges(mesh, chart);
    clear_border(mesh, chart);
    return refine(mesh, chart, chord);
}

/* Returns what is wrong, or NULL. */
static const char *build(Triangulation *mesh, Divisions *divisions, const Chart *chart, bool keep_apart,
                         PointList *border) {
    static const char TOO_MANY[] = "it needs over two million points; widen the chord tolerance";
    const Coedge *coedges = chart->face->coedges;
    for (int loop = 0; loop < chart->face->loop_count; coedges += chart->face->loop_sizes[loop++]) {
        if (add_loop(mesh, divisions, chart, coedges, chart->face->loop_sizes[loop], border) >
            divisions->chord + divisions->gap)
            return "its edges do not lie on its surface";
        if (mesh->nodes.count >= MOST_NODES)
            return TOO_MANY;
    }
    if (!fill(mesh, chart, divisions->chord))
        return "its loops cross, or bound no region";
    if (chart->face->surface->type == SURFACE_PLANE || shape(mesh, chart, divisions->chord, keep_apart))
        return NULL;
    return mesh->nodes.count >= MOST_NODES ? TOO_MANY : "its surface is too uneven for the chord tolerance";
}

/* The border moves onto the edges only at the end, since no splitting could close the gap between them. */
bool mesh_face(Triangulation *mesh, Divisions *divisions, const Face *face, bool keep_apart, Error *error) {
    mesh->nodes.count = mesh->halves.count = mesh->changed.count = 0;
    mesh->keep_apart = false;
    PointList border = {0};
    Chart chart = chart_make(face);
    const char *fault = build(mesh, divisions, &chart, keep_apart, &border);
    for (size_t k = 0; k < border.count; k++)
        mesh->nodes.at[k].point.p = border.at[k];
    LIST_FREE(border);
    Vec3 near = face_first_point(face);
    return !fault || FAIL(error, "cannot mesh face %d at (%.6g, %.6g, %.6g): %s", face->id, near.x, near.y,
                          near.z, fault);
}
