#include "drive/plan.h"

#include <strings.h>

#include "base/quantity.h"
#include "cli/programs.h"

const char *plan_graded_option(const JobSpec *job) {
    static const char *const GRADABLE[] = {"thickness", "density"};
    for (int k = 0; k < COUNT_OF(GRADABLE); k++) {
        const char *value = json_text(job, GRADABLE[k]);
        if (value && quantity_is_formula(value))
            return GRADABLE[k];
    }
    return NULL;
}

static const CliProgram *const *chain(const JobSpec *job) {
    static const CliProgram *const UNIFORM[] = {&T2S_SAMPLE, &T2S_REFINE, &T2S_FIT, &T2S_ASSEMBLE, NULL};
    static const CliProgram *const GRADED[] = {&T2S_SAMPLE, &T2S_GRADE, &T2S_ASSEMBLE, NULL};
    return plan_graded_option(job) ? GRADED : UNIFORM;
}

/* An option goes to the first stage that has it, but a formula goes to t2s-grade. NULL if none has it. */
static const CliProgram *recipient(const JobSpec *job, const CliProgram *sink, const char *name) {
    const char *graded = plan_graded_option(job);
    if (graded && strcmp(name, graded) == 0)
        return &T2S_GRADE;
    for (const CliProgram *const *stage = chain(job); *stage; stage++)
        if (job_find_option(*stage, name))
            return *stage;
    return sink && job_find_option(sink, name) ? sink : NULL;
}

static bool check_graded_continuity(const char *value, const char *graded, Error *error) {
    if (strcasecmp(value, "g2") == 0)
        return FAIL_USAGE(
            error,
            "--continuity g2 does not go with a formula for --%s: graded seams are only tangent "
            "continuous, within 1e-3 rad; use g1, or leave the option out",
            graded);
    return strcasecmp(value, "g1") == 0 || FAIL_USAGE(error, "--continuity: '%.80s' is not g1 or g2", value);
}

bool plan_check(const JobSpec *job, const Format *format, Error *error) {
    const char *graded = plan_graded_option(job);
    bool warped = json_text(job, "warp") != NULL;
    for (const cJSON *member = job->child; member; member = member->next) {
        const char *name = member->string;
        bool repeats = strcmp(name, "instances") == 0;
        bool fits = job_find_option(&T2S_REFINE, name) || job_find_option(&T2S_FIT, name);
        if (strcmp(name, "surface") == 0 || strcmp(name, "warp") == 0)
            continue;
        if (graded && strcmp(name, "continuity") == 0) {
            if (!check_graded_continuity(member->valuestring, graded, error))
                return false;
            continue;
        }
        const CliProgram *stage = recipient(job, format->sink, name);
        if (graded && job_are_rivals(name, graded))
            return FAIL_USAGE(error, "--%s and --%s exclude one another", name, graded);
        if (graded && (repeats || (!stage && fits)))
            return FAIL_USAGE(error, "--%s does not go with a formula for --%s", name, graded);
        if (warped && repeats)
            return FAIL_USAGE(error, "--instances does not go with --warp, which makes the cells differ");
        if (!stage)
            return FAIL_USAGE(error, "--%s does not apply to .%s output", name, format->suffix);
    }
    return !format->csv || !format->sink ||
           FAIL_USAGE(error, "--csv does not apply to .%s output, only to .t2s", format->suffix);
}

static void add_stage(const JobSpec *job, const CliProgram *program, const Advice *advice,
                      Pipeline *pipeline) {
    pipeline_add(pipeline, program->name);
    for (const CliOption *option = job_options(); option->name; option++) {
        const char *value = json_text(job, option->name);
        if (advice && *advice->upstream && strcmp(option->name, "tolerance") == 0)
            value = advice->upstream;
        if (value && job_find_option(program, option->name) &&
            recipient(job, program, option->name) == program)
            pipeline_option(pipeline, option->name, option->value ? value : NULL);
    }
}

static bool knows_block(const CliProgram *stage) {
    return job_find_option(stage, "cells") != NULL;
}

void plan_cell(const JobSpec *job, const Advice *advice, Pipeline *pipeline) {
    for (const CliProgram *const *stage = chain(job); !knows_block(*stage); stage++) {
        add_stage(job, *stage, advice, pipeline);
        if (*stage != &T2S_SAMPLE)
            continue;
        pipeline_operand(pipeline, json_text(job, "surface"));
        /* Under a formula, it could only warn about default walls that are not used. */
        pipeline->commands[pipeline->count - 1].muted = plan_graded_option(job) != NULL;
    }
}

void plan_block(const JobSpec *job, const Advice *advice, Pipeline *pipeline) {
    for (const CliProgram *const *stage = chain(job); *stage; stage++)
        if (knows_block(*stage))
            add_stage(job, *stage, advice, pipeline);
    if (!json_text(job, "warp"))
        return;
    pipeline_add(pipeline, T2S_WARP.name);
    if (*advice->final)
        pipeline_option(pipeline, "tolerance", advice->final);
    else
        pipeline_option(pipeline, "advice", advice->file);
    pipeline_operand(pipeline, json_text(job, "warp"));
}

static void send_to(const char *path, Pipeline *pipeline) {
    if (path)
        pipeline_option(pipeline, "output", path);
    pipeline->file = path;
}

void plan_output(const JobSpec *job, const Format *format, const char *path, Pipeline *pipeline) {
    if (format->sink)
        add_stage(job, format->sink, NULL, pipeline);
    else if (!pipeline->count)
        pipeline_add(pipeline, T2S_CAT.name);
    if (format->csv)
        pipeline_option(pipeline, "csv", NULL);
    send_to(path, pipeline);
}

void plan_list(const JobSpec *job, const char *path, Pipeline *pipeline) {
    add_stage(job, &T2S_SAMPLE, NULL, pipeline);
    pipeline_operand(pipeline, json_text(job, "surface"));
    send_to(path, pipeline);
}
