/* t2s-refine: fit, bound the error, and enlarge the grid or the space until the bound meets the tolerance. */
#include "base/report.h"
#include "patch/bound.h"
#include "patch/search.h"
#include "sample/correction.h"
#include "sample/stages.h"
#include "tpms/walls.h"

/* Of the goal: kept back, so that t2s-fit agrees with the verdict on another machine or on the twin wall. */
#define MARGIN 1e-3
/* Of the goal: samples this close to the true wall have only been rounded on the way. */
#define UNTOUCHED 0.02

/* Of the goal: a larger error at the samples leaves too little for what lies between them. */
#define NEARLY 0.97
/* Of the goal: what the bound may lose between samples that have slid, which bends their rows. */
#define UNSEEN 0.25
/* In cells. A chart only approximates the slide, so its samples miss each other at the seams. Interpolation
 * bends the normals there by that gap times the curvature, so a wider gap asks for a finer chart. */
#define SAMPLE_GAP 5e-6
/* In cells: a goal below this starts with a finer chart. */
#define FINE 2e-5

enum {
    LEAST_G2_DEGREE = 6,
    FEW_SPANS = 4,
    MOST_COUNT = 35, /* control points along a side: 16 spans of degree 3 or 4 */
    CHART_SPANS = 8 /* for each span of the net */,
    MOST_CHART_SPANS = 64,
    AMPLE_PER_POINT = 4,                    /* intervals of the grid for each control point along a side */
    AMPLE_INTERVALS = 100 * AMPLE_PER_POINT /* enough for the largest space that is searched */
};

typedef struct {
    const WallSampler *sampler;
    Goal goal;
    int continuity, wall;
    PatchComplex *complex;
    Attempt attempt;
} Refining;

static int intervals_of(const PatchComplex *complex) {
    return complex->patches.at[0].grid.rows - 1;
}

static bool same_samples(const PatchComplex *given, const PatchComplex *truth, double within, Error *error) {
    for (size_t p = 0; p < truth->patches.count; p++) {
        const Grid *grid = &given->patches.at[p].grid;
        for (int k = 0; k < grid->rows * grid->columns; k++) {
            Vec3 miss =
                vec_sub(vec_load(grid->points + 3 * k), vec_load(truth->patches.at[p].grid.points + 3 * k));
            if (vec_dot(miss, miss) > within * within)
                return FAIL(error,
                            "sample %d,%d of patch %d is %.3g mm from its place on the true wall; "
                            "pipe edited samples straight into t2s-fit",
                            k / grid->columns, k % grid->columns, grid->patch, vec_norm(miss));
        }
    }
    return true;
}

/* New samples are about to take the place of the given ones, so those must be the model's own. */
static bool check_samples(const Refining *refining, Error *error) {
    PatchComplex truth = complex_blank(refining->sampler->tpms->quad_count);
    bool ok = sampler_grids(refining->sampler, refining->wall, intervals_of(refining->complex), NULL, &truth,
                            error) &&
              same_samples(refining->complex, &truth, UNTOUCHED * refining->goal.bound, error);
    complex_free(&truth);
    return ok;
}

/* Adds rows and columns while the fit meets the samples, and only the bound between them fails, or
 * the grid would be too coarse for t2s-fit --interpolate. */
static bool try_chart(Refining *refining, const Surface *chart, bool finest, int intervals, Error *error) {
    const Goal *goal = &refining->goal;
    const Attempt *attempt = &refining->attempt;
    int most = sampler_intervals(refining->sampler, 4 * intervals),
        least = sampler_intervals(refining->sampler, 0);
    if (!sampler_grids(refining->sampler, refining->wall, least, chart, refining->complex, error))
        return false;
    if (!finest && complex_sample_gap(refining->complex) > SAMPLE_GAP * goal->scale)
        return true;
    const Grid *grid = &refining->complex->patches.at[0].grid;
    double wanted = least * pow(bound_remainder(grid, grid->fourth) / (UNSEEN * goal->bound), 0.25);
    for (intervals = sampler_intervals(refining->sampler, clamp(wanted, intervals, most));;) {
        if (!sampler_grids(refining->sampler, refining->wall, intervals, chart, refining->complex, error) ||
            !attempt_approximate(refining->complex, goal, &refining->attempt, error))
            return false;
        double factor = attempt->fault ? 0 : goal_slope_shortfall(goal, grid);
        if (attempt->fault == FAULT_BOUND && attempt->error < NEARLY * goal->bound)
            factor = cbrt((attempt->bound - attempt->error) / (goal->bound - attempt->error));
        int next = sampler_intervals(refining->sampler, 1.1 * factor * intervals);
        if (factor <= 1 || next <= intervals || next > most)
            return true;
        intervals = next;
    }
}

