/* The curves of an edge after a map: in space, and on the surfaces of its faces. */
#ifndef WARP_EDGE_H
#define WARP_EDGE_H

#include "base/blob_map.h"
#include "warp/face.h"

/* Zeroed but for the mapping and the allowed error, and reusable. The caller frees the grid. */
typedef struct {
    const Mapping *mapping;
    double allowed;
    Fitting grid;
} EdgeWarp;

typedef struct {
    EdgeCurve curve;
    double error;
    /* A line whose image is straight, but runs at an uneven pace, stays a line. Its parameter then changes.
     */
    bool straightened;
} WarpedEdge;

/* The caller frees the result's path. */
bool warp_edge(EdgeWarp *warp, const Edge *edge, WarpedEdge *result, Error *error);
/* Keeps a copy under the edge's id, for the two functions below. */
void warp_edge_shelve(BlobMap *done, int id, const WarpedEdge *edge);

/* The curves that a whole face has as its sides, running with them; false if an edge has none. The caller
 * frees them either way. */
bool warp_sides(const BlobMap *done, const Face *face, Curve sides[4]);
/* The curve of a use in the window of its face, within `tolerance` of the window's size. The caller frees it,
 * also on failure. */
bool warp_pcurve(const BlobMap *done, const FaceWarp *face, const Coedge *coedge, double tolerance,
                 Curve *pcurve, Error *error);

#endif
