#include "cli/programs.h"

static const CliOption OPTIONS[] = {
    {"degree", "N", "the degree of the splines, 3 to 9 (default: what gives the smallest net)", 0},
    {"continuity", "g1|g2", "across seams: g1 is tangent, at a lower degree; g2 also curvature (default)", 0},
    {0}};

const CliProgram T2S_REFINE = {
    .name = "t2s-refine",
    .operands = "[FILE]",
    .summary =
        "Moves and adds samples, and chooses the splines, until a fit is within the tolerance everywhere.",
    .example = "t2s-sample diamond --tolerance 1um | t2s-refine | t2s-fit > diamond.t2s",
    .most_operands = 1,
    .writes_stream = true,
    .tables = {OPTIONS}};
