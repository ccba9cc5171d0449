#include "mesh/triangulation.h"

#define FLIP_MARGIN 1e-9 /* radians past pi: more than rounding, so that no flip is ever undone */

#define MOST_DISTORTION 4.0 /* up to this factor, the angles choose the diagonal */
enum { FLIPS_PER_SUSPECT = 64 };

static int new_triangle(Triangulation *mesh) {
    LIST_RESERVE(mesh->halves, mesh->halves.count + 3);
    mesh->halves.count += 3;
    return (int)(mesh->halves.count / 3) - 1;
}

/* Also makes the twins point back. */
static void set_triangle(Triangulation *mesh, int triangle, Half a, Half b, Half c) {
    const Half halves[3] = {a, b, c};
    for (int k = 0; k < 3; k++) {
        int half = 3 * triangle + k;
        mesh->halves.at[half] = halves[k];
        mesh->nodes.at[halves[k].node].half = half;
        if (halves[k].twin >= 0)
            mesh->halves.at[halves[k].twin].twin = half;
    }
    LIST_PUSH(mesh->changed, triangle);
}

void triangulation_add(Triangulation *mesh, int a, int b, int c) {
    set_triangle(mesh, new_triangle(mesh), (Half){a, -1}, (Half){b, -1}, (Half){c, -1});
}

/* Joins the node to a ring of halves, with the given triangles. */
static void make_fan(Triangulation *mesh, int node, const Half *ring, const int *triangles, int count) {
    for (int k = 0; k < count; k++) {
        int after = (k + 1) % count, before = (k + count - 1) % count;
        set_triangle(mesh, triangles[k], ring[k], (Half){ring[after].node, 3 * triangles[after] + 2},
                     (Half){node, 3 * triangles[before] + 1});
        LIST_PUSH(mesh->suspects, 3 * triangles[k]);
    }
}

void triangulation_split_triangle(Triangulation *mesh, int triangle, int node) {
    int second = new_triangle(mesh), third = new_triangle(mesh);
    const Half *old = mesh->halves.at + 3 * (size_t)triangle;
    make_fan(mesh, node, (Half[]){old[0], old[1], old[2]}, (int[]){triangle, second, third}, 3);
}

/* The four halves round an inner edge from a to b, anticlockwise: b c, c a, a d and d b. */
static void ring_of(const Triangulation *mesh, int half, Half ring[4]) {
    const Half *halves = mesh->halves.at;
    ring[0] = halves[half_next(half)];
    ring[1] = halves[half_previous(half)];
    ring[2] = halves[half_next(halves[half].twin)];
    ring[3] = halves[half_previous(halves[half].twin)];
}

void triangulation_split_edge(Triangulation *mesh, int half, int node) {
    Half ring[4];
    ring_of(mesh, half, ring);
    int other = mesh->halves.at[half].twin / 3, third = new_triangle(mesh), fourth = new_triangle(mesh);
    make_fan(mesh, node, ring, (int[]){half / 3, other, third, fourth}, 4);
}

bool triangulation_flip(Triangulation *mesh, int half) {
    Half ring[4];
    ring_of(mesh, half, ring);
    const Node *nodes = mesh->nodes.at;
    for (int k = 0; k < 4; k++)
        if (orientation(&nodes[ring[k].node], &nodes[ring[(k + 1) % 4].node],
                        &nodes[ring[(k + 2) % 4].node]) <= 0)
            return false;
    int one = half / 3, other = mesh->halves.at[half].twin / 3;
    set_triangle(mesh, one, ring[1], ring[2], (Half){ring[3].node, 3 * other + 2});
    set_triangle(mesh, other, ring[3], ring[0], (Half){ring[1].node, 3 * one + 2});
    return true;
}

static double space_area(const Node *a, const Node *b, const Node *c) {
    return vec_norm(vec_cross(vec_sub(b->point.p, a->point.p), vec_sub(c->point.p, a->point.p)));
}

/* The factor by which the triangles a b c and b a d share their area otherwise in the plane than in space. It
 * is large if the corners of one are nearly on a line in (u, v): that triangle spans the line's bend, and no
 * piece of the surface. */
static double distortion(const Node *a, const Node *b, const Node *c, const Node *d) {
    double one = fabs((double)plane_area(a, b, c)) * space_area(b, a, d) + 1e-150;
    double other = fabs((double)plane_area(b, a, d)) * space_area(a, b, c) + 1e-150;
    return one > other ? one / other : other / one;
}

/* Whether the angles at c and d add up to more than pi, so that the sine of the sum is negative. */
static bool is_obtuse(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
    Vec3 ca = vec_sub(a, c), cb = vec_sub(b, c), da = vec_sub(a, d), db = vec_sub(b, d);
    double cos_c = vec_dot(ca, cb), cos_d = vec_dot(da, db);
    if (cos_c >= 0 && cos_d >= 0)
        return false;
    double sine = cos_c * vec_norm(vec_cross(da, db)) + cos_d * vec_norm(vec_cross(ca, cb));
    return sine < -FLIP_MARGIN * sqrt(vec_dot(ca, ca) * vec_dot(cb, cb) * vec_dot(da, da) * vec_dot(db, db));
}

/* On a plane nothing is distorted, and this is Delaunay's rule. */
static bool is_worse_diagonal(const Triangulation *mesh, int half) {
    const Node *a = half_node(mesh, half), *b = half_node(mesh, half_next(half));
    const Node *c = half_node(mesh, half_previous(half));
    const Node *d = half_node(mesh, half_previous(mesh->halves.at[half].twin));
    if (mesh->keep_apart && c->next >= 0 && d->next >= 0)
        return false;
    bool obtuse = is_obtuse(a->point.p, b->point.p, c->point.p, d->point.p);
    double now = distortion(a, b, c, d);
    if (!obtuse && now <= MOST_DISTORTION)
        return false;
    double then = distortion(c, d, b, a);
    return then <= MOST_DISTORTION || 1.01 * then < now;
}

/* On a curved face, flips could go round in a circle, so their number is bounded. */
void triangulation_improve(Triangulation *mesh) {
    for (size_t left = FLIPS_PER_SUSPECT * mesh->suspects.count + mesh->halves.count;
         mesh->suspects.count && left;) {
        int half = mesh->suspects.at[--mesh->suspects.count], twin = mesh->halves.at[half].twin;
        if (twin < 0 || !is_worse_diagonal(mesh, half) || !triangulation_flip(mesh, half))
            continue;
        left--;
        for (int k = 0; k < 2; k++) {
            LIST_PUSH(mesh->suspects, half / 3 * 3 + k);
            LIST_PUSH(mesh->suspects, twin / 3 * 3 + k);
        }
    }
    mesh->suspects.count = 0;
}

void triangulation_free(Triangulation *mesh) {
    LIST_FREE(mesh->nodes);
    LIST_FREE(mesh->halves);
    LIST_FREE(mesh->suspects);
    LIST_FREE(mesh->changed);
}
