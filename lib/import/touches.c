/* The tree of the triangles' boxes is traversed against itself. CAD systems write fans and strips of long
 * triangles, whose boxes all meet. So two nodes are also passed over if all their triangles share a point
 * whose fan does not overlap itself, or if their oriented bounding boxes are apart. */
#include "import/touches.h"

#include "import/contact.h"

/* Within one shell the points are taken as they are, to this share of the mesh's tolerance. */
#define OWN_TOLERANCE 1e-2

enum { NONE = -1 };
/* A node is crowded if its triangles' boxes cover its own about this many times. */
enum { CROWDED = 8, FEWEST_TO_ORIENT = 4 };

typedef struct {
    Vec3 axes[3];
    Box range; /* along the axes */
} OrientedBox;

typedef struct {
    Touches *result;
    const StlMesh *mesh;
    const BoxNode *nodes;
    int *degrees; /* by point; 0 unless its fan is simple, that is, does not overlap itself */
    int *hubs;    /* by node: a point with a simple fan that all its triangles have, or NONE */
    Map oriented_of_node;
    LIST(OrientedBox) oriented;
    bool done;
} TouchSearch;

static uint64_t pair_key(int a, int b) {
    return (uint64_t)(a < b ? a : b) << 32 | (uint64_t)(a < b ? b : a);
}

static void add_touch(TouchSearch *search, Touch touch) {
    Touches *result = search->result;
    int *index = map_at(&result->pairs, pair_key(touch.shells[0], touch.shells[1]));
    if (*index < 0) {
        *index = (int)result->list.count;
        LIST_PUSH(result->list, touch);
    } else if (touch.crosses && !result->list.at[*index].crosses) {
        result->list.at[*index] = touch;
    }
    search->done = touch.shells[0] == touch.shells[1];
}

static void test_triangles(TouchSearch *search, int s, int t) {
    const StlMesh *mesh = search->mesh;
    Touch touch = {.shells = {mesh->shell_of.at[s], mesh->shell_of.at[t]}};
    bool own = touch.shells[0] == touch.shells[1], twins = false;
    if (own && !mesh->twins.count)
        return;
    for (int h = 3 * s; own && h < 3 * s + 3; h++) {
        const int point = mesh->corners.at[h], *others = &mesh->corners.at[3 * t];
        if ((point == others[0] || point == others[1] || point == others[2]) && search->degrees[point])
            return;
        twins |= mesh->twins.at[h] / 3 == t;
    }
    Vec3 a[3], b[3], sum = {0};
    int common = 0;
    for (int k = 0; k < 3; k++) {
        a[k] = mesh_corner(mesh, 3 * s + k);
        b[k] = mesh_corner(mesh, 3 * t + k);
    }
    for (int k = 0; k < 3; k++)
        if (vec_equal(a[k], b[0]) || vec_equal(a[k], b[1]) || vec_equal(a[k], b[2])) {
            sum = vec_add(sum, a[k]);
            common++;
        }
    double tolerance = mesh->tolerance * (own ? OWN_TOLERANCE : 1);
    int first = triangle_contact(a, b, tolerance, &touch.place);
    int second = first == CROSSING ? APART : triangle_contact(b, a, tolerance, &touch.place);
    touch.crosses = first == CROSSING || second == CROSSING;
    if (common >= 2 && !twins && !first && !second)
        touch.place = vec_scale(sum, 1.0 / common);
    else if (!first && !second)
        return;
    add_touch(search, touch);
}

/* The degree of the half-edge's point if, seen along some normal, its fan goes round once and never back. */
static int simple_fan_degree(const StlMesh *mesh, int start) {
    Vec3 centre = mesh_corner(mesh, start), normal = {0};
    int degree = 0, passes = 0, half = start;
    do {
        Vec3 a = vec_sub(mesh_corner(mesh, next_half(half)), centre),
             b = vec_sub(mesh_corner(mesh, previous_half(half)), centre);
        normal = vec_step(normal, 1 / sqrt(vec_dot(a, a) * vec_dot(b, b)), vec_cross(a, b));
        degree++;
    } while ((half = mesh_turn(mesh, half)) != start);
    Vec3 across = vec_square_to(normal);
    do {
        Vec3 a = vec_sub(mesh_corner(mesh, next_half(half)), centre),
             b = vec_sub(mesh_corner(mesh, previous_half(half)), centre);
        if (!(vec_dot(vec_cross(a, b), normal) > 0))
            return 0;
        passes += vec_dot(a, across) < 0 && vec_dot(b, across) >= 0;
    } while ((half = mesh_turn(mesh, half)) != start);
    return passes == 1 ? degree : 0;
}

static void find_hubs(TouchSearch *search, int node_count) {
    const StlMesh *mesh = search->mesh;
    bool *seen = NEW(bool, mesh->points.count);
    for (size_t h = 0; h < mesh->twins.count; h++) {
        int point = mesh->corners.at[h];
        if (!seen[point])
            search->degrees[point] = simple_fan_degree(mesh, (int)h);
        seen[point] = true;
    }
    free(seen);
    for (int n = node_count - 1; n >= 0; n--) {
        int triangle = search->nodes[n].item, *hub = &search->hubs[n];
        *hub = triangle < 0 && hub[1] == search->hubs[search->nodes[n + 1].end] ? hub[1] : NONE;
        for (int k = 0, most = 0; triangle >= 0 && k < 3; k++) {
            int point = mesh->corners.at[3 * triangle + k];
            if (search->degrees[point] > most)
                most = search->degrees[ *hub = point];
        }
    }
}

