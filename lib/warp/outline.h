/* The loops of a trimmed face as polygons, in a window of its surface that just holds them. */
#ifndef WARP_OUTLINE_H
#define WARP_OUTLINE_H

#include "base/memory.h"
#include "brep/face.h"
#include "spline/refinement.h"

typedef struct {
    double at[2]; /* in the window, from 0 to 1 */
    int next;     /* in its loop */
    bool on_side; /* of a spline surface, where a wall meets its neighbour */
} OutlinePoint;

/* Empty when zeroed, and reusable. */
typedef struct {
    double low[2], width[2]; /* the window, in (u, v) of the surface */
    LIST(OutlinePoint) points;
} Outline;

/* Whether a point lies on a side of a spline surface. */
static inline bool is_on_side(const double uv[2]) {
    return fmin(uv[0], uv[1]) < 1e-9 || fmax(uv[0], uv[1]) > 1 - 1e-9;
}

/* Whether the face is all of a spline surface. */
bool face_is_whole(const Face *face);
/* A whole face gets the whole window and no points. `spacing` is the longest step along an edge. */
void outline_make(Outline *outline, const Face *face, double spacing);
/* Whether each sample of the rulers lies on the face. */
void outline_mask(const Outline *outline, const Collocation *u, const Collocation *v, bool *inside);

/* The parameter of the surface, in a direction, for one of the window. */
static inline double outline_parameter(const Outline *outline, int direction, double at) {
    return outline->low[direction] + at * outline->width[direction];
}

#endif
