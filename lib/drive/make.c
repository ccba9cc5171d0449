#include "drive/make.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/output.h"
#include "cli/programs.h"
#include "drive/plan.h"
#include "drive/process.h"

/* Frees the pipeline. To a stage, a scratch file is its standard output, which would mislead the user. */
static bool run_once(Pipeline *pipeline, TextList *warnings, Error *error) {
    static const char UNNAMED[] = "cannot write standard output";
    Error cause = {0};
    bool ok = pipeline_run(pipeline, warnings, &cause);
    if (pipeline->output != STDOUT_FILENO && strncmp(cause.message, UNNAMED, strlen(UNNAMED)) == 0)
        error_set(error, cause.status, "cannot write a scratch file in TMPDIR%s",
                  cause.message + strlen(UNNAMED));
    if (!ok)
        error_set(error, cause.status, "%s", cause.message);
    pipeline_free(pipeline);
    return ok;
}

static bool rewind_file(int descriptor, Error *error) {
    return lseek(descriptor, 0, SEEK_SET) == 0 ||
           FAIL(error, "cannot rewind a scratch file: %s", strerror(errno));
}

/* From the options to the target or, unless it is -1, to the scratch file `brep`. */
static bool attempt(const Job *job, const Target *target, int brep, const Advice *advice, TextList *warnings,
                    Error *error) {
    Pipeline pipeline = pipeline_empty();
    pipeline.progress = target->progress;
    plan_brep(job, advice, &pipeline);
    if (brep < 0)
        plan_output(job, &target->format, target->path, &pipeline);
    else
        pipeline.output = brep;
    return run_once(&pipeline, warnings, error);
}

static bool take_advice(int descriptor, Advice *advice) {
    char line[sizeof advice->upstream + sizeof advice->final] = "";
    return read(descriptor, line, sizeof line - 1) > 0 &&
           sscanf(line, "%63s %63s", advice->upstream, advice->final) == 2;
}

/* A map may stretch the fit's error past the tolerance. t2s-warp then fails before it writes a header, and
 * says through a pipe which tolerances make a second attempt succeed. */
static bool build(const Job *job, const Target *target, int brep, TextList *warnings, Error *error) {
    if (!json_text(job, "warp"))
        return attempt(job, target, brep, NULL, warnings, error);
    int ends[2];
    if (!process_pipe(ends, error))
        return false;
    fcntl(ends[1], F_SETFD, 0);
    char *file = text_format("/dev/fd/%d", ends[1]);
    Advice advice = {.file = file};
    Error first = {0};
    bool ok = attempt(job, target, brep, &advice, warnings, &first);
    process_close(&ends[1]);
    if (!ok && take_advice(ends[0], &advice))
        ok = (brep < 0 || rewind_file(brep, error)) && attempt(job, target, brep, &advice, warnings, error);
    else if (!ok)
        error_set(error, first.status, "%s", first.message);
    process_close(&ends[0]);
    free(file);
    return ok;
}

static bool measure(int brep, cJSON **measures, TextList *warnings, Error *error) {
    Pipeline pipeline = pipeline_empty();
    pipeline.input = brep;
    pipeline.output = scratch_file(error);
    pipeline_add(&pipeline, T2S_INFO.name);
    pipeline_option(&pipeline, "json", NULL);
    bool ok = pipeline.output >= 0 && rewind_file(brep, error) && run_once(&pipeline, warnings, error);
    if (ok)
        *measures = json_read(pipeline.output);
    process_close(&pipeline.output);
    pipeline_free(&pipeline);
    return ok && (*measures || FAIL(error, "t2s-info --json did not print JSON"));
}

static bool convert(const Job *job, const Target *target, int brep, TextList *warnings, Error *error) {
    if (!rewind_file(brep, error))
        return false;
    Pipeline pipeline = pipeline_empty();
    pipeline.input = brep;
    pipeline.progress = target->progress;
    plan_output(job, &target->format, target->path, &pipeline);
    return run_once(&pipeline, warnings, error);
}

bool make_job(const Job *job, const Target *target, cJSON **measures, TextList *warnings, Error *error) {
    if (!json_text(job, "surface"))
        return FAIL_USAGE(error, "name a surface, such as gyroid; tpms2step --list shows them all");
    if (!plan_check(job, &target->format, error))
        return false;
    /* The B-rep waits in a scratch file if it has two readers, or if a first attempt at a warp would leave
     * its mark of failure in the output. */
    if (!measures && (target->format.sink || !json_text(job, "warp")))
        return build(job, target, -1, warnings, error);
    int brep = scratch_file(error);
    bool ok = brep >= 0 && build(job, target, brep, warnings, error) &&
              (!measures || measure(brep, measures, warnings, error)) &&
              convert(job, target, brep, warnings, error);
    process_close(&brep);
    return ok;
}
