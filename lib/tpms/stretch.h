/* A stretched cell as a patch sees it. Symmetries exchange the axes, so each copy of a patch is stretched by
 * the cell's edges in some order. */
#ifndef TPMS_STRETCH_H
#define TPMS_STRETCH_H

#include "base/vec.h"

/* The distinct orders of three factors; returns their number. */
static inline int stretch_orders(Vec3 factors, Vec3 orders[6]) {
    int count = 0;
    for (int k = 0; k < 6; k++) {
        int first = k % 3, step = k < 3 ? 1 : 2, known = 0;
        Vec3 order =
            vec3(factors.at[first], factors.at[(first + step) % 3], factors.at[(first + 2 * step) % 3]);
        while (known < count && vec_distance(orders[known], order) > 0)
            known++;
        if (known == count)
            orders[count++] = order;
    }
    return count;
}

#endif
