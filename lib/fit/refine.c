/* t2s-refine: fit, bound the error, and enlarge the grid or the space until the bound meets the tolerance. */
#include "base/report.h"
#include "fit/bound.h"
#include "fit/search.h"
#include "fit/slide.h"
#include "fit/stages.h"
#include "tpms/walls.h"

/* Of the goal: kept back, so that t2s-fit agrees with the verdict on another machine or on the twin wall. */
#define MARGIN 1e-3
/* Of the goal: samples this close to the true wall have only been rounded on the way. */
#define UNTOUCHED 0.02

/* Of the goal: a larger error at the samples leaves too little for what lies between them. */
#define NEARLY 0.97
/* In cells: a goal below this starts with a finer chart. */
#define FINE 2e-5

enum {
    G2_MULTIPLICITY = 3,
    LEAST_G2_DEGREE = 6,
    CHART_SPANS = 8 /* for each span of the net */,
    MOST_CHART_SPANS = 64
};

/* The spaces for G2 seams, by size. With simple knots the conditions would leave too few values free. */
static const struct {
    int degree, spans;
} G2_SPACES[] = {{6, 1}, {7, 1}, {8, 1}, {9, 1}, {6, 2}, {7, 2}, {8, 2}, {9, 2},
                 {6, 3}, {7, 3}, {8, 3}, {9, 3}, {6, 4}, {7, 4}, {8, 4}, {9, 4}};

typedef struct {
    const Sampler *sampler;
    Goal goal;
    int wall;
    Quilt *quilt;
    Attempt attempt;
} Refining;

static int intervals_of(const Quilt *quilt) {
    return quilt->pieces.at[0].grid.rows - 1;
}

/* Adds rows and columns while the fit meets the samples, and only the bound between them fails. */
static bool try_chart(Refining *refining, const Surface *chart, int intervals, Error *error) {
    const Goal *goal = &refining->goal;
    const Attempt *attempt = &refining->attempt;
    for (int most = sampler_intervals(refining->sampler, 4 * intervals);;) {
        if (!sampler_grids(refining->sampler, refining->wall, intervals, chart, refining->quilt, error) ||
            !attempt_approximate(refining->quilt, goal, &refining->attempt, error))
            return false;
        if (attempt->fault != FAULT_BOUND || attempt->error > NEARLY * goal->bound)
            return true;
        double factor = cbrt((attempt->bound - attempt->error) / (goal->bound - attempt->error));
        int next = sampler_intervals(refining->sampler, 1.1 * factor * intervals);
        if (next <= intervals || next > most)
            return true;
        intervals = next;
    }
}

static bool try_g2_space(Refining *refining, int degree, int spans, int intervals, Error *error) {
    Basis basis = basis_make(degree, spans, NULL, G2_MULTIPLICITY);
    quilt_set_space(refining->quilt, &basis);
    intervals = sampler_intervals(refining->sampler, fmax(intervals, 3 * basis.count));
    basis_free(&basis);
    bool ok = true;
    /* A finer chart helps as long as the net comes close enough to the wall itself. */
    for (int chart_spans =
             spans * (refining->goal.bound > FINE * refining->goal.scale ? CHART_SPANS : 2 * CHART_SPANS);
         ok && refining->attempt.fault && chart_spans <= MOST_CHART_SPANS; chart_spans *= 2) {
        Surface chart;
        bool close = slide_samples(refining->sampler, refining->wall, refining->quilt, &refining->goal,
                                   chart_spans, &chart) < NEARLY * refining->goal.bound;
        ok = !close || try_chart(refining, &chart, intervals, error);
        surface_free(&chart);
        if (!close)
            break;
    }
    return ok;
}

static bool refine_g2(Refining *refining, int intervals, Error *error) {
    int degree = refining->goal.degree;
    for (int k = 0; k < COUNT_OF(G2_SPACES) && refining->attempt.fault; k++)
        if ((!degree || degree == G2_SPACES[k].degree) &&
            !try_g2_space(refining, G2_SPACES[k].degree, G2_SPACES[k].spans, intervals, error))
            return false;
    return true;
}

/* The grid is doubled once if no space fits it. */
static bool refine_closed(Refining *refining, Error *error) {
    if (!search_space(refining->quilt, &refining->goal, &refining->attempt, error))
        return false;
    int intervals = intervals_of(refining->quilt),
        doubled = sampler_intervals(refining->sampler, 2 * intervals);
    return !refining->attempt.fault || doubled <= intervals || intervals > 150 ||
           (sampler_grids(refining->sampler, refining->wall, doubled, NULL, refining->quilt, error) &&
            search_space(refining->quilt, &refining->goal, &refining->attempt, error));
}

