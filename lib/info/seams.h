/* Jumps of the normal and of the shape operator where two faces of a wall meet. */
#ifndef INFO_SEAMS_H
#define INFO_SEAMS_H

#include "base/shelf.h"
#include "spline/bend.h"

enum { SEAM_POINTS = 11 };

/* One face's view of a seam, at equal steps of the seam's parameter from end to end. */
typedef struct {
    Bend at[SEAM_POINTS];
} SeamSide;

/* Empty when zeroed. */
typedef struct {
    Shelf waiting; /* sides whose partner is still to come */
    long count;
    double angle, jump, curvature; /* the largest so far; the last two are Frobenius norms */
} Seams;

SeamSide seam_side(const Surface *surface, const Curve *pcurve, bool same_sense);
/* Keeps the first side under a key, and compares the second with it. */
void seams_meet(Seams *seams, uint64_t key, const SeamSide *side);
/* The key's other side is no wall. */
void seams_drop(Seams *seams, uint64_t key);
/* The largest jump over the largest curvature. `scale` is the size of a cell. */
double seams_relative_jump(const Seams *seams, double scale);
void seams_free(Seams *seams);

#endif
