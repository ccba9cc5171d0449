/* The curves of an edge after a map: in space, and on the surfaces of its faces. */
#ifndef DEFORM_WARP_EDGE_H
#define DEFORM_WARP_EDGE_H

#include "base/shelf.h"
#include "deform/warp_face.h"

/* Zeroed but for the mapping and the allowed error, and reusable. */
typedef struct {
    const Mapping *mapping;
    double allowed;
    Path path; /* the result: a view that lasts until the next edge */
    double error;
    Fitting grid;
    double ends[6];
    /* By edge: lines whose image is straight but runs at an uneven pace. They stay lines, so their parameter
     * changes. */
    Map straightened;
    Shelf curves; /* by edge: a Curve, followed by its knots and points */
} EdgeWarp;

bool warp_edge(EdgeWarp *warp, const Edge *edge, Error *error);
/* The curves that a whole face has as its sides, running with them; false if an edge has none. The caller
 * frees them either way. */
bool warp_sides(const EdgeWarp *edges, const Face *face, Curve sides[4]);
/* Forgets the edges that this face was the last to use. */
void warp_release(EdgeWarp *edges, const Face *face);
/* The curve of a use in the window of its face, within `tolerance` of the window's size. The caller frees it,
 * also on failure. */
bool warp_pcurve(const EdgeWarp *edges, const FaceWarp *face, const Use *use, double tolerance, Curve *pcurve,
                 Error *error);
void edge_warp_free(EdgeWarp *warp);

#endif
