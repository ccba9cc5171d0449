/* The jumps that fitted nets have across their seams. */
#ifndef FIT_SEAMS_H
#define FIT_SEAMS_H

#include "fit/goal.h"

/* One residual for each seam of the quilt, over all copies of the seam in the stretched cell. */
void seams_measure(const Quilt *quilt, const Nets *nets, const Goal *goal, Residual *residuals);

#endif
