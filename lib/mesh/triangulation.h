/* Triangles over a plane domain whose nodes also have a place in space.
 *
 * Whether triangles fit together is decided in the plane, exactly, on integers. Their shape is judged in
 * (u, v), with lengths as the surface has them. So rounding can cost quality, but never validity. */
#ifndef MESH_TRIANGULATION_H
#define MESH_TRIANGULATION_H

#include <stdbool.h>
#include <stdint.h>

#include "base/memory.h"
#include "base/vec.h"

/* Nodes lie between 0 and this, which leaves room in 64 bits for products with a triangle round them all. */
enum { PLANE_SIZE = 1 << 28 };

typedef struct {
    Vec3 p, normal; /* the unit normal points out of the body */
    double uv[2];   /* in the face's chart, which on a wall is (u, v) */
} MeshPoint;

typedef struct {
    int x, y;
    int next; /* along its loop, which has the domain on its left; -1 for an inner node */
    int half; /* one that starts here */
    MeshPoint point;
    double metric[3]; /* S_u . S_u, S_u . S_v and S_v . S_v */
} MeshNode;

/* Triangle t has the half-edges (halves) 3 t, 3 t + 1 and 3 t + 2, anticlockwise. */
typedef struct {
    int node; /* where it starts */
    int twin; /* -1 on the border */
} HalfEdge;

/* Empty when zeroed. */
typedef struct {
    LIST(MeshNode) nodes;
    LIST(HalfEdge) halves;
    IntList suspects; /* halves that may be the worse diagonal of their two triangles */
    IntList changed;  /* triangles as they are made or remade; the user empties it */
    bool keep_apart;  /* no flip may join two nodes of the border */
} Triangulation;

static inline int half_next(int half) {
    return half % 3 == 2 ? half - 2 : half + 1;
}
static inline int half_previous(int half) {
    return half % 3 ? half - 1 : half + 2;
}
/* The next half that starts at the same node, anticlockwise; -1 at the border. */
static inline int half_turn(const Triangulation *mesh, int half) {
    return mesh->halves.at[half_previous(half)].twin;
}
static inline MeshNode *half_node(const Triangulation *mesh, int half) {
    return &mesh->nodes.at[mesh->halves.at[half].node];
}
/* Twice the area in the plane, positive if c lies to the left of the line from a to b. */
static inline int64_t plane_area(const MeshNode *a, const MeshNode *b, const MeshNode *c) {
    return (int64_t)(b->x - a->x) * (c->y - a->y) - (int64_t)(b->y - a->y) * (c->x - a->x);
}
static inline int orientation(const MeshNode *a, const MeshNode *b, const MeshNode *c) {
    int64_t area = plane_area(a, b, c);
    return (area > 0) - (area < 0);
}

/* Lays nodes out in (u, v), stretched by the mean of their metrics. Their places in space would not do:
 * across a sharp bend, points that are far apart on the surface are near. */
void nodes_unroll(const MeshNode *const *nodes, int count, Vec3 *places);

/* Adds a triangle that has no neighbours. */
void triangulation_add(Triangulation *mesh, int a, int b, int c);
/* These put a node inside a triangle, or on an inner edge, and leave suspects. */
void triangulation_split_triangle(Triangulation *mesh, int triangle, int node);
void triangulation_split_edge(Triangulation *mesh, int half, int node);
/* Changes an inner edge for the other diagonal, if the two triangles form a convex quadrilateral. */
bool triangulation_flip(Triangulation *mesh, int half);
/* Lawson's algorithm: flips suspects until none is left that faces two angles of more than pi together. */
void triangulation_improve(Triangulation *mesh);
void triangulation_free(Triangulation *mesh);

#endif
