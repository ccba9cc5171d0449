/* A point as messages show it. */
#ifndef BASE_POINT_TEXT_H
#define BASE_POINT_TEXT_H

#include <stdio.h>

#include "base/vec.h"

typedef struct {
    char text[96];
} PointText;

/* Rounded to about a ten-thousandth of the cell, whose edge is `scale`. */
static inline PointText point_text(Vec3 p, double scale) {
    PointText place;
    double unit = pow(10, floor(log10(scale)) - 4);
    for (int k = 0; k < 3; k++)
        p.at[k] = round(p.at[k] / unit) * unit + 0.0; /* -0 becomes 0 */
    (void)snprintf(place.text, sizeof place.text, "x=%.9g, y=%.9g, z=%.9g", p.x, p.y, p.z);
    return place;
}

#endif
