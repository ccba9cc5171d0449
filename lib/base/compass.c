#include "base/compass.h"

#include <stdbool.h>

enum { MOST_ROUNDS = 400 };
/* Of the height: a smaller gain is kept, but does not keep the step from shrinking. */
#define LEAST_GAIN 1e-9

Peak compass_search(Objective *objective, void *context, int dimension, Peak start, double step,
                    double shortest) {
    /* Those of two dimensions come first. */
    static const Vec3 DIRECTIONS[] = {{{1, 0, 0}}, {{0, 1, 0}}, {{1, 1, 0}}, {{1, -1, 0}}, {{0, 0, 1}}};
    Peak peak = start;
    for (int round = 0; round < MOST_ROUNDS && step > shortest; round++) {
        bool gained = false;
        for (int k = 0; k < (dimension == 2 ? 8 : 10) && !gained; k++) {
            Vec3 point = vec_step(peak.at, k % 2 ? -step : step, DIRECTIONS[k / 2]);
            double height = objective(context, &point);
            if (isnan(height))
                return peak;
            gained = height > peak.height + LEAST_GAIN * fabs(peak.height);
            if (height > peak.height)
                peak = (Peak){point, height};
        }
        step /= gained ? 1 : 3;
    }
    return peak;
}
