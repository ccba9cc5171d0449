/* The constraints that close seams and keep likenesses. A symmetry of the cell only permutes coordinates,
 * changes their signs and shifts them, so each constraint ties one coordinate of a control point to one
 * other. Tied coordinates form a class with a single unknown, and stay equal to rounding whatever the fit
 * does. */
#ifndef PATCH_TIES_H
#define PATCH_TIES_H

#include "patch/complex.h"

/* Coordinate k of the nets is factor[k] * unknowns[unknown[k]] + offset[k]. The factors of a class have
 * length 1, and that of a coordinate fixed by a symmetry is 0. */
typedef struct {
    int size, count; /* of coordinates, and of unknowns */
    int *unknown;
    double *factor, *offset;
} Ties;

/* Fails if a map is not such a symmetry, or joins different knots. Free the ties either way. */
bool ties_make(const PatchComplex *complex, const Nets *nets, Ties *ties, Error *error);
void ties_free(Ties *ties);

#endif
