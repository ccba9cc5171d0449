/* Narrow cracks are closed before wide ones, so that small details keep their shape. */
#include "base/box_tree.h"
#include "base/segment.h"
#include "import/stitch.h"

/* Each round closes cracks that are wider by this factor. */
enum { CRACK_ROUNDS = 4, CRACK_FACTOR = 10 };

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
    int *moves =
        NEW(int, mesh->points.count); /* by point: what to add to its number to get its substitute's */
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

void stitch_close_cracks(Stitcher *stitcher) {
    for (int round = 0; round < CRACK_ROUNDS && stitcher->border.count; round++) {
        double width = WIDEST_CRACK * stitcher->mesh->size / pow(CRACK_FACTOR, CRACK_ROUNDS - 1 - round);
        double clearance = round + 1 < CRACK_ROUNDS ? WIDEST_CRACK * stitcher->mesh->size : 0;
        if (weld_border(stitcher, width))
            stitch_find_border(stitcher);
        for (int side = 0; side < 3 && stitcher->border.count && split_junctions(stitcher, width, clearance);
             side++)
            stitch_find_border(stitcher);
    }
}
