/* What every step of a cut shares: the shape as one patch sees it, the tolerances, and a record of how close
 * the cut came to changing its topology. */
#ifndef CLIP_CLIPPER_H
#define CLIP_CLIPPER_H

#include <stdbool.h>

#include "shape/shape.h"

/* Functions 0 .. MAX_HALF_SPACES - 1 are those of the shape's half-spaces, and the rest are the planes that
 * divide its round faces. Masks have a bit each. */
enum { MAX_FUNCTIONS = MAX_HALF_SPACES + MAX_DIVIDERS, HALF_SPACE_BITS = (1 << MAX_HALF_SPACES) - 1 };

/* In millimetres. */
typedef struct {
    double cell;
    double snap;   /* a point this close to a half-space's boundary lies on it */
    double margin; /* clearances above this are ample, and need not be measured */
    double least;  /* the clearance below which a cut is not sound */
    double curve;  /* the most that a trimming curve may stray from the cut */
} CutTolerances;

/* For each axis, the least distance by which the shape could move along it and change the cut's topology.
 * It is about the size of the smallest edge or neck, and 0 where a cut is tangent or could not be followed.
 */
typedef struct {
    double along[3];
} Clearance;

typedef struct {
    Quadric functions[MAX_FUNCTIONS];
    CutTolerances tolerances;
    Clearance clearance;
} Clipper;

/* The axes that a function depends on, a bit each. */
static inline unsigned quadric_axes(const Quadric *quadric) {
    unsigned axes = 0;
    for (int k = 0; k < 3; k++)
        axes |= (unsigned)(quadric->square.at[k] != 0 || quadric->linear.at[k] != 0) << k;
    return axes;
}

static inline Clearance clearance_ample(void) {
    return (Clearance){{INFINITY, INFINITY, INFINITY}};
}

static inline double clearance_least(const Clearance *clearance) {
    return fmin(clearance->along[0], fmin(clearance->along[1], clearance->along[2]));
}

/* NaN counts as 0. */
static inline void clearance_note(Clearance *clearance, unsigned axes, double size) {
    for (int k = 0; k < 3; k++)
        if (axes >> k & 1 && !(size >= clearance->along[k]))
            clearance->along[k] = size > 0 ? size : 0;
}

static inline void clearance_merge(Clearance *clearance, const Clearance *other) {
    for (int k = 0; k < 3; k++)
        clearance_note(clearance, 1U << k, other->along[k]);
}

static inline void clipper_note(Clipper *clipper, int function, double size) {
    clearance_note(&clipper->clearance, quadric_axes(&clipper->functions[function]), size);
}

/* False, for `return cutter_stuck(...)`. */
static inline bool clipper_stuck(Clipper *clipper, int function) {
    clipper_note(clipper, function, 0);
    return false;
}

#endif