static int leaf_count(const TouchSearch *search, int node) {
    return (search->nodes[node].end - node + 1) / 2;
}

static const BoxNode *middle_leaf(const TouchSearch *search, int node) {
    const BoxNode *leaf = &search->nodes[(node + search->nodes[node].end) / 2];
    while (leaf->item < 0)
        leaf++;
    return leaf;
}

static bool is_crowded(const TouchSearch *search, int node) {
    const Box *all = &search->nodes[node].box, *one = &middle_leaf(search, node)->box;
    Vec3 whole = box_size(all), part = box_size(one);
    return CROWDED * vec_dot(whole, whole) < leaf_count(search, node) * vec_dot(part, part);
}

/* Along the longest side and the normal of one of the node's triangles. */
static OrientedBox oriented_box(TouchSearch *search, int node) {
    int *place = map_at(&search->oriented_of_node, (uint64_t)node);
    if (*place >= 0)
        return search->oriented.at[*place];
    const StlMesh *mesh = search->mesh;
    int t = middle_leaf(search, node)->item;
    Vec3 along = {0};
    for (int h = 3 * t; h < 3 * t + 3; h++) {
        Vec3 side = vec_sub(mesh_corner(mesh, next_half(h)), mesh_corner(mesh, h));
        along = vec_dot(side, side) > vec_dot(along, along) ? side : along;
    }
    Vec3 across = vec_cross(mesh_area(mesh, t), along);
    along = vec_unit(along);
    across = vec_unit(vec_norm(across) > 0 ? across : vec_square_to(along));
    OrientedBox box = {{along, across, vec_cross(along, across)}, box_empty()};
    for (const BoxNode *leaf = &search->nodes[node]; leaf < &search->nodes[search->nodes[node].end]; leaf++)
        for (int k = 0; leaf->item >= 0 && k < 3; k++) {
            Vec3 p = mesh_corner(mesh, 3 * leaf->item + k);
            box_add(&box.range, vec3(vec_dot(p, along), vec_dot(p, across), vec_dot(p, box.axes[2])));
        }
    box_pad(&box.range, mesh->tolerance);
    *place = (int)search->oriented.count;
    LIST_PUSH(search->oriented, box);
    return box;
}

/* Whether one of a's axes is a separating axis. */
static bool separates(const OrientedBox *a, const OrientedBox *b) {
    for (int i = 0; i < 3; i++) {
        double low = 0, high = 0;
        for (int k = 0; k < 3; k++) {
            double cosine = vec_dot(a->axes[i], b->axes[k]);
            low += cosine * (cosine > 0 ? b->range.low : b->range.high).at[k];
            high += cosine * (cosine > 0 ? b->range.high : b->range.low).at[k];
        }
        if (low > a->range.high.at[i] || high < a->range.low.at[i])
            return true;
    }
    return false;
}

static void search_pair(TouchSearch *search, int a, int b) {
    const BoxNode *nodes = search->nodes;
    if (!boxes_meet(&nodes[a].box, &nodes[b].box) || search->done ||
        (search->hubs[a] != NONE && search->hubs[a] == search->hubs[b]))
        return;
    int large = leaf_count(search, a) >= leaf_count(search, b) ? a : b, small = a + b - large;
    if (nodes[large].item >= 0) {
        test_triangles(search, nodes[a].item, nodes[b].item);
        return;
    }
    if (leaf_count(search, large) >= FEWEST_TO_ORIENT && (is_crowded(search, a) || is_crowded(search, b))) {
        OrientedBox first = oriented_box(search, a), second = oriented_box(search, b);
        if (separates(&first, &second) || separates(&second, &first))
            return;
    }
    search_pair(search, large + 1, small);
    search_pair(search, nodes[large + 1].end, small);
}

Touches touches_find(const StlMesh *mesh) {
    Touches touches = {.mesh = mesh};
    int count = mesh_triangle_count(mesh);
    Box *boxes = NEW(Box, count);
    for (int t = 0; t < count; t++) {
        boxes[t] = box_empty();
        for (int k = 0; k < 3; k++)
            box_add(&boxes[t], mesh_corner(mesh, 3 * t + k));
        box_pad(&boxes[t], mesh->tolerance);
    }
    touches.tree = box_tree_make(boxes, sizeof *boxes, (size_t)count);
    free(boxes);
    int node_count = (int)touches.tree.nodes.count;
    TouchSearch search = {.result = &touches,
                          .mesh = mesh,
                          .nodes = touches.tree.nodes.at,
                          .degrees = NEW(int, mesh->points.count),
                          .hubs = NEW(int, node_count)};
    find_hubs(&search, node_count);
    for (int n = 0; n < node_count; n++)
        if (search.nodes[n].item < 0)
            search_pair(&search, n + 1, search.nodes[n + 1].end);
    map_free(&search.oriented_of_node);
    LIST_FREE(search.oriented);
    free(search.degrees);
    free(search.hubs);
    return touches;
}

const Touch *touches_between(const Touches *touches, int a, int b) {
    int index = map_get(&touches->pairs, pair_key(a, b));
    return index < 0 ? NULL : &touches->list.at[index];
}

void touches_free(Touches *touches) {
    box_tree_free(&touches->tree);
    LIST_FREE(touches->list);
    map_free(&touches->pairs);
}
