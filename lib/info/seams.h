/* Jumps of the normal and of the shape operator where two faces of a wall meet. */
#ifndef INFO_SEAMS_H
#define INFO_SEAMS_H

#include "brep/cache.h"
#include "spline/curvature.h"

/* Empty when zeroed. */
typedef struct {
    BlobMap waiting; /* by seam: the key of the side whose partner is still to come */
    BlobMap held;    /* those sides, each shape once */
    Cache known;     /* sides of geometry that repeats */
    long count;
    Discontinuity largest;
} Seams;

/* A seam as it lies on one surface. */
typedef struct {
    const Surface *surface;
    const Curve *pcurve;
    bool same_sense;
    uint64_t shape; /* the same wherever these three are, or 0 if they do not repeat */
} SeamOnFace;

/* Keeps the first view under a key, and compares the second with it. */
void seams_meet(Seams *seams, uint64_t key, const SeamOnFace *view);
/* The key's other side is no wall. */
void seams_drop(Seams *seams, uint64_t key);
/* The largest jump over the largest curvature. `scale` is the size of a cell. */
double seams_relative_jump(const Seams *seams, double scale);
void seams_free(Seams *seams);

#endif
