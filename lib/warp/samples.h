/* The state of a face that is being warped, and its samples before and after the map. */
#ifndef WARP_SAMPLES_H
#define WARP_SAMPLES_H

#include "spline/boundary.h"
#include "warp/mapping.h"
#include "warp/outline.h"

/* Zeroed but for the mapping and the errors allowed to the surface and to its boundary rows, and reusable. */
typedef struct {
    const Mapping *mapping;
    double allowed;
    const Face *face;
    const Curve *sides;
    /* The result. A spline covers the outline's window, and is a view that lasts until the next face. Its
     * normal is the cross product of the images of S_u and S_v. */
    FaceSurface surface;
    double error;
    FaceOutline outline;
    Fitting grid;
    BoundaryRows boundary;
    RealList sources;
    LIST(bool) inside;
    LIST(PointConstraint) constraints;
} FaceWarp;

/* The surface before the map, at a point of the window, with derivatives by the window's parameters. */
Jet warp_source(const FaceWarp *warp, const double at[2]);
/* Prepares and samples the grid. Returns whether the map is finite at every sample. */
bool warp_sample(FaceWarp *warp);
/* Finds the samples that are inside the outline. */
void warp_mask(FaceWarp *warp);

/* Kind 0 is a sample's point before the map. On a spline, 1 and 2 are the derivatives along u and v. */
static inline double *warp_source_at(const FaceWarp *warp, int kind, int sample) {
    return warp->sources.at + 3 * (kind * fitting_samples(&warp->grid) + sample);
}

#endif
