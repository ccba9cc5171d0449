#include "patch/goal.h"

#include "patch/bound.h"

#define SPARE 0.01 /* of the tolerance: stays unused */
/* t2s-step rounds points by less than this share of the tolerance, or of USUAL_TOLERANCE cells if that is
 * less.
 */
#define ROUNDED_SHARE 0.01
#define USUAL_TOLERANCE 1e-4
#define LEAST_ANGLE 1e-4 /* radians: no tolerance asks for smaller jumps */
#define ARITHMETIC 1e-8  /* in cells: far above the rounding of the samples and of the fit */
#define COARSEST 1e-2    /* in cells: a looser tolerance would save nothing */
#define OF_THINNEST 0.2  /* of the distance between two walls, so that their nets never cross */

Goal goal_of(const SampleSet *set) {
    const Model *model = &set->header.model;
    Goal goal = {.scale = model_scale(model), .angle = GOAL_ANGLE};
    goal.wished_angle =
        clamp(GOAL_ANGLE * model->tolerance / (USUAL_TOLERANCE * goal.scale), LEAST_ANGLE, GOAL_ANGLE);
    for (int k = 0; k < 3; k++)
        goal.stretch.at[k] = model->cell.at[k] / goal.scale;
    double allowed = model->form == FORM_TABLE ? INFINITY : COARSEST * goal.scale;
    if (set->thinnest > 0)
        allowed = fmin(allowed, fmax(OF_THINNEST * set->thinnest, MIN_TOLERANCE * goal.scale));
    goal.rounding =
        ROUNDED_SHARE * fmin(model->tolerance, USUAL_TOLERANCE * goal.scale) + ARITHMETIC * goal.scale;
    goal.bound = fmin(allowed, (1 - SPARE) * model->tolerance - goal.rounding) / vec_largest(goal.stretch);
    return goal;
}

double goal_final_bound(const Goal *goal, double bound) {
    return bound * vec_largest(goal->stretch) + goal->rounding;
}

/* Both patches at a seam add their error, and each is only estimated. The error falls with the cube of the
 * spacing. */
double goal_slope_shortfall(const Goal *goal, const Grid *grid) {
    double shear = vec_largest(goal->stretch) / vec_least(goal->stretch);
    return cbrt(shear * bound_border_slope(grid) / (GOAL_ANGLE / 6));
}
