/* A job: what to make, as the options of the stages and their values as typed. */
#ifndef DRIVE_JOB_H
#define DRIVE_JOB_H

#include "cli/cli.h"
#include "drive/json.h"

/* An object of texts, named as the options are. The operand is "surface", and a flag is JOB_FLAG or absent.
 */
typedef cJSON JobSpec;
#define JOB_FLAG "yes"

enum { MAX_JOB_OPTIONS = 96 };

/* The options that name a file to read. Ends in NULL. */
extern const char *const JOB_INPUTS[];

/* Whether the name is in a list that ends in NULL. */
bool job_is_among(const char *name, const char *const *names);
/* The options of all the stages, each name once, under headings for the help. */
const CliOption *job_options(void);
/* What may differ between the jobs of a batch: the surface, and the options that name no output and give
 * something to make. Ends as an option table does. */
const CliOption *job_parameters(void);
/* NULL if the program has no such option. */
const CliOption *job_find_option(const CliProgram *program, const char *name);
const CliOption *job_find_in(const CliOption *table, const char *name);

JobSpec *job_from_cli(const Cli *cli);
/* Whether two different options exclude one another, as a thickness and a density do. */
bool job_are_rivals(const char *first, const char *second);

#endif
