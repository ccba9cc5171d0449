/* Point in polygon, by the even-odd rule. */
#ifndef BASE_POLYGON_H
#define BASE_POLYGON_H

#include <stdbool.h>
#include <stddef.h>

/* Turns over inside[k] for each of `count` points (x, ys[k]) that the polygon holds, so that a call for every
 * loop of a region classifies them. The polygon's `size` corners are (x, y) pairs. */
static inline void polygon_toggle(const double *corners, size_t size, double x, const double *ys, int count,
                                  bool *inside) {
    for (const double *a = corners + 2 * size - 2, *b = corners; b < corners + 2 * size; a = b, b += 2) {
        if ((a[0] < x) == (b[0] < x))
            continue;
        double crossing = a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]);
        for (int k = 0; k < count; k++)
            inside[k] ^= ys[k] > crossing;
    }
}

#endif
