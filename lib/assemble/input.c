#include "assemble/input.h"

#include "assemble/seams.h"

#define FURTHEST_REACH 3 /* cells: a patch lies this close to its own cell, which keeps keys in range */

typedef struct {
    Lattice *lattice;
    StreamWriter *writer;
    Map patch_of; /* by 2 quad + wall */
    Surface nets[MAX_PATCHES];
    SeamCheck seams;
    bool has_block, has_accuracy;
    double bound; /* the largest of any net or tile */
    Tile last;    /* without its surface */
} Reading;

static bool is_solid(const Model *model) {
    return model->part_count > 1 || model->parts[0] != PART_SURFACE;
}

/* Once the places and links are complete. */
static bool finish_cell(Reading *reading, Error *error) {
    Lattice *lattice = reading->lattice;
    Cell *cell = &lattice->cell;
    if (!reading->has_block)
        return FAIL(error, "the stream of tiles has no block record before them");
    if (!block_check(&lattice->block, &lattice->model, error) || !cell_finish(cell, error) ||
        (lattice->block.clip == CLIP_NONE && !cell_choose_homes(cell, error)))
        return false;
    block_cells(&lattice->block, &lattice->model, lattice->cells);
    double faces = (double)cell->places.count * lattice->model.wall_count * lattice->model.part_count;
    for (int k = 0; k < 3; k++)
        faces *= lattice->cells[k];
    if (faces > MAX_FACES)
        return FAIL_USAGE(error, "the block would have about %.3g faces; the limit is %d", faces, MAX_FACES);
    lattice->placed = NEW(Placed, 2 * cell->places.count);
    for (size_t p = 0; p < cell->places.count; p++) {
        for (int w = 0; w < 2; w++)
            lattice->placed[2 * p + w].patch =
                map_get(&reading->patch_of, 2 * (uint64_t)cell->places.at[p].quad + w);
        for (int k = 0; k < 4; k++)
            if (cell->places.at[p].sides[k].place < 0 && lattice->block.clip != CLIP_NONE)
                return FAIL(error, "side %d of place %zu has no link, so the surface cannot be clipped", k,
                            p);
    }
    return true;
}

static bool read_patch(Reading *reading, const Record *record, Error *error) {
    Patch patch;
    if (!record_decode(record, &PATCH, &patch, error))
        return false;
    int *id = map_at(&reading->patch_of, 2 * (uint64_t)patch.quad + (uint64_t)patch.wall);
    if (*id >= 0)
        return FAIL(error, "wall %d has two patches for quad %d", patch.wall, patch.quad);
    *id = patch.id;
    return stream_pass(reading->writer, record, error);
}

static bool read_net(Reading *reading, const Record *record, Error *error) {
    Net net;
    if (!record_decode(record, &NET, &net, error))
        return false;
    if (reading->nets[net.patch].points)
        return FAIL(error, "patch %d has two nets", net.patch);
    reading->nets[net.patch] = surface_copy(&net.surface);
    reading->bound = fmax(reading->bound, net.bound);
    return true;
}

static bool read_tile(Reading *reading, const Record *record, Error *error) {
    Lattice *lattice = reading->lattice;
    Tile tile;
    if (!record_decode(record, &TILE, &tile, error) || (!lattice->placed && !finish_cell(reading, error)))
        return false;
    const Tile *last = &reading->last;
    bool follows = tile.place == last->place && !memcmp(tile.cell, last->cell, sizeof tile.cell);
    if ((size_t)tile.place >= lattice->cell.places.count)
        return FAIL(error, "a tile names place %d, which the stream has not defined", tile.place);
    if (tile.wall != (last->wall + 1) % lattice->model.wall_count || (tile.wall && !follows))
        return FAIL(error, "the tiles of place %d do not come wall after wall", tile.place);
    lattice->site_count += tile.wall == 0;
    reading->bound = fmax(reading->bound, tile.bound);
    reading->last = tile;
    return seam_check_add(&reading->seams, lattice, tile.wall, tile.place, tile.cell, &tile.surface, error);
}

