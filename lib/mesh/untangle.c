/* Loops whose curves come closer than they are accurate can cross. Places in the plane decide only which
 * nodes are joined, so such loops are mended there, and stay as they are in space. */
#include "mesh/polygon.h"
#include "mesh/sweep.h"

enum {
    ROUNDS_PER_STEP = 4, /* before the step is doubled */
    STEP_BITS = 17       /* the last step is 1 / 4000 of the plane */
};

typedef struct {
    MeshNode *nodes;
    bool *tangled;
    bool found;
} Tangles;

/* For c on the line through a and b. */
static bool between(const MeshNode *a, const MeshNode *b, const MeshNode *c) {
    return (int64_t)(a->x - c->x) * (b->x - c->x) + (int64_t)(a->y - c->y) * (b->y - c->y) <= 0;
}

static bool lies_on(const MeshNode *a, const MeshNode *b, const MeshNode *c) {
    return !orientation(a, b, c) && between(a, b, c);
}

static bool segments_touch(const MeshNode *a, const MeshNode *b, const MeshNode *c, const MeshNode *d) {
    if ((c != b && lies_on(a, b, c)) || (d != a && lies_on(a, b, d)) || (a != d && lies_on(c, d, a)) ||
        (b != c && lies_on(c, d, b)))
        return true;
    return orientation(a, b, c) * orientation(a, b, d) < 0 && orientation(c, d, a) * orientation(c, d, b) < 0;
}

static void meet(void *context, int i, int j) {
    Tangles *tangles = context;
    const MeshNode *nodes = tangles->nodes;
    if (!segments_touch(&nodes[i], &nodes[nodes[i].next], &nodes[j], &nodes[nodes[j].next]))
        return;
    tangles->tangled[i] = tangles->tangled[nodes[i].next] = true;
    tangles->tangled[j] = tangles->tangled[nodes[j].next] = true;
    tangles->found = true;
}

static bool find_tangles(Tangles *tangles, size_t count) {
    Rectangle *rectangles = NEW(Rectangle, count);
    for (size_t i = 0; i < count; i++) {
        const MeshNode *a = &tangles->nodes[i], *b = &tangles->nodes[a->next];
        rectangles[i] = rectangle_between((int)i, (double[]){a->x, a->y}, (double[]){b->x, b->y}, 0);
        tangles->tangled[i] = false;
    }
    tangles->found = false;
    sweep_rectangles(rectangles, count, meet, tangles);
    free(rectangles);
    return tangles->found;
}

/* A step towards the middle of its neighbours pulls a knot straight, and two tips that overlap apart. */
static void relax(MeshNode *node, const MeshNode *before, const MeshNode *after, double step) {
    double dx = (before->x + after->x) / 2.0 - node->x, dy = (before->y + after->y) / 2.0 - node->y;
    double share = fmin(1, step / fmax(hypot(dx, dy), 1));
    node->x += (int)lround(share * dx);
    node->y += (int)lround(share * dy);
}

bool polygon_untangle(Triangulation *mesh) {
    MeshNode *nodes = mesh->nodes.at;
    Tangles tangles = {nodes, NEW(bool, mesh->nodes.count), false};
    for (int round = 0; find_tangles(&tangles, mesh->nodes.count) && round < ROUNDS_PER_STEP * STEP_BITS;
         round++)
        for (size_t i = 0; i < mesh->nodes.count; i++) {
            MeshNode *node = &nodes[nodes[i].next];
            if (tangles.tangled[nodes[i].next])
                relax(node, &nodes[i], &nodes[node->next], ldexp(1, round / ROUNDS_PER_STEP));
        }
    free(tangles.tangled);
    return !tangles.found;
}

static int farthest_from(const Triangulation *mesh, int from) {
    const MeshNode *nodes = mesh->nodes.at;
    int best = nodes[from].next;
    for (int i = best; i != from; i = nodes[i].next)
        if (vec_distance(nodes[i].point.p, nodes[from].point.p) >
            vec_distance(nodes[best].point.p, nodes[from].point.p))
            best = i;
    return best;
}

/* One side of the lens: x follows the length along the side, with a little for each node to keep them apart.
 */
static void lay_side(MeshNode *nodes, int from, int to, bool upper) {
    double length = 1e-300, along = 0;
    int count = 0, done = 0;
    for (int i = from; i != to; i = nodes[i].next, count++)
        length += vec_distance(nodes[i].point.p, nodes[nodes[i].next].point.p);
    for (int i = from; i != to; i = nodes[i].next, done++) {
        double s = 0.95 * along / length + 0.05 * done / count, bulge = s * (1 - s);
        nodes[i].x = (int)(PLANE_SIZE * (upper ? 1 - s : s));
        nodes[i].y = (int)(PLANE_SIZE * (upper ? 0.5 + bulge : 0.5 - bulge));
        along += vec_distance(nodes[i].point.p, nodes[nodes[i].next].point.p);
    }
}

void polygon_open_sliver(Triangulation *mesh) {
    int tip = farthest_from(mesh, 0), other = farthest_from(mesh, tip);
    lay_side(mesh->nodes.at, tip, other, false);
    lay_side(mesh->nodes.at, other, tip, true);
}
