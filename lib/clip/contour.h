/* Surface intersection by marching: follows the contour on a patch where a function of space is zero. */
#ifndef CLIP_CONTOUR_H
#define CLIP_CONTOUR_H

#include "base/memory.h"
#include "clip/clipper.h"

/* A contour is a curve in x, y, z, u and v. */
enum { CONTOUR_UV = 3, CONTOUR_DIMENSION = 5 };

typedef struct {
    const Surface *surface;
    Quadric quadric;  /* the contour keeps its negative side on the left */
    double accuracy;  /* in millimetres */
    double overshoot; /* in (u, v): a contour further outside the patch has missed its goal */
    int goal_count;
    const double *goals; /* (u, v) pairs: where the contour may end */
} MarchingProblem;

/* Follows the contour from a point on it to the first goal that it meets, and returns that goal, or -1 if it
 * is lost. The curve is made only on success, and `marks` are then the parameters at which its edges should
 * end. A contour is closed if `start` is the problem's own list of goals. */
int contour_march(const MarchingProblem *problem, const double start[2], Curve *contour, RealList *marks);
/* Whether a point with the function zero lies on this contour, rather than on another. */
bool contour_passes(const Curve *contour, const double uv[2]);

#endif