/* Knots are multiple, since with simple ones the conditions would leave too few values free. */
static bool try_space(Refining *refining, int glue, int degree, int spans, int intervals, Error *error) {
    Basis basis = basis_make(degree, spans, NULL, glue_order(glue) + 1);
    complex_set_space(refining->complex, &basis);
    complex_set_glue(refining->complex, glue);
    intervals = sampler_intervals(refining->sampler, fmax(intervals, 3 * basis.count));
    basis_free(&basis);
    bool ok = true;
    /* A finer chart helps as long as the net comes close enough to the wall itself. */
    int each = refining->goal.bound > FINE * refining->goal.scale ? CHART_SPANS : 2 * CHART_SPANS;
    for (int chart_spans = spans * (int)fmin(each, floor((double)MOST_CHART_SPANS / spans));
         ok && refining->attempt.fault && chart_spans <= MOST_CHART_SPANS; chart_spans *= 2) {
        Surface chart;
        bool close = correct_parameters(refining->sampler, refining->wall, refining->complex, &refining->goal,
                                        chart_spans, &chart) < NEARLY * refining->goal.bound;
        ok = !close || try_chart(refining, &chart, 2 * chart_spans > MOST_CHART_SPANS, intervals, error);
        surface_free(&chart);
        if (!close)
            break;
    }
    return ok;
}

/* Low degrees get several spans only on request. G1 then needs many of them, and even numbers fit best. */
static bool is_candidate(int glue, int degree, int spans, int fixed) {
    if (degree > MAX_DEGREE || (fixed && degree != fixed))
        return false;
    if (glue == GLUE_G2)
        return degree >= LEAST_G2_DEGREE && spans <= FEW_SPANS;
    if (fixed)
        return spans <= FEW_SPANS || spans % (spans < 2 * FEW_SPANS ? 2 : FEW_SPANS) == 0;
    return spans == 1 || (spans <= FEW_SPANS && degree >= LEAST_G2_DEGREE);
}

/* Tries spaces by their control points along a side, and then by their spans. G2 seams are also G1, so a
 * search for G1 tries them too, and never ends on the larger net. */
static bool refine_exact(Refining *refining, int intervals, Error *error) {
    for (int count = LEAST_DEGREE + 1; count <= MOST_COUNT; count++)
        for (int order = refining->continuity == 1 ? 1 : 2; order <= 2; order++)
            for (int spans = 1, degree = count - 1; degree >= LEAST_DEGREE; spans++, degree -= order + 1) {
                int glue = order == 1 ? GLUE_G1 : GLUE_G2;
                if (refining->attempt.fault && is_candidate(glue, degree, spans, refining->goal.degree) &&
                    !try_space(refining, glue, degree, spans, intervals, error))
                    return false;
            }
    return true;
}

/* No tolerance allows a larger jump of the normals. */
static const char *advice_for(const Refining *refining) {
    if (refining->attempt.fault != FAULT_ANGLE)
        return "loosen --tolerance, or move the wall away from the limit that t2s-sample --list shows";
    return refining->goal.degree ? "leave out --degree"
                                 : "move the wall away from the limit that t2s-sample --list shows";
}

/* The grid is doubled while no space fits it. A loose tolerance gives a coarse grid, but the seams may still
 * need a large space. */
static bool refine_closed(Refining *refining, Error *error) {
    for (bool given = true;; given = false) {
        if (!search_space(refining->complex, &refining->goal, &refining->attempt, error))
            return false;
        int intervals = intervals_of(refining->complex),
            finer = sampler_intervals(refining->sampler, fmin(2 * intervals, AMPLE_INTERVALS));
        if (!refining->attempt.fault)
            return true;
        if (finer <= intervals)
            return attempt_fail(&refining->attempt, &refining->goal, advice_for(refining), error);
        if ((given && !check_samples(refining, error)) ||
            !sampler_grids(refining->sampler, refining->wall, finer, NULL, refining->complex, error))
            return false;
    }
}

static bool has_gluing(const Tpms *tpms) {
    return tpms->exact_seams && tpms->quad_count == 1;
}

static bool degree_suffices(const Refining *refining) {
    return !refining->goal.degree || refining->goal.degree >= LEAST_G2_DEGREE || refining->continuity == 1;
}

static bool refine_wall(Refining *refining, Error *error) {
    int intervals = intervals_of(refining->complex);
    bool exact = has_gluing(refining->sampler->tpms) && degree_suffices(refining) &&
                 (refining->continuity || !complex_has_glue(refining->complex, GLUE_CLOSED));
    refining->attempt.fault = FAULT_SAMPLES;
    double gap = complex_sample_gap(refining->complex);
    if (gap > 2 * refining->goal.bound)
        return check_samples(refining, error) &&
               FAIL(error, "the seams of wall %d join samples that are %.3g mm apart", refining->wall, gap);
    if (exact && (!check_samples(refining, error) || !refine_exact(refining, intervals, error)))
        return false;
    if (!refining->attempt.fault)
        return true;
    if ((exact &&
         !sampler_grids(refining->sampler, refining->wall, intervals, NULL, refining->complex, error)) ||
        !refine_closed(refining, error))
        return false;
    if (exact)
        report("no net with G%d seams meets the tolerance at %g, so normals there jump by up to %.1g rad",
               refining->continuity == 1 ? 1 : 2, refining->sampler->model->walls[refining->wall],
               refining->attempt.angle);
    return true;
}

