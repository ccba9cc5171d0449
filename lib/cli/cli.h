/* What every program does alike: options from a table that also prints the help, messages and exit codes.
 *
 * tools/NAME/options.c holds the CliProgram and nothing else, because tpms2step links it too.
 * tools/NAME/main.c is `return cli_main(&PROGRAM, run, argc, argv)`. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include "base/error.h"
#include "stream/stream.h"

typedef struct {
    const char *name;  /* without dashes; NULL ends a table, and "" makes `help` a heading */
    const char *value; /* the placeholder in the help, or NULL for a flag */
    const char *help;
    char letter; /* the short form, or 0 */
} CliOption;

enum { CLI_MAX_TABLES = 12, CLI_MAX_OPERANDS = 2 };

/* --help, --version and -o/--output need no entry, nor does --csv if the program writes a stream. */
typedef struct {
    const char *name, *operands /* such as "SURFACE" or "[FILE]" */, *summary, *example;
    int least_operands, most_operands;
    bool writes_stream; /* then a failure also tells the next stage in a pipe, which fails without a word */
    const CliOption *tables[CLI_MAX_TABLES];
} CliProgram;

typedef struct Cli Cli;

/* Parses the arguments, calls `run`, prints its message if it fails, and returns the exit code. */
int cli_main(const CliProgram *program, bool (*run)(const Cli *cli, Error *error), int argc, char **argv);

/* The option's value, "" for a flag that is set, or NULL. */
const char *cli_value(const Cli *cli, const char *name);
/* NULL past the last. */
const char *cli_operand(const Cli *cli, int index);
/* If the option is given, sets *index to its place among `choices`, which end in NULL. Ignores case. */
bool cli_choice(const Cli *cli, const char *name, const char *const *choices, int *index, Error *error);

/* Fails if -o names the input file `path` (NULL for standard input), which would be lost. */
bool cli_spares(const Cli *cli, const char *path, Error *error);
/* The stream in the file named by this operand, or on standard input. Only a program that writes a stream may
 * replace that file. NULL on failure. */
StreamReader *cli_reader(const Cli *cli, int operand, unsigned stages, Error *error);
/* A stream to -o or standard output, as --csv says. The history gains the program and its options, without
 * --csv and those that the help shows as FILE. NULL on failure. */
StreamWriter *cli_writer(const Cli *cli, Error *error);

#endif
