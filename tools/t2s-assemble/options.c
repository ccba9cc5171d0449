#include "cli/block.h"
#include "cli/programs.h"
#include "cli/skin.h"

static const CliOption OPTIONS[] = {
    {"largest", NULL, "keep only each part's largest body", 0},
    {"instances", NULL, "store one cell, and place it many times", 0},
    {0},
};

const CliProgram T2S_ASSEMBLE = {
    .name = "t2s-assemble",
    .operands = "[FILE]",
    .summary = "Tile a block with fitted patches, clip it, and close it into a B-rep.",
    .example =
        "t2s-sample gyroid | t2s-refine | t2s-fit | t2s-assemble --cells 3x3x3 | t2s-step > gyroid.step",
    .most_operands = 1,
    .writes_stream = true,
    .tables = {BLOCK_OPTIONS, SKIN_OPTIONS, OPTIONS},
};
