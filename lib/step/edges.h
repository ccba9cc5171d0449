/* Vertices and edges as entities. */
#ifndef STEP_EDGES_H
#define STEP_EDGES_H

#include "step/net.h"

enum { REMEMBERED_STRETCHES = 4096 };

/* Zeroed, but for the first two fields. */
typedef struct {
    Part21 *file;
    Rounding rounding;
    LIST(Written) vertices; /* each VERTEX_POINT follows its point */
    double vertex_gap;      /* the largest distance between a vertex and the end of its edge, in mm */
    RefList refs;
    /* Serials of a curve, its pcurve and a surface, where the curve was found to be a stretch of a side. */
    uint64_t stretches[REMEMBERED_STRETCHES][3];
} EdgeWriter;

void edges_add_vertex(EdgeWriter *writer, const Vertex *vertex);
/* The EDGE_CURVE of a use. The row holds the points of the side along which it runs, or is empty. */
Ref edges_add(EdgeWriter *writer, const Face *face, const Use *use, int side, const Row *row);
void edges_free(EdgeWriter *writer);

#endif
