/* Grids of points from other programs, of which nothing is known but the points. */
#ifndef FIT_POINTS_H
#define FIT_POINTS_H

#include "patch/attempt.h"

/* A table with the columns patch, i, j, x, y, z as a FORM_TABLE set, without a tolerance. The rows come in
 * any order. Free the set also after a failure. */
bool points_read(Input *input, SampleSet *set, Error *error);

/* Chooses parameters and a space for a complex of one patch. Points that no smaller net fits are
 * interpolated.
 */
bool points_fit(PatchComplex *complex, const Goal *goal, bool interpolate, Attempt *attempt, Error *error);

#endif
