/* Splits a curve where it crosses the cutter's functions. */
#ifndef CLIP_SPLIT_H
#define CLIP_SPLIT_H

#include "base/memory.h"
#include "clip/cutter.h"

/* A point of the curve, and the stretch from there to the next station. */
typedef struct {
    double t;
    unsigned char on;       /* the functions that are zero here */
    unsigned char positive; /* those that are positive on the stretch */
} Station;

typedef struct {
    int count; /* of stretches; there is one more station, at t = 1 */
    Station *stations;
    unsigned flat; /* the functions that are zero along the whole curve */
    Clearance clearance;
} Split;

/* The curve's first three coordinates are x, y and z; `functions` is a mask. `marks` are rising
 * parameters for further stations, or NULL. The caller frees the stations. */
Split curve_split(const Cutter *cutter, const Curve *curve, unsigned functions, const RealList *marks);

#endif
