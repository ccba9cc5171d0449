#include "cli/block.h"

#include "base/quantity.h"

const CliOption BLOCK_OPTIONS[] = {
    {"cells", "N|NxNxN", "a block of whole cells, from the origin (1)", 0},
    {"size", "XxYxZ", "a block that need not be whole cells", 0},
    {"phase", "X,Y,Z", "shift of the lattice, in cells (0,0,0)", 0},
    {"clip", "box|cylinder|sphere|none", "the shape to fill, or none for whole patches (box)", 0},
    {"bore", "D", "with --clip cylinder: the inner diameter of a tube", 0},
    {"shape", "FILE", "fill these solids, in place of --cells, --size and --clip", 0},
    {"rotate", "A,B,C", "turn the lattice by these degrees about x, then y, then z", 0},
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

static bool parse_triple(const char *what, const char *text, Vec3 *result, Error *error) {
    int count = 0;
    return !text || quantity_list(what, text, QUANTITY_NUMBER, 3, 3, result->at, &count, error);
}

static bool parse_bore(const char *text, Block *block, Error *error) {
    if (!text)
        return true;
    if (block->clip != CLIP_CYLINDER)
        return FAIL_USAGE(error, "--bore needs --clip cylinder");
    return quantity_parse("--bore", text, QUANTITY_LENGTH, &block->bore, error) &&
           (block->bore >= 0 || FAIL_USAGE(error, "--bore must not be negative"));
}

bool block_options_parse(const Cli *cli, BlockOptions *options, Error *error) {
    static const char *const BUILT_IN[] = {"box", "cylinder", "sphere", "none", NULL};
    const char *cells = cli_value(cli, "cells"), *size = cli_value(cli, "size");
    *options = (BlockOptions){
        .in_cells = !size, .shape = cli_value(cli, "shape"), .block = {.clip = -1, .size = vec3(1, 1, 1)}};
    for (const CliOption *option = BLOCK_OPTIONS; option->name; option++)
        options->given |= cli_value(cli, option->name) != NULL;
    if (options->shape && (cells || size || cli_value(cli, "clip") || cli_value(cli, "bore")))
        return FAIL_USAGE(
            error,
            "--shape excludes --cells, --size, --clip and --bore: the file gives the size of the part");
    Block *block = &options->block;
    return parse_size(cells, size, &block->size, error) &&
           parse_triple("--phase", cli_value(cli, "phase"), &block->phase, error) &&
           parse_triple("--rotate", cli_value(cli, "rotate"), &block->rotation, error) &&
           cli_choice(cli, "clip", BUILT_IN, &block->clip, error) &&
           parse_bore(cli_value(cli, "bore"), block, error);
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
        block.rotation.at[k] = fmod(block.rotation.at[k], 360);
    }
    return block;
}
