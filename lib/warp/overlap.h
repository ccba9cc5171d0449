/* Finds where a map that folds nowhere still carries two points of a part to one place.
 *
 * Points of the part are gathered in a bounded number of cubes, each of which keeps its outermost points.
 * Where the images of two cubes meet, Newton's method looks in one for a point with the same image as a point
 * of the other. */
#ifndef WARP_OVERLAP_H
#define WARP_OVERLAP_H

#include "base/map.h"
#include "base/memory.h"
#include "stream/stream.h"
#include "warp/mapping.h"

typedef struct {
    Vec3 point, image;
} Mapped;

enum { CUBE_POINTS = 14 }; /* outermost towards each side and each corner */

typedef struct {
    Mapped points[CUBE_POINTS];
    double heights[CUBE_POINTS];
} Cube;

/* Empty when zeroed, but for the size. */
typedef struct {
    double size; /* of a cube; it grows with the part */
    LIST(Cube) cubes;
    Map numbers;
} Overlap;

void overlap_add(Overlap *overlap, Mapped mapped);
/* Fails, with both places, if the part meets itself within the mapping's slack. The part is taken to fill its
 * clip shape, or its box if there is none. For a user's shape, the stream is read again where that raises a
 * suspicion. */
bool overlap_check(const Overlap *overlap, const Mapping *mapping, StreamReader *reader, Error *error);
void overlap_free(Overlap *overlap);

#endif
