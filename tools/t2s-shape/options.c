#include "cli/programs.h"
#include "cli/skin.h"

static const CliOption OPTIONS[] = {
    {"shape-unit", "UNIT", "the unit of STL files: um, mm, cm, m, in, or a length (mm)", 0},
    {"core", "FILE", "the lattice fills only this STEP or STL shape, and the rest is solid", 0},
    {0},
};

static const CliOption BUILT_IN_OPTIONS[] = {
    {"", NULL, "A built-in shape, in place of FILE", 0},
    {"size", "XxYxZ", "the block that holds it, from the origin", 0},
    {"clip", "box|cylinder|sphere", "the shape (box)", 0},
    {"bore", "D", "the inner diameter that makes the cylinder a tube", 0},
    {0},
};

const CliProgram T2S_SHAPE = {
    .name = "t2s-shape",
    .operands = "[FILE]",
    .summary = "Read a STEP or STL shape to fill, and give it a skin or a core.",
    .example = "t2s-shape bracket.step --skin 1 --open z+ > bracket.t2s",
    .most_operands = 1,
    .writes_stream = true,
    .tables = {OPTIONS, SKIN_OPTIONS, BUILT_IN_OPTIONS},
};
