/* The curves of an edge after a map: in space, and on the surfaces of its faces. */
#ifndef WARP_EDGE_H
#define WARP_EDGE_H

#include "base/blob_map.h"
#include "warp/samples.h"

/* Zeroed but for the mapping and the allowed error, and reusable. The caller frees the grid. */
typedef struct {
    const Mapping *mapping;
    double allowed;
    Fitting grid;
} EdgeWarp;

typedef struct {
    EdgeCurve curve;
    double error;
    /* A line whose image is straight, but has an uneven speed, stays a line, with a new parameter. */
    bool straightened;
} WarpedEdge;

/* The caller frees the result's curve. */
bool warp_edge(EdgeWarp *warp, const Edge *edge, WarpedEdge *result, Error *error);

/* `done` holds a WarpedEdge under the id of each edge. These are the curves that an untrimmed face has as its
 * sides, running with them; false if an edge has none. The caller frees them either way. */
bool warp_sides(const BlobMap *done, const Face *face, Curve sides[4]);
/* The pcurve of a coedge in the window of its face, within `tolerance` of the window's size. The caller frees
 * it, also on failure. */
bool warp_pcurve(const BlobMap *done, const FaceWarp *face, const Coedge *coedge, double tolerance,
                 Curve *pcurve, Error *error);

#endif
