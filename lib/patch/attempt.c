#include "patch/attempt.h"

#include "patch/bound.h"
#include "patch/seams.h"

/* In cells: how closely the iterations approach their limits. Rounding leaves least squares at about 1e-11.
 */
#define LIMIT_ACCURACY 1e-10
#define INTERPOLATION_ACCURACY 1e-9
/* In cells: a wider gap means that the constraints contradict one another. */
#define CLOSED 1e-11
/* Where seams are only closed, a slope of the error across the border counts as much as this length squared,
 * in the parameters, would at the samples. */
#define SLOPE_WEIGHT 1e-2

void attempt_free(Attempt *attempt) {
    nets_free(&attempt->nets);
    free(attempt->bounds);
    free(attempt->residuals);
    LIST_FREE(attempt->trace);
    *attempt = (Attempt){.tracing = attempt->tracing};
}

static void find_worst(const Grid *errors, double *largest, int *index) {
    double most = 0;
    for (int k = 0; k < errors->rows * errors->columns; k++) {
        Vec3 error = vec_load(errors->points + 3 * k);
        if (!(vec_dot(error, error) <= most))
            most = isfinite(vec_dot(error, error)) ? vec_dot(error, error) : INFINITY, *index = k;
    }
    *largest = sqrt(most);
}

/* Whether each cell of the grid, moved onto the net, keeps half of its area along its normal. */
static bool is_regular(const Grid *grid, const Grid *errors) {
    for (int i = 1; i < grid->rows; i++)
        for (int j = 1; j < grid->columns; j++) {
            Vec3 a = vec_sub(grid_point(grid, i, j), grid_point(grid, i - 1, j - 1));
            Vec3 b = vec_sub(grid_point(grid, i - 1, j), grid_point(grid, i, j - 1)), area = vec_cross(a, b);
            a = vec_sub(a, vec_sub(grid_point(errors, i, j), grid_point(errors, i - 1, j - 1)));
            b = vec_sub(b, vec_sub(grid_point(errors, i - 1, j), grid_point(errors, i, j - 1)));
            if (!(2 * vec_dot(vec_cross(a, b), area) > vec_dot(area, area)))
                return false;
        }
    return true;
}

/* Returns whether the net is free of folds, as far as that is asked of it. */
static bool judge_net(const Cpia *cpia, int patch, const Goal *goal, Attempt *attempt) {
    const Grid *grid = &cpia->complex->patches.at[patch].grid;
    Grid errors = *grid;
    errors.points = cpia_errors(cpia, patch);
    double largest;
    int index = 0;
    find_worst(&errors, &largest, &index);
    if (largest >= attempt->error) {
        attempt->error = largest;
        attempt->patch = grid->patch, attempt->row = index / grid->columns,
        attempt->column = index % grid->columns;
    }
    bool between = grid->basis != BOUND_POINTS && largest <= goal->bound;
    double bound = between ? bound_net(grid, &cpia->nets.at[patch], &errors) : largest;
    attempt->bounds[patch] = isfinite(bound) ? bound : INFINITY;
    attempt->bound = fmax(attempt->bound, attempt->bounds[patch]);
    bool regular =
        (!between && !cpia->complex->seams.count) || bound > goal->bound || is_regular(grid, &errors);
    free(errors.points);
    return regular;
}

static Fault judge(const Cpia *cpia, const Goal *goal, Attempt *attempt) {
    const PatchComplex *complex = cpia->complex;
    bool regular = true;
    attempt->bounds = NEW(double, complex->patches.count);
    for (int patch = 0; patch < cpia->nets.count; patch++)
        regular &= judge_net(cpia, patch, goal, attempt);
    if (attempt->bound > goal->bound)
        return FAULT_BOUND;
    if (!regular)
        return FAULT_FOLD;
    attempt->residuals = NEW(Residual, complex->seams.count);
    seams_measure(complex, &cpia->nets, goal, attempt->residuals);
    for (size_t i = 0; i < complex->seams.count; i++) {
        attempt->gap = fmax(attempt->gap, attempt->residuals[i].gap);
        attempt->angle = fmax(attempt->angle, attempt->residuals[i].angle);
    }
    if (attempt->gap > CLOSED * goal->scale)
        return FAULT_GAP;
    return attempt->angle > goal->angle ? FAULT_ANGLE : FAULT_NONE;
}

