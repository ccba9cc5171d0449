/* The loops of a trimmed face as polygons, in a window of its surface that just holds them. */
#ifndef WARP_OUTLINE_H
#define WARP_OUTLINE_H

#include "base/memory.h"
#include "warp/pole.h"

/* In cells, between points of an outline. */
#define OUTLINE_SPACING 0.05

/* Empty when zeroed, and reusable. */
typedef struct {
    double low[2], width[2]; /* the window, in (u, v) of the surface */
    size_t count;
    RealList points; /* pairs from 0 to 1 in the window, loop after loop */
    IntList loop_ends;
    LIST(bool)
    on_side; /* by point: whether it lies on a side of a spline, where a wall meets its neighbour */
    FacePole poles[MOST_POLES]; /* each lies on a side of the window */
    int pole_count;
} FaceOutline;

/* Whether the face is all of a spline surface, untrimmed. */
bool face_is_whole(const Face *face);
/* A whole face gets the whole window and no points. `spacing` is the longest step along an edge. */
void outline_make(FaceOutline *outline, const Face *face, double spacing);
/* Whether each point (u, vs[k]) of the window is on the face. */
void outline_classify(const FaceOutline *outline, double u, const double *vs, int count, bool *inside);
void outline_free(FaceOutline *outline);

static inline double *outline_point(const FaceOutline *outline, size_t k) {
    return outline->points.at + 2 * k;
}

/* From (u, v) of the surface to the window's parameters. */
static inline void outline_reduce(const FaceOutline *outline, double uv[2]) {
    for (int d = 0; d < 2; d++)
        uv[d] = (uv[d] - outline->low[d]) / outline->width[d];
}

/* The parameter of the surface, in a direction, for one of the window. */
static inline double outline_parameter(const FaceOutline *outline, int direction, double at) {
    return outline->low[direction] + at * outline->width[direction];
}

#endif
