/* Built from the top down, by halving the longest side of the box around the centres. */
#include "base/box_tree.h"

/* Past this depth, boxes are parted by their number, which bounds the recursion for any input. */
enum { DEEPEST_BY_PLACE = 60 };

static Vec3 centre_of(const BoxNode *leaf) {
    return box_centre(&leaf->box);
}

/* Moves the leaves of the lower half to the front, and returns how many they are. */
static size_t partition(BoxNode *leaves, size_t count) {
    Box centres = box_empty();
    for (size_t k = 0; k < count; k++)
        box_add(&centres, centre_of(&leaves[k]));
    Vec3 size = box_size(&centres);
    int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    size_t lower = 0;
    for (size_t k = 0; k < count; k++)
        if (centre_of(&leaves[k]).at[axis] < centres.low.at[axis] + size.at[axis] / 2) {
            BoxNode other = leaves[lower];
            leaves[lower++] = leaves[k];
            leaves[k] = other;
        }
    return lower;
}

static void build(BoxTree *tree, BoxNode *leaves, size_t count, int depth) {
    size_t index = tree->nodes.count;
    LIST_PUSH(tree->nodes, count == 1 ? *leaves : (BoxNode){.item = -1});
    if (count > 1) {
        size_t lower = depth < DEEPEST_BY_PLACE ? partition(leaves, count) : 0;
        lower = lower > 0 && lower < count ? lower : count / 2;
        build(tree, leaves, lower, depth + 1);
        build(tree, leaves + lower, count - lower, depth + 1);
        BoxNode *node = &tree->nodes.at[index];
        node->box = node[1].box;
        box_merge(&node->box, &tree->nodes.at[node[1].end].box);
    }
    tree->nodes.at[index].end = (int)tree->nodes.count;
}

BoxTree box_tree_make(const Box *first, size_t stride, size_t count) {
    BoxTree tree = {0};
    BoxNode *leaves = NEW(BoxNode, count);
    for (size_t k = 0; k < count; k++)
        leaves[k] = (BoxNode){*(const Box *)((const char *)first + k * stride), (int)k, 0};
    if (count)
        build(&tree, leaves, count, 0);
    free(leaves);
    return tree;
}

void box_tree_find(const BoxTree *tree, const Box *box, IntList *found) {
    for (size_t k = 0; k < tree->nodes.count;) {
        const BoxNode *node = &tree->nodes.at[k];
        bool meets = boxes_meet(&node->box, box);
        if (meets && node->item >= 0)
            LIST_PUSH(*found, node->item);
        k = meets ? k + 1 : (size_t)node->end;
    }
}

static double square_distance(const BoxNode *node, Vec3 p) {
    Vec3 apart = vec_sub(p, box_nearest(&node->box, p));
    return vec_dot(apart, apart);
}

void box_tree_nearest(const BoxTree *tree, Vec3 p, const double *reach,
                      void (*visit)(void *context, int item), void *context) {
    struct {
        const BoxNode *node;
        double square;
    } stack[DEEPEST_BY_PLACE + 34]; /* a node for each level; past that depth, 32 halvings part any count */
    stack[0].node = tree->nodes.at, stack[0].square = 0;
    for (int count = tree->nodes.count > 0; count > 0 && *reach >= 0;) {
        const BoxNode *node = stack[--count].node;
        if (stack[count].square > *reach * *reach)
            continue;
        if (node->item >= 0) {
            visit(context, node->item);
            continue;
        }
        const BoxNode *children[2] = {node + 1, &tree->nodes.at[node[1].end]};
        double squares[2] = {square_distance(children[0], p), square_distance(children[1], p)};
        for (int k = 0, child = squares[1] > squares[0]; k < 2; k++, child = !child, count++)
            stack[count].node = children[child], stack[count].square = squares[child];
    }
}

void box_tree_free(BoxTree *tree) {
    LIST_FREE(tree->nodes);
}