/* Says why no wall could have the continuity that was asked for. `angle` is the largest jump. */
static void note_continuity(const Refining *refining, double angle) {
    const Tpms *tpms = refining->sampler->tpms;
    if (!has_gluing(tpms))
        report(
            "%s has no exact G1 or G2 seams, so --continuity changes nothing: they are closed, and normals "
            "jump by up to %.2g rad",
            tpms->name, angle);
    else if (!degree_suffices(refining))
        report("G2 seams need --degree %d or more, so normals jump by up to %.2g rad; --continuity g1 works "
               "with any degree",
               LEAST_G2_DEGREE, angle);
}

static bool has_shape(const PatchComplex *complex, int quads) {
    int count = complex->patches.at[0].grid.rows;
    for (size_t p = 0; p < complex->patches.count; p++)
        if (complex->patches.at[p].grid.rows != count || complex->patches.at[p].grid.columns != count)
            return false;
    return complex->patches.count == (size_t)quads && count >= LEAST_GRID;
}

/* Whether the second wall's samples are the images of the first one's, so that its result can be too. */
static bool are_twins(const WallSampler *sampler, const SampleSet *set, double within) {
    if (!sampler_has_twins(sampler) ||
        intervals_of(&set->complexes.at[0]) != intervals_of(&set->complexes.at[1]))
        return false;
    PatchComplex image = complex_blank(sampler->tpms->quad_count);
    Error difference = {0};
    sampler_copy_twin(sampler, &set->complexes.at[0], &image);
    bool twins = same_samples(&set->complexes.at[1], &image, within, &difference);
    complex_free(&image);
    return twins;
}

/* With few samples for each control point, least squares magnifies their rounding, which differs between
 * twins. The twin's fit is then tried too, and if it fails the twin gets a space of its own. */
static bool confirm_twin(Refining *refining, Error *error) {
    PatchComplex *complex = refining->complex;
    if (complex_glue(complex) != GLUE_CLOSED ||
        intervals_of(complex) >= AMPLE_PER_POINT * complex->patches.at[0].space[0].count)
        return true;
    return attempt_approximate(complex, &refining->goal, &refining->attempt, error) &&
           (!refining->attempt.fault || refine_closed(refining, error));
}

static bool refine_walls(const WallSampler *sampler, const RefineOptions *options, SampleSet *set,
                         Error *error) {
    for (int wall = 0; wall < sampler->model->wall_count; wall++)
        if (!has_shape(&set->complexes.at[wall], sampler->tpms->quad_count))
            return FAIL(error,
                        "wall %d does not have the grids of %s; pipe other grids straight into t2s-fit", wall,
                        sampler->tpms->name);
    Refining refining = {.sampler = sampler, .goal = goal_of(set), .continuity = options->continuity};
    refining.goal.degree = options->degree;
    refining.goal.bound *= 1 - MARGIN;
    bool ok = true, twins = are_twins(sampler, set, UNTOUCHED * refining.goal.bound);
    double angle = 0;
    for (; ok && refining.wall < sampler->model->wall_count; refining.wall++) {
        refining.complex = &set->complexes.at[refining.wall];
        if (refining.wall && twins) {
            sampler_copy_twin(sampler, &set->complexes.at[0], refining.complex);
            complex_set_glue(refining.complex, complex_glue(&set->complexes.at[0]));
            ok = confirm_twin(&refining, error);
        } else {
            ok = refine_wall(&refining, error);
        }
        angle = fmax(angle, refining.attempt.angle);
    }
    if (ok && options->continuity)
        note_continuity(&refining, angle);
    attempt_free(&refining.attempt);
    return ok;
}

bool refine_stage(StreamReader *reader, const RefineOptions *options, StreamWriter *writer, Error *error) {
    SampleSet set;
    WallSampler sampler = {0};
    bool ok = sample_set_read(reader, &set, error);
    const Tpms *tpms = ok ? tpms_of(&set.header.model) : NULL;
    if (ok && !tpms)
        ok = FAIL(
            error,
            "these patches are not a whole surface that t2s-sample knows; pipe them straight into t2s-fit");
    ok = ok && walls_check(tpms, &set.header.model, error) &&
         sampler_make(tpms, &set.header.model, &sampler, error) &&
         refine_walls(&sampler, options, &set, error) && sample_set_write(&set, STAGE_REFINED, writer, error);
    sampler_free(&sampler);
    sample_set_free(&set);
    return ok;
}
