/* Surface intersection by marching: follows the contour on a patch where a function of space is zero. */
#ifndef CLIP_CONTOUR_H
#define CLIP_CONTOUR_H

#include "base/memory.h"
#include "spline/curvature.h"

/* A contour is a curve in x, y, z, u and v. */
enum { CONTOUR_UV = 3, CONTOUR_DIMENSION = 5 };

/* A function of space at one point. Near its zeros it is about the signed distance from them. */
typedef struct {
    double value;
    Vec3 gradient;
    ShapeOperator hessian; /* without a normal */
} FieldJet;

typedef struct {
    const Surface *surface;
    FieldJet (*field)(void *context, Vec3 p); /* the contour keeps its negative side on the left */
    void *context;
    double accuracy;      /* in millimetres */
    double overshoot;     /* in (u, v): a contour further outside the patch has missed its goal */
    bool stops_at_border; /* else it ends at goals only */
    int goal_count;
    const double *goals; /* (u, v) pairs: where the contour may end */
} MarchingProblem;

typedef struct {
    int goal, side; /* -1 and NO_SIDE, unless it ends there; a contour with neither is lost */
    double uv[2];
    double clearance; /* in millimetres: how close it came to another branch, or to touching the border */
} ContourEnd;

/* Follows the contour from a point on it. The curve is made unless it is lost, and `marks` are then the
 * parameters at which its edges should end. A contour is closed if it starts at its first goal, and ends
 * there. */
ContourEnd contour_march(const MarchingProblem *problem, const double start[2], Curve *contour,
                         RealList *marks);
/* Replaces the many spans of an interval of a contour by few control points. `scale` is about the millimetres
 * that a unit of u or v moves a point. Returns false, with the last curve tried, if that takes too many. */
bool contour_approximate(const Curve *contour, const double t[2], double scale, double tolerance,
                         Curve *curve);
/* Whether a point with the function zero lies on this contour, rather than on another. */
bool contour_passes(const Curve *contour, const double uv[2]);

#endif
