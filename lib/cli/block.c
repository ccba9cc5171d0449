#include "cli/block.h"

#include "base/quantity.h"

const CliOption BLOCK_OPTIONS[] = {
    {"cells", "N|NxNxN", "a block of whole cells, from the origin (1)", 0},
    {"size", "XxYxZ", "a block that need not be whole cells", 0},
    {"phase", "X,Y,Z", "shift of the lattice, in cells (0,0,0)", 0},
    {"clip", "box|cylinder|sphere|none", "the shape to fill, or none for whole patches (box)", 0},
    {0},
};

static bool parse_size(const char *cells, const char *size, Vec3 *result, Error *error) {
    if (cells && size)
        return FAIL_USAGE(error, "--cells and --size exclude one another");
    const char *what = size ? "--size" : "--cells", *text = size ? size : cells;
    if (!text)
        return true;
    if (!quantity_triple(what, text, size ? QUANTITY_LENGTH : QUANTITY_COUNT, result->at, error))
        return false;
    for (int k = 0; k < 3; k++)
        if (!(result->at[k] > 0))
            return FAIL_USAGE(error, "%s must be positive, not '%s'", what, text);
    return true;
}

bool block_options_parse(const Cli *cli, BlockOptions *options, Error *error) {
    const char *cells = cli_value(cli, "cells"), *size = cli_value(cli, "size"),
               *phase = cli_value(cli, "phase");
    *options = (BlockOptions){.given = cells || size || phase || cli_value(cli, "clip"),
                              .in_cells = !size,
                              .block = {.clip = -1, .size = vec3(1, 1, 1)}};
    int count = 0;
    return parse_size(cells, size, &options->block.size, error) &&
           (!phase ||
            quantity_list("--phase", phase, QUANTITY_NUMBER, 3, 3, options->block.phase.at, &count, error)) &&
           cli_choice(cli, "clip", CLIP_NAMES, &options->block.clip, error);
}

Block block_options_resolve(const BlockOptions *options, const Model *model) {
    Block block = options->block;
    if (block.clip < 0)
        block.clip = model->form == FORM_TABLE ? CLIP_NONE : CLIP_BOX;
    for (int k = 0; k < 3; k++) {
        if (options->in_cells)
            block.size.at[k] *= model->cell.at[k];
        double phase = block.phase.at[k] - floor(block.phase.at[k]);
        block.phase.at[k] = phase < 1 ? phase : 0;
    }
    return block;
}
