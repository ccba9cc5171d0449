#include "cli/programs.h"

static const CliOption OPTIONS[] = {{"json", NULL, "write one JSON object instead of text", 0}, {0}};

const CliProgram T2S_INFO = {.name = "t2s-info",
                             .operands = "[FILE]",
                             .summary = "Describe a stream of any stage: its model, counts, volume, density, "
                                        "error bound and seams; or the faces of a shape.",
                             .example = "tpms2step gyroid --format t2s | t2s-info --json",
                             .most_operands = 1,
                             .tables = {OPTIONS}};
