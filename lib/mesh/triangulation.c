#include "mesh/triangulation.h"

#define FLIP_MARGIN 1e-9 /* radians past pi: more than rounding, so that no flip is ever undone */

enum { FLIPS_PER_SUSPECT = 64 };

static int new_triangle(Triangulation *mesh) {
    LIST_RESERVE(mesh->halves, mesh->halves.count + 3);
    mesh->halves.count += 3;
    return (int)(mesh->halves.count / 3) - 1;
}

/* Also makes the twins point back. */
static void set_triangle(Triangulation *mesh, int triangle, HalfEdge a, HalfEdge b, HalfEdge c) {
    const HalfEdge halves[3] = {a, b, c};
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
    set_triangle(mesh, new_triangle(mesh), (HalfEdge){a, -1}, (HalfEdge){b, -1}, (HalfEdge){c, -1});
}

/* Joins the node to a ring of halves, with the given triangles. */
static void make_fan(Triangulation *mesh, int node, const HalfEdge *ring, const int *triangles, int count) {
    for (int k = 0; k < count; k++) {
        int after = (k + 1) % count, before = (k + count - 1) % count;
        set_triangle(mesh, triangles[k], ring[k], (HalfEdge){ring[after].node, 3 * triangles[after] + 2},
                     (HalfEdge){node, 3 * triangles[before] + 1});
        LIST_PUSH(mesh->suspects, 3 * triangles[k]);
    }
}

void triangulation_split_triangle(Triangulation *mesh, int triangle, int node) {
    int second = new_triangle(mesh), third = new_triangle(mesh);
    const HalfEdge *old = mesh->halves.at + 3 * (size_t)triangle;
    make_fan(mesh, node, (HalfEdge[]){old[0], old[1], old[2]}, (int[]){triangle, second, third}, 3);
}

/* The four halves round an inner edge from a to b, anticlockwise: b c, c a, a d and d b. */
static void ring_of(const Triangulation *mesh, int half, HalfEdge ring[4]) {
    const HalfEdge *halves = mesh->halves.at;
    ring[0] = halves[half_next(half)];
    ring[1] = halves[half_previous(half)];
    ring[2] = halves[half_next(halves[half].twin)];
    ring[3] = halves[half_previous(halves[half].twin)];
}

void triangulation_split_edge(Triangulation *mesh, int half, int node) {
    HalfEdge ring[4];
    ring_of(mesh, half, ring);
    int other = mesh->halves.at[half].twin / 3, third = new_triangle(mesh), fourth = new_triangle(mesh);
    make_fan(mesh, node, ring, (int[]){half / 3, other, third, fourth}, 4);
}

bool triangulation_flip(Triangulation *mesh, int half) {
    HalfEdge ring[4];
    ring_of(mesh, half, ring);
    const MeshNode *nodes = mesh->nodes.at;
    for (int k = 0; k < 4; k++)
        if (orientation(&nodes[ring[k].node], &nodes[ring[(k + 1) % 4].node],
                        &nodes[ring[(k + 2) % 4].node]) <= 0)
            return false;
    int one = half / 3, other = mesh->halves.at[half].twin / 3;
    set_triangle(mesh, one, ring[1], ring[2], (HalfEdge){ring[3].node, 3 * other + 2});
    set_triangle(mesh, other, ring[3], ring[0], (HalfEdge){ring[1].node, 3 * one + 2});
    return true;
}

void nodes_unroll(const MeshNode *const *nodes, int count, Vec3 *places) {
    double e = 1e-300, f = 0, g = 0;
    for (int k = 0; k < count; k++)
        e += nodes[k]->metric[0], f += nodes[k]->metric[1], g += nodes[k]->metric[2];
    double along = sqrt(e / count), shear = f / e, across = sqrt(fabs(g - f * shear) / count);
    for (int k = 0; k < count; k++) {
        double u = nodes[k]->point.uv[0] - nodes[0]->point.uv[0],
               v = nodes[k]->point.uv[1] - nodes[0]->point.uv[1];
        places[k] = vec3(along * (u + shear * v), across * v, 0);
    }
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

static bool is_worse_diagonal(const Triangulation *mesh, int half) {
    const MeshNode *nodes[4] = {half_node(mesh, half), half_node(mesh, half_next(half)),
                                half_node(mesh, half_previous(half)),
                                half_node(mesh, half_previous(mesh->halves.at[half].twin))};
    if (mesh->keep_apart && nodes[2]->next >= 0 && nodes[3]->next >= 0)
        return false;
    Vec3 places[4];
    nodes_unroll(nodes, 4, places);
    return is_obtuse(places[0], places[1], places[2], places[3]);
}

/* This is Delaunay's rule. Where the metric varies, flips could go round in a circle, so they are counted. */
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