static bool refine_wall(Refining *refining, Error *error) {
    const Tpms *tpms = refining->sampler->tpms;
    int intervals = intervals_of(refining->quilt), degree = refining->goal.degree;
    bool g2 = tpms->exact_seams && tpms->quad_count == 1 && (!degree || degree >= LEAST_G2_DEGREE) &&
              !quilt_has_glue(refining->quilt, GLUE_CLOSED);
    refining->attempt.fault = FAULT_SAMPLES;
    if (g2 && !refine_g2(refining, intervals, error))
        return false;
    if (!refining->attempt.fault)
        return true;
    if ((g2 && !sampler_grids(refining->sampler, refining->wall, intervals, NULL, refining->quilt, error)) ||
        !refine_closed(refining, error))
        return false;
    if (refining->attempt.fault)
        return attempt_fail(
            &refining->attempt, &refining->goal,
            "loosen --tolerance, or move the wall away from the limit that t2s-sample --list shows", error);
    if (g2)
        report("no net with G2 seams meets the tolerance at %g, so normals there jump by up to %.1g rad",
               refining->sampler->model->walls[refining->wall], refining->attempt.angle);
    return true;
}

static bool same_samples(const Grid *given, const Grid *truth, double within, Error *error) {
    for (int i = 0; i < truth->rows; i++)
        for (int j = 0; j < truth->columns; j++) {
            Vec3 miss = vec_sub(grid_point(given, i, j), grid_point(truth, i, j));
            if (vec_dot(miss, miss) > within * within)
                return FAIL(error,
                            "sample %d,%d of patch %d is %.3g mm from its place on the true wall; "
                            "pipe edited samples straight into t2s-fit",
                            i, j, given->patch, vec_norm(miss));
        }
    return true;
}

/* Refining puts new samples in place of the given ones, so those must be the model's own. */
static bool check_samples(const Sampler *sampler, const Job *job, double within, Error *error) {
    Quilt truths[2] = {0};
    bool ok = true;
    for (int wall = 0; ok && wall < sampler->model->wall_count; wall++) {
        const Quilt *given = &job->quilts.at[wall];
        int count = given->pieces.at[0].grid.rows;
        ok = given->pieces.count == (size_t)sampler->tpms->quad_count && count >= LEAST_GRID;
        for (size_t p = 0; ok && p < given->pieces.count; p++) {
            ok = given->pieces.at[p].grid.rows == count && given->pieces.at[p].grid.columns == count;
            LIST_PUSH(truths[wall].pieces, (Piece){0});
        }
        if (ok && wall && sampler_has_twins(sampler) && truths[0].pieces.at[0].grid.rows == count)
            sampler_copy_twin(sampler, &truths[0], &truths[1]);
        else if (!ok || !sampler_points(sampler, wall, count, NULL, NULL, &truths[wall]))
            ok = FAIL(error, "wall %d does not have the grids of %s; pipe other grids straight into t2s-fit",
                      wall, sampler->tpms->name);
        for (size_t p = 0; ok && p < given->pieces.count; p++)
            ok = same_samples(&given->pieces.at[p].grid, &truths[wall].pieces.at[p].grid, within, error);
    }
    quilt_free(&truths[0]);
    quilt_free(&truths[1]);
    return ok;
}

static bool refine_walls(const Sampler *sampler, int degree, Job *job, Error *error) {
    Refining refining = {.sampler = sampler, .goal = goal_of(job)};
    refining.goal.degree = degree;
    refining.goal.bound *= 1 - MARGIN;
    bool ok = check_samples(sampler, job, UNTOUCHED * refining.goal.bound, error);
    for (; ok && refining.wall < sampler->model->wall_count; refining.wall++) {
        refining.quilt = &job->quilts.at[refining.wall];
        if (refining.wall && sampler_has_twins(sampler)) {
            sampler_copy_twin(sampler, &job->quilts.at[0], refining.quilt);
            quilt_set_glue(refining.quilt,
                           quilt_has_glue(&job->quilts.at[0], GLUE_G2) ? GLUE_G2 : GLUE_CLOSED);
        } else {
            ok = refine_wall(&refining, error);
        }
    }
    attempt_free(&refining.attempt);
    return ok;
}

static const Tpms *true_surface(const Model *model, Error *error) {
    Error unknown = {0};
    const Tpms *tpms = model->form == FORM_TABLE ? NULL : tpms_find(model->surface, model->form, &unknown);
    if (!tpms)
        error_set(
            error, STATUS_DATA,
            "these patches are not a whole surface that t2s-sample knows; pipe them straight into t2s-fit");
    for (int wall = 0; tpms && wall < model->wall_count; wall++)
        if (!wall_check(tpms, model->wall_kind, model_wall(model, wall), model_scale(model), error))
            return NULL;
    return tpms;
}

bool refine_stage(StreamReader *reader, int degree, StreamWriter *writer, Error *error) {
    Job job;
    Sampler sampler = {0};
    const Tpms *tpms = job_read(reader, &job, error) ? true_surface(&job.header.model, error) : NULL;
    bool ok = tpms && sampler_make(tpms, &job.header.model, &sampler, error) &&
              refine_walls(&sampler, degree, &job, error) && job_write(&job, STAGE_REFINED, writer, error);
    sampler_free(&sampler);
    job_free(&job);
    return ok;
}
