#include "cli/programs.h"

static const CliOption OPTIONS[] = {
    {"interpolate", NULL, "bicubic nets with one control point for each sample", 0},
    {"trace", "FILE", "write the error and the seam residual of each iteration as CSV", 0},
    {"tolerance", "E", "for a table: largest distance from its points (default: their size / 10000)", 0},
    {0}};

const CliProgram T2S_FIT = {
    .name = "t2s-fit",
    .operands = "[FILE]",
    .summary = "Fits spline nets to a stream of samples, or to a table with the columns patch,i,j,x,y,z.",
    .example = "t2s-sample gyroid | t2s-refine | t2s-fit --trace trace.csv > gyroid.t2s",
    .most_operands = 1,
    .writes_stream = true,
    .tables = {OPTIONS}};
