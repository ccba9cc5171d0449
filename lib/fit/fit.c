/* t2s-fit: nets for the samples of a stream or the points of a table. It never asks which surface they are
 * on. */
#include "fit/fit.h"
#include "base/report.h"
#include "fit/points.h"
#include "patch/bound.h"
#include "patch/search.h"
#include "sample/request.h"
#include "stream/cell.h"

/* Of the goal: fourth differences may exceed their bound by this much if the samples were rounded on the way.
 */
#define ROUNDED 0.1

/* A grid's bounds of the fourth derivative also bound its fourth differences. If they do not, its samples are
 * no longer those of the wall, and nothing is known between them. Returns whether that has happened. */
static bool find_edits(SampleSet *set, const Goal *goal) {
    bool edited = false;
    for (size_t q = 0; q < set->complexes.count; q++)
        for (size_t p = 0; p < set->complexes.at[q].patches.count; p++) {
            Grid *grid = &set->complexes.at[q].patches.at[p].grid;
            for (int k = 0; k < 2 && grid->basis != BOUND_POINTS; k++) {
                int count = grid_count(grid, k);
                if (count < LEAST_GRID ||
                    grid_fourth(grid, k) > grid->fourth[k] + ROUNDED * goal->bound * pow(count - 1, 4))
                    grid->basis = BOUND_POINTS, edited = true;
            }
        }
    return edited;
}

static bool fit_complex(PatchComplex *complex, const Goal *goal, bool interpolate, const char *advice,
                        Attempt *attempt, Error *error) {
    const SampledPatch *first = &complex->patches.at[0];
    bool ok;
    if (first->grid.basis == BOUND_POINTS && complex->patches.count == 1 && !complex->seams.count &&
        !complex->likenesses.count)
        ok = points_fit(complex, goal, interpolate, attempt, error);
    else if (interpolate)
        ok = attempt_interpolate(complex, goal, attempt, error);
    else if (first->space[0].knots)
        ok = attempt_approximate(complex, goal, attempt, error);
    else
        /* The last resort is one control point for each sample. */
        ok = search_space(complex, goal, attempt, error) &&
             (!attempt->fault || attempt_interpolate(complex, goal, attempt, error));
    return ok && (!attempt->fault || attempt_fail(attempt, goal, advice, error));
}

/* One row for each iteration, with the largest figures of any complex. A complex that has finished keeps its
 * last. */
static bool write_trace(const Attempt *attempts, size_t count, const Goal *goal, Output *output,
                        Error *error) {
    bool ok = output_printf(output, error, "iteration,error,rms_error,seam_residual\n");
    double stretch = goal_final_bound(goal, 1) - goal_final_bound(goal, 0);
    for (size_t row = 0, rows = 1; ok && row < rows; row++) {
        FitStep most = {0};
        for (size_t q = 0; q < count; q++) {
            const FitTrace *trace = &attempts[q].trace;
            const FitStep *progress = &trace->at[row < trace->count ? row : trace->count - 1];
            rows = trace->count > rows ? trace->count : rows;
            most.error = fmax(most.error, progress->error);
            most.rms_error = fmax(most.rms_error, progress->rms_error);
            most.seam_residual = fmax(most.seam_residual, progress->seam_residual);
        }
        ok = output_printf(output, error, "%zu,%.6e,%.6e,%.6e\n", row, stretch * most.error,
                           stretch * most.rms_error, stretch * most.seam_residual);
    }
    return ok;
}

static bool write_nets(const SampleSet *set, const Attempt *attempts, const Goal *goal, StreamWriter *writer,
                       Error *error) {
    Accuracy accuracy = {.basis = BOUND_PROVEN};
    bool ok = sample_set_write(set, STAGE_NETS, writer, error);
    for (size_t q = 0; q < set->complexes.count; q++) {
        const Attempt *attempt = &attempts[q];
        for (int p = 0; ok && p < attempt->nets.count; p++) {
            const Grid *grid = &set->complexes.at[q].patches.at[p].grid;
            accuracy.basis = (int)fmax(accuracy.basis, grid->basis); /* the weakest */
            Net net = {grid->patch, goal_final_bound(goal, attempt->bounds[p]), attempt->nets.at[p]};
            ok = stream_put(writer, &NET, &net, error);
        }
        accuracy.bound = fmax(accuracy.bound, goal_final_bound(goal, attempt->bound));
        accuracy.gap = fmax(accuracy.gap, attempt->gap);
    }
    for (size_t q = 0; q < set->complexes.count; q++)
        for (size_t i = 0; ok && i < set->complexes.at[q].seams.count; i++)
            ok = stream_put(writer, &RESIDUAL, &attempts[q].residuals[i], error);
    return ok && stream_put(writer, &ACCURACY, &accuracy, error);
}

/* G2 is also the default, which --interpolate overrides without a note. */
static bool asked_for_continuity(const Header *header) {
    for (int k = 0; k < header->history_count; k++)
        if (strstr(header->history[k], " --continuity"))
            return true;
    return false;
}

static bool fit_set(SampleSet *set, const FitOptions *options, StreamWriter *writer, Error *error) {
    Goal goal = goal_of(set);
    bool edited = find_edits(set, &goal);
    Attempt *attempts = NEW(Attempt, set->complexes.count);
    const char *advice = edited
                             ? "edited samples must keep their seams and likenesses, or come as a plain table"
                         : set->header.model.form == FORM_TABLE
                             ? "loosen --tolerance"
                             : "give the tolerance to t2s-sample, and run t2s-refine before t2s-fit";
    bool ok = true;
    int lost = 0; /* the order of continuity that the seams had */
    double angle = 0;
    for (size_t q = 0; ok && q < set->complexes.count; q++) {
        PatchComplex *complex = &set->complexes.at[q];
        int order = glue_order(complex_glue(complex));
        attempts[q].tracing = options->trace != NULL;
        ok = fit_complex(complex, &goal, options->interpolate, advice, &attempts[q], error);
        if (complex_glue(complex) == GLUE_CLOSED && order > lost)
            lost = order;
        angle = fmax(angle, attempts[q].angle);
    }
    if (ok && edited)
        report("samples have been edited, so the error bound covers only the given points");
    else if (ok && lost && !options->interpolate)
        report("seams are closed, but G%d only with t2s-refine before t2s-fit", lost);
    else if (ok && lost && (lost == 1 || asked_for_continuity(&set->header)))
        report("seams are closed, but G%d only without --interpolate: normals jump by up to %.2g rad", lost,
               angle);
    ok = ok &&
         (!options->trace || write_trace(attempts, set->complexes.count, &goal, options->trace, error)) &&
         write_nets(set, attempts, &goal, writer, error);
    for (size_t q = 0; q < set->complexes.count; q++)
        attempt_free(&attempts[q]);
    free(attempts);
    return ok;
}

bool fit_stage(Input *input, const FitOptions *options, StreamWriter *writer, Error *error) {
    SampleSet set = {0};
    StreamReader *reader = NULL;
    bool is_stream = false, ok = stream_recognise(input, &is_stream, error);
    if (ok && is_stream) {
        reader = stream_open(input, STAGE_BIT(STAGE_SAMPLES) | STAGE_BIT(STAGE_REFINED), error);
        ok = reader && sample_set_read(reader, &set, error);
    } else {
        ok = ok && points_read(input, &set, error);
        input_close(input);
    }
    ok = ok &&
         ((is_stream && !options->tolerance) ||
          request_tolerance(options->tolerance, &set.header.model, error)) &&
         fit_set(&set, options, writer, error);
    sample_set_free(&set);
    stream_close(reader);
    return ok;
}
