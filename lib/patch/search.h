/* The smallest space in which samples can be fitted as they are, with seams that are closed but not G1. */
#ifndef PATCH_SEARCH_H
#define PATCH_SEARCH_H

#include "patch/attempt.h"

/* Sets the spaces of the complex, and makes its seams GLUE_CLOSED. The attempt is the first that meets the
 * goal, or the last one tried. Fails only if the constraints are malformed. */
bool search_space(PatchComplex *complex, const Goal *goal, Attempt *attempt, Error *error);

#endif
