/* The jumps that fitted nets have across their seams. */
#ifndef PATCH_SEAMS_H
#define PATCH_SEAMS_H

#include "patch/goal.h"

/* One residual for each seam of the complex, over all copies of the seam in the stretched cell. */
void seams_measure(const PatchComplex *complex, const Nets *nets, const Goal *goal, Residual *residuals);

#endif
