/* What the nets of a sample set must achieve. */
#ifndef PATCH_GOAL_H
#define PATCH_GOAL_H

#include "patch/sample_set.h"

/* In radians: the most that normals may jump where seams are only closed, a little under the 1e-3 that is
 * promised, because the jumps are measured at points. */
#define GOAL_ANGLE 8e-4

typedef struct {
    double scale;        /* the edge of the cubic cell */
    Vec3 stretch;        /* from there to the true cell */
    double bound;        /* for the nets in the cubic cell, which leaves room for stretching and rounding */
    double rounding;     /* what the later stages may add, in the true cell */
    double angle;        /* the most that normals may jump */
    double wished_angle; /* falls with the tolerance, since a warp magnifies the jumps; sought, but not
                            required */
    int degree;          /* 0 leaves it free */
} Goal;

Goal goal_of(const SampleSet *set);
/* A bound in the cubic cell as it holds in the STEP file. */
double goal_final_bound(const Goal *goal, double bound);

/* By what factor the spacing of a grid must shrink for interpolation to keep within GOAL_ANGLE. */
double goal_slope_shortfall(const Goal *goal, const Grid *grid);

#endif
