/* A constrained Delaunay triangulation by incremental insertion. The nodes go one by one into a triangle
 * round them all. Then flips make each segment of a loop an edge, and the triangles on the right of the loops
 * are dropped. */
#include "mesh/polygon.h"

/* Walks towards the node. Trying the sides in a changing order keeps the walk from going round for ever. */
static void insert(Triangulation *mesh, int index, int triangle) {
    const MeshNode *node = &mesh->nodes.at[index];
    for (uint32_t turn = 1;; turn = turn * 1664525U + 1013904223U) {
        int beyond = -1, on = -1;
        for (uint32_t k = 0; k < 3 && beyond < 0; k++) {
            int half = 3 * triangle + (int)(((turn >> 16) + k) % 3);
            int side = orientation(half_node(mesh, half), half_node(mesh, half_next(half)), node);
            beyond = side < 0 ? half : -1;
            on = side == 0 ? half : on;
        }
        if (beyond >= 0) {
            triangle = mesh->halves.at[beyond].twin / 3;
            continue;
        }
        if (on >= 0)
            triangulation_split_edge(mesh, on, index);
        else
            triangulation_split_triangle(mesh, triangle, index);
        triangulation_improve(mesh);
        mesh->changed.count = 0;
        return;
    }
}

/* From coarse to fine along the loops, so that walks are short and flips few. */
static void insert_all(Triangulation *mesh, int count) {
    int step = 1;
    while (2 * step < count)
        step *= 2;
    insert(mesh, 0, 0);
    for (; step; step /= 2)
        for (int i = step; i < count; i += 2 * step)
            insert(mesh, i, mesh->nodes.at[i - step].half / 3);
}

/* The half from a to b, or -1. Node a must not be a corner of the outer triangle. */
static int find_half(const Triangulation *mesh, int a, int b) {
    int first = mesh->nodes.at[a].half, half = first;
    while (mesh->halves.at[half_next(half)].node != b)
        if ((half = half_turn(mesh, half)) == first)
            return -1;
    return half;
}

/* An edge is queued as its two nodes, the lesser first, since flips renumber the halves. */
static void queue_edge(IntList *queue, int a, int b) {
    LIST_PUSH(*queue, a < b ? a : b);
    LIST_PUSH(*queue, a < b ? b : a);
}

static void queue_crossings(const Triangulation *mesh, const MeshNode *a, const MeshNode *b, IntList *queue) {
    int half = a->half;
    while (orientation(a, b, half_node(mesh, half_next(half))) >= 0 ||
           orientation(a, b, half_node(mesh, half_previous(half))) <= 0)
        half = half_turn(mesh, half);
    for (half = half_next(half);;) { /* runs from the right of the segment to its left */
        queue_edge(queue, mesh->halves.at[half].node, mesh->halves.at[half_next(half)].node);
        int twin = mesh->halves.at[half].twin;
        const MeshNode *apex = half_node(mesh, half_previous(twin));
        if (apex == b)
            return;
        half = orientation(a, b, apex) > 0 ? half_next(twin) : half_previous(twin);
    }
}

/* Sloan's method: of the edges that cross the segment, one can always be flipped. */
static void recover(Triangulation *mesh, int from, IntList *queue) {
    const MeshNode *nodes = mesh->nodes.at, *a = &nodes[from], *b = &nodes[a->next];
    if (find_half(mesh, from, a->next) < 0)
        queue_crossings(mesh, a, b, queue);
    while (queue->count) {
        size_t count = queue->count;
        queue->count = 0; /* what is queued again lands on what has been read */
        for (size_t k = 0; k < count; k += 2) {
            int p = queue->at[k], q = queue->at[k + 1], half = find_half(mesh, p, q);
            int c = mesh->halves.at[half_previous(half)].node;
            int d = mesh->halves.at[half_previous(mesh->halves.at[half].twin)].node;
            if (!triangulation_flip(mesh, half))
                queue_edge(queue, p, q);
            else if (orientation(a, b, &nodes[c]) * orientation(a, b, &nodes[d]) < 0)
                queue_edge(queue, c, d);
        }
        mesh->changed.count = 0;
    }
}

static bool is_segment(const Triangulation *mesh, int half) {
    return half_node(mesh, half)->next == mesh->halves.at[half_next(half)].node;
}

/* Lists the triangles that can be reached from the left of the first segment, and numbers them from 1 in
 * `places`. Fails if it meets the right of a segment, or the outer triangle. */
static bool flood(const Triangulation *mesh, int *places, IntList *inside) {
    int seed = find_half(mesh, 0, mesh->nodes.at[0].next) / 3;
    LIST_PUSH(*inside, seed);
    places[seed] = 1;
    for (size_t k = 0; k < inside->count; k++)
        for (int half = 3 * inside->at[k]; half < 3 * inside->at[k] + 3; half++) {
            int twin = mesh->halves.at[half].twin;
            if (twin < 0 || is_segment(mesh, twin))
                return false;
            if (!is_segment(mesh, half) && !places[twin / 3]) {
                LIST_PUSH(*inside, twin / 3);
                places[twin / 3] = (int)inside->count;
            }
        }
    return true;
}

static bool keep_inside(Triangulation *mesh, size_t expected) {
    int *places = NEW(int, mesh->halves.count / 3);
    IntList inside = {0};
    bool ok = flood(mesh, places, &inside) && inside.count == expected;
    size_t count = ok ? 3 * inside.count : 0;
    HalfEdge *kept = NEW(HalfEdge, count);
    for (size_t k = 0; k < count; k++) {
        int half = 3 * inside.at[k / 3] + (int)(k % 3), twin = mesh->halves.at[half].twin;
        kept[k].node = mesh->halves.at[half].node;
        kept[k].twin = is_segment(mesh, half) ? -1 : 3 * (places[twin / 3] - 1) + twin % 3;
        half_node(mesh, half)->half = (int)k;
    }
    memcpy(mesh->halves.at, kept, count * sizeof *kept);
    mesh->halves.count = count;
    free(kept);
    free(places);
    LIST_FREE(inside);
    return ok;
}

bool polygon_fill(Triangulation *mesh, int loop_count) {
    static const int CORNERS[3][2] = {{-1, -1}, {4, -1}, {-1, 4}};
    int count = (int)mesh->nodes.count;
    for (int k = 0; k < 3; k++)
        LIST_PUSH(mesh->nodes,
                  (MeshNode){.x = CORNERS[k][0] * PLANE_SIZE, .y = CORNERS[k][1] * PLANE_SIZE, .next = -1});
    MeshNode *given = memory_copy(mesh->nodes.at, (size_t)count, sizeof *given);
    for (MeshNode *node = mesh->nodes.at; node < mesh->nodes.at + count + 3;
         node++) /* meanwhile they lie flat */
        *node = (MeshNode){node->x, node->y, node->next, .point.uv = {node->x, node->y}, .metric = {1, 0, 1}};
    triangulation_add(mesh, count, count + 1, count + 2);
    insert_all(mesh, count);
    IntList queue = {0};
    for (int i = 0; i < count; i++)
        recover(mesh, i, &queue);
    bool ok = keep_inside(mesh, (size_t)count + 2 * (size_t)loop_count - 4);
    mesh->nodes.count = (size_t)count;
    for (int i = 0; i < count; i++) {
        given[i].half = mesh->nodes.at[i].half;
        mesh->nodes.at[i] = given[i];
    }
    LIST_FREE(queue);
    free(given);
    return ok;
}
