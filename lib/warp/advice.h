/* Whether the input of a warp is accurate enough for what the map does to it, and if not, what to ask for. */
#ifndef WARP_ADVICE_H
#define WARP_ADVICE_H

#include "warp/strain.h"

/* Of the final tolerance: for the stretched error of the input. */
#define INPUT_SHARE 0.86

/* Fails if the error would pass the final `tolerance`, and warns if seams would be too rough. With a `path`,
 * both are failures without a message, and the tolerances to ask for go to that file. */
bool advice_check(const Strain *strain, const Model *model, double tolerance, const char *path, Error *error);
/* In radians: what the input's seams leave for each new face. */
double advice_normal_error(const Strain *strain);

#endif
