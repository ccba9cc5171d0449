#include "cli/programs.h"

static const CliOption OPTIONS[] = {{"name", "TEXT", "the product's name (default: the surface)", 0},
                                    {"author", "TEXT", "the author, in the file's header", 0},
                                    {"schema", "ap214|ap242", "the application protocol (default ap214)", 0},
                                    {0}};

const CliProgram T2S_STEP = {
    .name = "t2s-step",
    .operands = "[FILE]",
    .summary = "Writes a B-rep stream as STEP. -o NAME.stpZ compresses it as ZIP, and -o NAME.gz as gzip.",
    .example = "t2s-sample gyroid | t2s-refine | t2s-fit | t2s-assemble --cells 3 | t2s-step -o gyroid.step",
    .most_operands = 1,
    .tables = {OPTIONS}};