static bool run(const PatchComplex *complex, const Goal *goal, bool interpolate, Attempt *attempt,
                Error *error) {
    attempt_free(attempt);
    attempt->fault = FAULT_SAMPLES;
    Cpia cpia;
    bool ok = cpia_make(complex, &cpia, error);
    cpia.trace = attempt->tracing ? &attempt->trace : NULL;
    double slope_weight = complex_has_glue(complex, GLUE_CLOSED) ? SLOPE_WEIGHT : 0;
    if (ok && (interpolate || cpia_weigh(&cpia, slope_weight))) {
        if (interpolate)
            cpia_interpolate(&cpia, INTERPOLATION_ACCURACY * goal->scale);
        else
            cpia_approximate(&cpia, LIMIT_ACCURACY * goal->scale);
        attempt->fault = judge(&cpia, goal, attempt);
        attempt->nets = cpia.nets;
        cpia.nets = (Nets){0};
    }
    cpia_free(&cpia);
    return ok;
}

bool attempt_approximate(const PatchComplex *complex, const Goal *goal, Attempt *attempt, Error *error) {
    return run(complex, goal, false, attempt, error);
}

/* Each knot is the mean of three neighbouring sites. For even sites that leaves out the second and the last
 * but one, the "not a knot" ends. */
static Basis interpolating_basis(const double *sites, int count) {
    int degree = count > 3 ? 3 : count - 1, spans = count - degree;
    double *breaks = NEW(double, spans + 1);
    for (int k = 1; k < spans; k++)
        breaks[k] = sites ? (sites[k] + sites[k + 1] + sites[k + 2]) / 3 : (k + 1.0) / (count - 1);
    breaks[spans] = 1;
    Basis basis = basis_make(degree, spans, breaks, 1);
    free(breaks);
    return basis;
}

bool attempt_interpolate(PatchComplex *complex, const Goal *goal, Attempt *attempt, Error *error) {
    complex_set_glue(complex, GLUE_CLOSED);
    for (size_t p = 0; p < complex->patches.count; p++)
        for (int k = 0; k < 2; k++) {
            SampledPatch *patch = &complex->patches.at[p];
            basis_free(&patch->space[k]);
            patch->space[k] = interpolating_basis(patch->sites[k], grid_count(&patch->grid, k));
        }
    return run(complex, goal, true, attempt, error);
}

bool attempt_fail(const Attempt *attempt, const Goal *goal, const char *advice, Error *error) {
    double allowed = goal_final_bound(goal, goal->bound);
    if (attempt->fault == FAULT_BOUND && attempt->error > goal->bound)
        return FAIL(error, "the net misses sample %d,%d of patch %d by %.3g mm, and %.3g mm is allowed; %s",
                    attempt->row, attempt->column, attempt->patch, goal_final_bound(goal, attempt->error),
                    allowed, advice);
    if (attempt->fault == FAULT_BOUND)
        return FAIL(error, "between the samples the error may reach %.3g mm, and %.3g mm is allowed; %s",
                    goal_final_bound(goal, attempt->bound), allowed, advice);
    if (attempt->fault == FAULT_GAP)
        return FAIL(error, "the seams and likenesses contradict one another by %.3g mm", attempt->gap);
    if (attempt->fault == FAULT_ANGLE)
        return FAIL(error, "normals jump by %.2g rad across a seam, and %g rad is allowed; %s",
                    attempt->angle, goal->angle, advice);
    return FAIL(error, "%s; %s",
                attempt->fault == FAULT_FOLD ? "the net folds" : "the samples are too few for a fit", advice);
}
