/* Point projection: the point of a surface that is nearest to a point in space. */
#ifndef SPLINE_PROJECT_H
#define SPLINE_PROJECT_H

#include "spline/geometry.h"

typedef struct {
    Vec3 point, normal; /* the unit normal is along S_u x S_v */
    double height;      /* of the point in space, along the normal */
} Foot;

/* Moves (u, v) to the foot of p. On a spline this is Newton's method from where (u, v) is, so the foot is a
 * local one. It keeps within `margin` of the unit square, and ends when the foot is less than `accuracy`
 * away. */
Foot surface_project(const FaceSurface *surface, Vec3 p, double margin, double accuracy, double uv[2]);
/* The foot of p on a whole patch, from the best of a grid of starts. */
Foot surface_nearest(const Surface *surface, Vec3 p, double uv[2]);

#endif
