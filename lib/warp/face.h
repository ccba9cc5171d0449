/* The surface of a face after a map. */
#ifndef WARP_FACE_H
#define WARP_FACE_H

#include "spline/boundary.h"
#include "warp/mapping.h"
#include "warp/outline.h"

/* Zeroed but for the mapping and the errors allowed to it and its hem, and reusable. */
typedef struct {
    const Mapping *mapping;
    double allowed;
    const Face *face;
    const Curve *sides;
    /* The result. A spline covers the outline's window, and is a view that lasts until the next face. Its
     * normal is the cross product of the images of S_u and S_v. */
    FaceSurface surface;
    double error;
    Outline outline;
    Fitting grid;
    BoundaryRows boundary;
    RealList sources;
    LIST(bool) inside;
    LIST(PointConstraint) constraints;
} FaceWarp;

/* A whole wall takes `sides` as its own, unless that is NULL. */
bool warp_face(FaceWarp *warp, const Face *face, const Curve *sides, Error *error);
void face_warp_free(FaceWarp *warp);

/* What follows is shared by the files that do this work. */

/* The face's surface before the map, at a point of the window, with derivatives by the window's parameters.
 */
Jet warp_source(const FaceWarp *warp, const double at[2]);
/* Prepares and samples the grid. Returns whether the map is finite at every sample. */
bool warp_sample(FaceWarp *warp);
/* Finds the samples that are inside the outline. */
void warp_mask(FaceWarp *warp);
/* After sampling: sets the support and returns true if the image of a cap is a plane, cylinder or sphere. */
bool warp_keep_cap(FaceWarp *warp);
/* Makes the pins of the outline. */
void warp_constraint_outline(FaceWarp *warp);
/* Adds the pins' needs to the grid's, and returns their largest error. */
double warp_judge_constraints(FaceWarp *warp);
bool warp_fit_trimmed(FaceWarp *warp, Error *error);

/* Kind 0 is a sample's point before the map. On a spline, 1 and 2 are the derivatives along u and v. */
static inline double *warp_source_at(const FaceWarp *warp, int kind, int sample) {
    return warp->sources.at + 3 * (kind * fitting_samples(&warp->grid) + sample);
}

#endif
