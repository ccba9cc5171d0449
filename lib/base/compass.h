/* Compass search: climbs to a local maximum without derivatives, by trying a step each way along the axes and
 * their diagonals, and shortening it when none gains. */
#ifndef BASE_COMPASS_H
#define BASE_COMPASS_H

#include "base/vec.h"

/* The height at a point, which it may first move into its domain. -INFINITY where the search must not go, and
 * NaN to end it. */
typedef double Objective(void *context, Vec3 *point);

typedef struct {
    Vec3 at;
    double height;
} Peak;

/* Moves the first `dimension` coordinates, by steps from `step` down to `shortest`. */
Peak compass_search(Objective *objective, void *context, int dimension, Peak start, double step,
                    double shortest);

#endif
