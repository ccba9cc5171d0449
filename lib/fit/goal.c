#include "fit/goal.h"

#include "tpms/stretch.h"

#define SPARE 0.02      /* of the tolerance, left to the later stages */
#define ROUNDING 1e-8   /* in cells: covers the digits of the STEP file and the arithmetic of the fit */
#define COARSEST 1e-2   /* in cells: a looser tolerance would save nothing */
#define OF_THINNEST 0.2 /* of the distance between two walls, so that their nets never cross */

Goal goal_of(const Job *job) {
    const Model *model = &job->header.model;
    Goal goal = {.scale = model_scale(model)};
    for (int k = 0; k < 3; k++)
        goal.stretch.at[k] = model->cell.at[k] / goal.scale;
    double allowed =
        model->form == FORM_TABLE ? model->tolerance : fmin(model->tolerance, COARSEST * goal.scale);
    if (job->thinnest > 0)
        allowed = fmin(allowed, fmax(OF_THINNEST * job->thinnest, MIN_TOLERANCE * goal.scale));
    goal.bound = ((1 - SPARE) * allowed - ROUNDING * goal.scale) / stretch_largest(goal.stretch);
    return goal;
}

double goal_final_bound(const Goal *goal, double bound) {
    return bound * stretch_largest(goal->stretch) + ROUNDING * goal->scale;
}
