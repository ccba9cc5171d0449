/* The options that describe the block, which t2s-assemble and t2s-grade share. */
#ifndef CLI_BLOCK_H
#define CLI_BLOCK_H

#include "cli/cli.h"

/* --cells, --size, --phase, --clip, --bore, --shape and --rotate */
extern const CliOption BLOCK_OPTIONS[];

/* The options as typed, before the cell size is known. */
typedef struct {
    bool given, in_cells;
    const char *shape; /* a file, or NULL; block_enclose then completes the block */
    Block block;       /* with in_cells, its size counts cells; its clip is -1 for the default */
} BlockOptions;

bool block_options_parse(const Cli *cli, BlockOptions *options, Error *error);
/* The block in millimetres, with the phase brought into [0, 1). */
Block block_options_resolve(const BlockOptions *options, const Model *model);

#endif
