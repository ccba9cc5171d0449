/* Visits the sites of a block. */
#include "assemble/input.h"
#include "base/report.h"

static bool visit_cell(Lattice *lattice, const int cell[3], SiteVisitor *visit, void *context, Error *error) {
    for (size_t p = 0; p < lattice->cell.places.count; p++) {
        Site site = {.place = (int)p, .walls = lattice->placed + 2 * p};
        for (int k = 0; k < 3; k++) {
            site.cell[k] = cell[k] + lattice->cell.places.at[p].home[k];
            site.shift.at[k] = (site.cell[k] + lattice->block.phase.at[k]) * lattice->model.cell.at[k];
        }
        if (!visit(context, &site, error))
            return false;
    }
    return true;
}

static bool sweep_nets(Lattice *lattice, const char *task, int margin, SiteVisitor *visit, void *context,
                       Error *error) {
    int low[3], count[3];
    for (int k = 0; k < 3; k++) {
        double edge = lattice->model.cell.at[k], phase = lattice->block.phase.at[k];
        double spare = margin + 0.01; /* covers any move of the shape */
        int first = (int)ceil(-lattice->reach.high.at[k] / edge - phase - spare);
        int last = (int)floor((lattice->block.size.at[k] - lattice->reach.low.at[k]) / edge - phase + spare);
        low[k] = lattice->block.clip == CLIP_NONE ? 0 : first;
        count[k] = lattice->block.clip == CLIP_NONE ? lattice->cells[k] : last - first + 1;
    }
    long total = (long)count[0] * count[1] * count[2];
    for (long n = 0; n < total; n++) {
        int cell[3] = {low[0] + (int)(n % count[0]), low[1] + (int)(n / count[0] % count[1]),
                       low[2] + (int)(n / count[0] / count[1])};
        if (!visit_cell(lattice, cell, visit, context, error))
            return false;
        report_progress(task, n + 1, total);
    }
    return true;
}

/* lattice_read has checked the tiles and their order. */
static bool sweep_tiles(Lattice *lattice, const char *task, SiteVisitor *visit, void *context, Error *error) {
    bool ok = stream_rewind(lattice->reader, error);
    const Record *record;
    long done = 0;
    while (ok && (record = stream_next(lattice->reader, error))) {
        Tile tile;
        if (!record_is(record, &TILE) || !(ok = record_decode(record, &TILE, &tile, error)))
            continue;
        Placed *walls = lattice->placed + 2 * tile.place;
        walls[tile.wall].surface = surface_copy(&tile.surface);
        walls[tile.wall].box = surface_box(&tile.surface);
        if (tile.wall + 1 < lattice->model.wall_count)
            continue;
        Site site = {{tile.cell[0], tile.cell[1], tile.cell[2]}, tile.place, .walls = walls};
        ok = visit(context, &site, error);
        surface_free(&walls[0].surface);
        surface_free(&walls[1].surface);
        report_progress(task, ++done, lattice->site_count);
    }
    return ok && !error->status;
}

bool lattice_sweep(Lattice *lattice, const char *task, int margin, SiteVisitor *visit, void *context,
                   Error *error) {
    return lattice->repeats ? sweep_nets(lattice, task, margin, visit, context, error)
                            : sweep_tiles(lattice, task, visit, context, error);
}

bool lattice_ends_at(const Lattice *lattice, const Site *site, int side) {
    const CellSide *across = &lattice->cell.places.at[site->place].sides[side];
    if (across->place < 0)
        return true;
    for (int k = 0; k < 3 && lattice->block.clip == CLIP_NONE; k++) {
        int cell = site->cell[k] + across->shift[k] - lattice->cell.places.at[across->place].home[k];
        if (cell < 0 || cell >= lattice->cells[k])
            return true;
    }
    return false;
}
