/* Cuts a subface in two or more along an isoparametric curve. */
#ifndef WARP_ISOCUT_H
#define WARP_ISOCUT_H

#include "warp/subface.h"

typedef LIST(Subface) Subfaces;

typedef struct {
    Splits *splits;
    const Face *face;
    double tolerance; /* in millimetres: how far a new edge may stray from its isoparametric curve */
} IsoCutter;

/* The rectangle that just holds the loops. */
Domain isocut_bounds(const IsoCutter *cutter, const Subface *subface);
/* Cuts where parameter `direction` is constant, at a value in `range` that keeps clear of vertices and of
 * tangencies. Appends the parts, those below the cut first. Fails if the loops cross one another. */
bool isocut(const IsoCutter *cutter, Subface *subface, int direction, const double range[2], Subfaces *parts);

#endif
