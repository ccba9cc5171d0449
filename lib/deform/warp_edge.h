/* The curves of an edge after a map: in space, and on the surfaces of its faces. */
#ifndef DEFORM_WARP_EDGE_H
#define DEFORM_WARP_EDGE_H

#include "base/map.h"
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
} EdgeWarp;

bool warp_edge(EdgeWarp *warp, const Edge *edge, Error *error);
/* The curve of a use in the window of its face, within `tolerance` of the window's size. The caller frees it,
 * also on failure. */
bool warp_pcurve(const EdgeWarp *edges, const FaceWarp *face, const Use *use, double tolerance, Curve *pcurve,
                 Error *error);
void edge_warp_free(EdgeWarp *warp);

#endif
