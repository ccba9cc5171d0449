#include "assemble/assemble.h"

#include "assemble/emit.h"
#include "assemble/integrity.h"
#include "stream/topology.h"

/* Shrinks the block to one cell, and says how often that is placed. */
static bool choose_instances(const Model *model, Block *block, Instances *instances, Error *error) {
    if (!block_cells(block, model, instances->count) || (block->clip != CLIP_BOX && block->clip != CLIP_NONE))
        return FAIL_USAGE(error, "--instances needs a block of whole cells, with --clip box or none");
    instances->step = block->size = model->cell;
    return true;
}

static bool write_parts(Lattice *lattice, StreamWriter *writer, const AssembleOptions *options,
                        const Instances *instances, Error *error) {
    const Model *model = &lattice->model;
    Assembly assembly;
    Bodies parts[PART_COUNT] = {0};
    size_t body_count = 0;
    bool ok = assembly_make(&assembly, lattice, error);
    for (int k = 0; ok && k < model->part_count; k++) {
        ok = bodies_find(&parts[k], &assembly, model->parts[k], options->largest, error);
        body_count += parts[k].outer_shells.count;
    }
    if (ok && !body_count)
        ok = FAIL(error, "the block holds none of %s; make it larger, or change --phase",
                  PART_NAMES[model->parts[0]]);
    Block whole = lattice->grid.block;
    for (int k = 0; options->instances && k < 3; k++)
        whole.size.at[k] *= instances->count[k];
    ok = ok && stream_put(writer, &BLOCK, &whole, error) &&
         stream_put(writer, &ACCURACY, &lattice->accuracy, error) &&
         (!options->instances || stream_put(writer, &INSTANCES, instances, error));
    Emitter emitter = {.writer = writer};
    for (int k = 0; ok && k < model->part_count; k++)
        ok = emit_part(&emitter, &assembly, &parts[k], integrity_needs_sizes(&parts[k], model), error);
    ok = ok && integrity_report(&assembly, parts, options->instances ? instances : NULL, error);
    for (int k = 0; k < PART_COUNT; k++)
        bodies_free(&parts[k]);
    emitter_free(&emitter);
    assembly_free(&assembly);
    return ok;
}

bool assemble(StreamReader *reader, StreamWriter *writer, const AssembleOptions *options, Error *error) {
    Header header = *stream_header(reader);
    Block block = block_options_resolve(&options->block, &header.model);
    Instances instances = {0};
    bool tiled = header.stage == STAGE_TILES;
    if (tiled && options->instances)
        return FAIL_USAGE(error, "--instances needs cells that repeat, and graded cells differ");
    if (tiled && options->block.given)
        return FAIL_USAGE(
            error, "graded tiles bring their block: give --cells, --size, --phase and --clip to t2s-grade");
    if (!tiled && (!block_check(&block, &header.model, error) ||
                   (options->instances && !choose_instances(&header.model, &block, &instances, error))))
        return false;
    header.stage = STAGE_BREP;
    Lattice lattice = {0};
    bool ok = stream_begin(writer, &header, error) &&
              lattice_read(&lattice, reader, tiled ? NULL : &block, writer, error) &&
              write_parts(&lattice, writer, options, &instances, error);
    lattice_free(&lattice);
    return ok;
}