static bool read_record(Reading *reading, const Record *record, Error *error) {
    Lattice *lattice = reading->lattice;
    if (record_is(record, lattice->repeats ? &NET : &TILE))
        return (lattice->repeats ? read_net : read_tile)(reading, record, error);
    if (record_is(record, &ACCURACY))
        return reading->has_accuracy = record_decode(record, &ACCURACY, &lattice->accuracy, error);
    bool is_patch = record_is(record, &PATCH), is_place = record_is(record, &PLACE),
         is_link = record_is(record, &LINK), is_block = record_is(record, &BLOCK);
    if (!is_patch && !is_place && !is_link && !is_block)
        return stream_pass(reading->writer, record, error);
    if (lattice->placed || (is_block && lattice->repeats))
        return FAIL(error, "a %s record stands out of order", record->kind);
    Place place;
    Link link;
    if (is_place)
        return record_decode(record, &PLACE, &place, error) && cell_add_place(&lattice->cell, &place, error);
    if (is_link)
        return record_decode(record, &LINK, &link, error) && cell_add_link(&lattice->cell, &link, error);
    if (is_block)
        return reading->has_block = record_decode(record, &BLOCK, &lattice->block, error);
    return read_patch(reading, record, error);
}

static bool place_net(Reading *reading, int wall, int place, Error *error) {
    Lattice *lattice = reading->lattice;
    Placed *placed = &lattice->placed[2 * place + wall];
    if (placed->patch < 0 || !reading->nets[placed->patch].points)
        return !is_solid(&lattice->model) ||
               FAIL(error, "the stream has no net for quad %d of wall %d, and a solid needs them all",
                    lattice->cell.places.at[place].quad, wall);
    placed->surface = surface_copy(&reading->nets[placed->patch]);
    surface_transform(&placed->surface, &lattice->cell.places.at[place].map);
    placed->box = surface_box(&placed->surface);
    box_add(&lattice->reach, placed->box.low);
    box_add(&lattice->reach, placed->box.high);
    for (int k = 0; k < 3 && lattice->model.form != FORM_TABLE; k++)
        if (fmax(-placed->box.low.at[k], placed->box.high.at[k]) > FURTHEST_REACH * lattice->model.cell.at[k])
            return FAIL(error, "the net at place %d lies far outside its cell", place);
    return seam_check_add(&reading->seams, lattice, wall, place, NULL, &placed->surface, error);
}

static bool place_nets(Reading *reading, Error *error) {
    Lattice *lattice = reading->lattice;
    lattice->reach = box_empty();
    for (size_t p = 0; p < lattice->cell.places.count; p++)
        for (int w = 0; w < lattice->model.wall_count; w++)
            if (!place_net(reading, w, (int)p, error))
                return false;
    if (reading->seams.waiting.count)
        return FAIL(error, "a wall has nets for some of its patches only");
    return lattice->reach.low.x < INFINITY || FAIL(error, "the stream has no nets");
}

static bool finish_reading(Reading *reading, Error *error) {
    Lattice *lattice = reading->lattice;
    if (lattice->repeats && !(finish_cell(reading, error) && place_nets(reading, error)))
        return false;
    if (!lattice->repeats && (!lattice->site_count || reading->last.wall + 1 != lattice->model.wall_count))
        return FAIL(error, "the stream lacks tiles");
    if (!reading->has_accuracy)
        lattice->accuracy.basis = lattice->model.form == FORM_TABLE ? BOUND_POINTS : BOUND_ESTIMATED;
    lattice->accuracy.bound = fmax(lattice->accuracy.bound, reading->bound);
    lattice->accuracy.gap = fmax(lattice->accuracy.gap, reading->seams.gap);
    return lattice->accuracy.bound <= lattice->model.tolerance ||
           FAIL(error, "the stream's error bound, %g mm, is past its tolerance, %g mm",
                lattice->accuracy.bound, lattice->model.tolerance);
}

bool lattice_read(Lattice *lattice, StreamReader *reader, const Block *block, StreamWriter *writer,
                  Error *error) {
    *lattice = (Lattice){.reader = reader, .model = stream_header(reader)->model, .repeats = block != NULL};
    if (block)
        lattice->block = *block;
    Reading *reading = NEW(Reading, 1);
    reading->lattice = lattice;
    reading->writer = writer;
    reading->has_block = block != NULL;
    reading->last.wall = -1;
    bool ok = lattice->repeats || stream_keep(reader, error);
    const Record *record;
    while (ok && (record = stream_next(reader, error)))
        ok = read_record(reading, record, error);
    ok = ok && !error->status && finish_reading(reading, error);
    if (!ok && !block) /* a block that came with the stream is no fault of the options */
        error->status = STATUS_DATA;
    for (int k = 0; k < MAX_PATCHES; k++)
        surface_free(&reading->nets[k]);
    map_free(&reading->patch_of);
    seam_check_free(&reading->seams);
    free(reading);
    return ok;
}

void lattice_free(Lattice *lattice) {
    for (size_t k = 0; lattice->placed && k < 2 * lattice->cell.places.count; k++)
        surface_free(&lattice->placed[k].surface);
    free(lattice->placed);
    cell_free(&lattice->cell);
    *lattice = (Lattice){0};
}
