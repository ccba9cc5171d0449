/* The parsed command line, for the files of this folder. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "base/memory.h"
#include "cli/cli.h"

typedef struct {
    const CliOption *option;
    const char *value; /* NULL unless given; the last one counts */
} Setting;

struct Cli {
    const CliProgram *program;
    LIST(Setting) settings; /* every option once, in the order of the tables, then those of every program */
    const char *operands[CLI_MAX_OPERANDS];
    int operand_count;
};

/* Stops early at --help or --version. The caller frees the settings, also on failure. */
bool arguments_parse(Cli *cli, const CliProgram *program, int argc, char **argv, Error *error);
/* Whether the program's usage shows this operand as a file. */
bool operand_is_file(const CliProgram *program, int index);
bool help_print(const Cli *cli, Output *output, Error *error);

#endif
