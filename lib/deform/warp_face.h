/* The surface of a face after a map. */
#ifndef DEFORM_WARP_FACE_H
#define DEFORM_WARP_FACE_H

#include "deform/hem.h"
#include "deform/mapping.h"
#include "deform/outline.h"

/* Zeroed but for the mapping and the allowed error, and reusable. */
typedef struct {
    const Mapping *mapping;
    double allowed;
    const Face *face;
    const Curve *sides;
    /* The result. A spline covers the outline's window, and is a view that lasts until the next face. Its
     * normal is the cross product of the images of S_u and S_v. */
    Support support;
    double error;
    Outline outline;
    Fitting grid;
    Hem hem;
    RealList sources; /* the samples before the map, and then their derivatives along u and v */
    LIST(bool) inside;
} FaceWarp;

/* A whole wall takes `sides` as its own, unless that is NULL. */
bool warp_face(FaceWarp *warp, const Face *face, const Curve *sides, Error *error);
void face_warp_free(FaceWarp *warp);

/* The face's surface before the map, at a point of the window, with derivatives by the window's parameters.
 */
Jet warp_source(const FaceWarp *warp, const double at[2]);
/* Sets the support and returns true if the image of a cap is a plane, or lies on the cap's own surface. The
 * grid has been sampled and masked. */
bool warp_keep_cap(FaceWarp *warp);

#endif
