/* Splits a curve where it crosses the clipper's functions. */
#ifndef CLIP_SPLIT_H
#define CLIP_SPLIT_H

#include "base/memory.h"
#include "clip/clipper.h"

/* A point of the curve, and the piece from there to the next split point. */
typedef struct {
    double t;
    unsigned char on;       /* the functions that are zero here */
    unsigned char positive; /* those that are positive on the piece */
} SplitPoint;

typedef struct {
    int count; /* of pieces; there is one more split point, at t = 1 */
    SplitPoint *points;
    unsigned flat; /* the functions that are zero along the whole curve */
    Clearance clearance;
} CurveSplit;

/* The curve's first three coordinates are x, y and z; `functions` is a mask. `marks` are rising
 * parameters for further split points, or NULL. The caller frees the split points. */
CurveSplit curve_split(const Clipper *clipper, const Curve *curve, unsigned functions, const RealList *marks);

#endif
