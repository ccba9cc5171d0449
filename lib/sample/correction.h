/* Parameter correction. G1 and G2 seams force a parametrisation on a net that the wall's own chart does not
 * have, so samples must slide along the wall to where the net wants them. */
#ifndef SAMPLE_CORRECTION_H
#define SAMPLE_CORRECTION_H

#include "patch/goal.h"
#include "sample/sampler.h"

/* For a complex of one patch, in its space. Gives `chart`, of so many spans, which maps the net's parameters
 * to (u, v, 0) on the wall, is regular and stays within WALL_MARGIN. Returns the distance that is left
 * between the wall and a net, or infinity if there is no such chart. The caller frees the chart. */
double correct_parameters(const WallSampler *sampler, int wall, const PatchComplex *complex, const Goal *goal,
                          int spans, Surface *chart);

#endif
