#include "cli/programs.h"

static const CliOption OPTIONS[] = {
    {"chord", "E", "largest distance of the triangles from the faces (default: cell / 1000)", 0}, {0}};

const CliProgram T2S_MESH = {.name = "t2s-mesh",
                             .operands = "[FILE]",
                             .summary = "Write a B-rep stream as watertight binary STL.",
                             .example = "tpms2step gyroid --format t2s | t2s-mesh --chord 5um -o gyroid.stl",
                             .most_operands = 1,
                             .tables = {OPTIONS}};
