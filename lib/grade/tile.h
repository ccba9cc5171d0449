/* Fits the walls of one graded tile between its four seams. */
#ifndef GRADE_TILE_H
#define GRADE_TILE_H

#include "grade/seam.h"

/* Empty when zeroed, and reusable. */
typedef struct {
    Fitting grid; /* the result: all walls in one net */
    BoundaryRows boundary;
    SeamCache seams;
    RealList values; /* of the field, by sample */
} TileFit;

/* Samples the tile. Returns a lower estimate of its distance from the part, which is not positive if the
 * part may hold some of it. */
double tile_begin(TileFit *fit, Grader *grader, const PatchInstance *instance);
/* Follows tile_begin for the same tile. */
bool tile_finish(TileFit *fit, Grader *grader, const PatchInstance *instance, Error *error);
void tile_fit_free(TileFit *fit);

#endif
