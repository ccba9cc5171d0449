#include "drive/job.h"

#include <assert.h>

#include "base/memory.h"
#include "cli/programs.h"

static const CliOption WARP = {"warp", "'X;Y;Z'", "move the solid by three formulas in x, y, z", 0};

/* t2s-grade has no option that these lack, and those of t2s-warp are ours to set. */
static const struct {
    const CliProgram *program;
    const char *heading; /* NULL to go on under the last */
} STAGES[] = {
    {&T2S_SAMPLE, "The model (--thickness and --density also take a formula in x, y, z)"},
    {&T2S_REFINE, "The fit"},
    {&T2S_FIT, NULL},
    {&T2S_ASSEMBLE, "The block"},
    {&T2S_STEP, "STEP files"},
    {&T2S_MESH, "STL files"},
    {&T2S_VIEW, "PNG files"},
};

/* Sets of options that exclude one another. */
static const char *const RIVALS[][4] = {{"thickness", "offsets", "levels", "density"}, {"cells", "size"}};

const CliOption *job_find_in(const CliOption *table, const char *name) {
    for (; table && table->name; table++)
        if (strcmp(table->name, name) == 0)
            return table;
    return NULL;
}

const CliOption *job_find_option(const CliProgram *program, const char *name) {
    const CliOption *option = NULL;
    for (int k = 0; k < CLI_MAX_TABLES && !option; k++)
        option = job_find_in(program->tables[k], name);
    return option;
}

static void append(CliOption table[MAX_JOB_OPTIONS], CliOption option) {
    int count = 0;
    while (table[count].name)
        count++;
    assert(count + 1 < MAX_JOB_OPTIONS);
    table[count] = option;
}

const CliOption *job_options(void) {
    static CliOption merged[MAX_JOB_OPTIONS];
    if (merged->name)
        return merged;
    for (int k = 0; k < COUNT_OF(STAGES); k++) {
        const CliProgram *program = STAGES[k].program;
        if (STAGES[k].heading)
            append(merged, (CliOption){.name = "", .help = STAGES[k].heading});
        for (int t = 0; t < CLI_MAX_TABLES; t++)
            for (const CliOption *option = program->tables[t]; option && option->name; option++)
                if (*option->name && !job_find_in(merged, option->name))
                    append(merged, *option);
        if (program == &T2S_ASSEMBLE)
            append(merged, WARP);
    }
    return merged;
}

const CliOption *job_parameters(void) {
    static CliOption parameters[MAX_JOB_OPTIONS];
    if (parameters->name)
        return parameters;
    append(parameters, (CliOption){.name = "surface", .value = "SURFACE"});
    for (const CliOption *option = job_options(); option->name; option++) {
        bool names_file = option->value && strcmp(option->value, "FILE") == 0;
        if (*option->name && !names_file && strcmp(option->name, "list") != 0 &&
            strcmp(option->name, "name") != 0)
            append(parameters, *option);
    }
    return parameters;
}

JobSpec *job_from_cli(const Cli *cli) {
    JobSpec *job = cJSON_CreateObject();
    json_set_text(job, "surface", cli_operand(cli, 0));
    for (const CliOption *option = job_options(); option->name; option++) {
        const char *value = *option->name ? cli_value(cli, option->name) : NULL;
        if (value)
            json_set_text(job, option->name, option->value ? value : JOB_FLAG);
    }
    return job;
}

static int rival_set(const char *name) {
    for (int set = 0; set < COUNT_OF(RIVALS); set++)
        for (int k = 0; k < COUNT_OF(RIVALS[set]) && RIVALS[set][k]; k++)
            if (strcmp(RIVALS[set][k], name) == 0)
                return set;
    return -1;
}

bool job_are_rivals(const char *first, const char *second) {
    return rival_set(first) >= 0 && rival_set(first) == rival_set(second) && strcmp(first, second) != 0;
}
