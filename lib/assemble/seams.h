/* Checks that neighbouring patches meet, since a stream may come from any program. */
#ifndef ASSEMBLE_SEAMS_H
#define ASSEMBLE_SEAMS_H

#include "assemble/input.h"
#include "base/map.h"

/* An edge as one patch sees it. Its mean point depends on every control point but not on the knots. */
typedef struct {
    Vec3 start, mean;
    int count; /* of control points */
} SeamView;

/* Empty when zeroed. */
typedef struct {
    Map waiting; /* for the second patch */
    LIST(SeamView) views;
    IntList unused;
    double gap; /* an estimate of the widest so far */
} SeamCheck;

/* Compares a patch with those of its neighbours that came before. Without `cell`, the lattice is folded into
 * one cell, where the surface lies. */
bool seam_check_add(SeamCheck *seams, const Lattice *lattice, int wall, int place, const int *cell,
                    const Surface *surface, Error *error);
void seam_check_free(SeamCheck *seams);

#endif
