/* Point in polygon, by the even-odd rule. */
#ifndef BASE_POLYGON_H
#define BASE_POLYGON_H

#include <stdbool.h>
#include <stddef.h>

/* Turns over inside[k] for each of `count` points (x, ys[k]) that lies above the side from a to b. */
static inline void side_toggle(const double *a, const double *b, double x, const double *ys, int count,
                               bool *inside) {
    if ((a[0] < x) == (b[0] < x))
        return;
    double crossing = a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]);
    for (int k = 0; k < count; k++)
        inside[k] ^= ys[k] > crossing;
}

/* The same for the sides between `size` corners, which are (x, y) pairs. */
static inline void polyline_toggle(const double *corners, size_t size, double x, const double *ys, int count,
                                   bool *inside) {
    for (size_t k = 1; k < size; k++)
        side_toggle(corners + 2 * k - 2, corners + 2 * k, x, ys, count, inside);
}

/* Turns over those that the closed polygon holds, so that a call for every loop of a region classifies them.
 */
static inline void polygon_toggle(const double *corners, size_t size, double x, const double *ys, int count,
                                  bool *inside) {
    polyline_toggle(corners, size, x, ys, count, inside);
    if (size)
        side_toggle(corners + 2 * size - 2, corners, x, ys, count, inside);
}

#endif
