/* The curves in which graded tiles meet. Each is fitted from data on it alone, together with a derivative
 * across it, and both tiles then take the same curve and the same tangent planes. So seams are closed and
 * smooth even where the formula has a kink. */
#ifndef GRADE_SEAM_H
#define GRADE_SEAM_H

#include "grade/grader.h"

/* Both curves have one basis, and a point for each wall. */
typedef struct {
    Curve line, across;
} GradedSeam;

/* Empty when zeroed. Seams wait here for their second tile; one that is lost is fitted again, to the same
 * result. */
typedef struct {
    struct KeptSeam {
        uint64_t key;
        GradedSeam seam;
    } * kept;
    Fitting grid;
    RealList values;
} SeamCache;

/* The seam along a side of a tile, running with that side. The caller frees it, also on failure. */
bool seam_take(SeamCache *cache, Grader *grader, const PatchInstance *instance, int side, GradedSeam *seam,
               Error *error);
void seam_free(GradedSeam *seam);
void seam_cache_free(SeamCache *cache);

/* Brings a derivative of a wall into a plane by a change of the value, which moves the wall along `rate`.
 * As the rate nears the plane, the normal takes over, gradually, since a jump would have to be fitted. */
static inline Vec3 tilt_into_plane(Vec3 slope, Vec3 rate, Vec3 normal) {
    double rise = vec_dot(rate, normal);
    Vec3 tilt = vec_step(vec_scale(rate, rise), fmax(0, 0.04 * vec_dot(rate, rate) - rise * rise), normal);
    return vec_step(slope, -vec_dot(slope, normal) / vec_dot(tilt, normal), tilt);
}

#endif
