/* Vertices and edges as entities. An edge's curve is written with its first face, but the EDGE_CURVE only
 * with its last, when both pcurves are known. Until then, faces refer forward to it. */
#ifndef STEP_EDGES_H
#define STEP_EDGES_H

#include "step/net.h"
#include "step/pcurves.h"

/* An edge between its first face and its last. */
typedef struct {
    Ref ref; /* of the EDGE_CURVE; 0 before the first face */
    Ref curve;
    double range; /* the curve's parameter runs from 0 to this */
    SideRow row;  /* the side of the first face's net along which the edge runs, or empty */
    size_t pcurve_count;
    Ref pcurves[2];
    Ref surface, representation; /* of the first pcurve */
} OpenEdge;

/* Zeroed, but for the first two fields. */
typedef struct {
    Part21 *file;
    Rounding rounding;
    LIST(WrittenPoint) vertices; /* each VERTEX_POINT follows its point */
    double vertex_gap;           /* the largest distance between a vertex and the end of its edge, in mm */
    RefList refs;
    Pcurves pcurves;
} EdgeWriter;

void edges_add_vertex(EdgeWriter *writer, const Vertex *vertex);
/* At the first coedge, with the row filled in. */
void edges_open(EdgeWriter *writer, OpenEdge *open, const Edge *edge);
/* At each coedge. The side is that of pcurve_side, and the surface is that of the face. */
void edges_add_pcurve(EdgeWriter *writer, OpenEdge *open, const Face *face, const Coedge *coedge, int side,
                      Ref surface);
/* After the last coedge. Leaves `open` ready for another edge. */
void edges_close(EdgeWriter *writer, OpenEdge *open, const Edge *edge);
void edges_free(EdgeWriter *writer);

#endif
