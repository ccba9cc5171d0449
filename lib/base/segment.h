/* Straight segments in space. */
#ifndef BASE_SEGMENT_H
#define BASE_SEGMENT_H

#include "base/vec.h"

/* From p to the nearest point between a and b. */
static inline double segment_distance(Vec3 p, Vec3 a, Vec3 b) {
    Vec3 along = vec_sub(b, a), from = vec_sub(p, a);
    double square = vec_dot(along, along);
    return vec_norm(vec_step(from, square > 0 ? -clamp(vec_dot(from, along) / square, 0, 1) : 0, along));
}

#endif
