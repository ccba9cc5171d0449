/* Parts of the faces and edges of a B-rep, and the vertices and edges that are added to bound them.
 *
 * New vertices and edges have negative ids here: number k is -1 - k. */
#ifndef WARP_SUBFACE_H
#define WARP_SUBFACE_H

#include "base/map.h"
#include "base/memory.h"
#include "warp/turning.h"

typedef struct {
    double t;
    int vertex;
} SplitVertex;

/* Inside one edge, with rising parameters. */
typedef LIST(SplitVertex) SplitVertices;

/* A new edge across a face, along an isoparametric curve. It runs forward for the subface below it. */
typedef struct {
    int face;
    Edge edge;
    EdgeCurve curve;
    Curve pcurve;
} IsoEdge;

/* Empty when zeroed. */
typedef struct {
    LIST(Vec3) vertices;
    LIST(IsoEdge *) edges;
    Map list_of_edge;
    LIST(SplitVertices) lists;
} Splits;

/* A part of an edge in a loop. */
typedef struct {
    int parent; /* of the whole face, or the id of a new edge */
    bool forward;
    SplitVertex ends[2]; /* in the order of the edge */
    int segment;         /* after subface_update: how many split points of the edge lie before it */
} SubCoedge;

/* Its loops are as in FaceRecord. */
typedef struct {
    int face;
    Domain domain; /* the part of a spline surface that carries it */
    LIST(SubCoedge) coedges;
    IntList loop_sizes;
} Subface;

/* Adds a vertex inside an edge, and returns its id. */
int splits_add(Splits *splits, const Edge *edge, double t);
/* How many segments the split points leave of an edge, and one of them. */
int splits_segment_count(const Splits *splits, const Edge *edge);
void splits_segment(const Splits *splits, const Edge *edge, int segment, SplitVertex ends[2]);
void splits_free(Splits *splits);

/* The coedge of the whole edge that this one is part of. */
Coedge parent_coedge(const Splits *splits, const Face *face, const SubCoedge *coedge);

/* All of a face. */
Subface subface_make(const Face *face);
/* Divides the coedges at the split points that were added inside them. */
void subface_update(Subface *subface, const Splits *splits, const Face *face);
void subface_free(Subface *subface);

#endif
