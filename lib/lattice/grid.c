#include "lattice/grid.h"

#include "base/report.h"
#include "shape/block.h"

#define SPARE 0.01 /* cells: covers any move that avoids a tangent cut */

bool grid_add(CellGrid *grid, const Record *record, Error *error) {
    Place place;
    Link link;
    if (record_is(record, &PLACE))
        return record_decode(record, &PLACE, &place, error) && cell_add_place(&grid->cell, &place, error);
    return record_decode(record, &LINK, &link, error) && cell_add_link(&grid->cell, &link, error);
}

bool grid_finish(CellGrid *grid, const Model *model, Error *error) {
    grid->size = model->cell;
    block_cells(&grid->block, model, grid->counts);
    for (int k = 0; k < 3; k++) {
        grid->numbered.low[k] = -GRID_MARGIN;
        grid->numbered.count[k] = grid->counts[k] + 2 * GRID_MARGIN;
    }
    return cell_finish(&grid->cell, error) &&
           (grid->block.clip != CLIP_NONE || cell_choose_homes(&grid->cell, error));
}

PatchInstance grid_neighbour(const CellGrid *grid, const PatchInstance *instance, int side) {
    const CellSide *link = &grid_place(grid, instance)->sides[side];
    const int *cell = instance->cell;
    assert(link->place >= 0);
    return (PatchInstance){{cell[0] + link->shift[0], cell[1] + link->shift[1], cell[2] + link->shift[2]},
                           link->place};
}

bool grid_ends_at(const CellGrid *grid, const PatchInstance *instance, int side) {
    const CellSide *link = &grid_place(grid, instance)->sides[side];
    for (int k = 0; k < 3 && link->place >= 0 && grid->block.clip == CLIP_NONE; k++) {
        int cell = instance->cell[k] + link->shift[k] - grid->cell.places.at[link->place].home[k];
        if (cell < 0 || cell >= grid->counts[k])
            return true;
    }
    return link->place < 0;
}

GridWalk grid_walk(const CellGrid *grid, const Box *reach, int margin, const char *task) {
    GridWalk walk = {grid, .task = task, .at.place = -1};
    bool clipped = grid->block.clip != CLIP_NONE;
    for (int k = 0; k < 3; k++) {
        double edge = grid->size.at[k], phase = grid->block.phase.at[k];
        int first = (int)ceil(-reach->high.at[k] / edge - phase - margin - SPARE);
        int last = (int)floor((grid->block.size.at[k] - reach->low.at[k]) / edge - phase + margin + SPARE);
        walk.cell[k] = walk.range.low[k] = clipped ? first : 0;
        walk.range.count[k] = clipped ? last - first + 1 : grid->counts[k];
    }
    return walk;
}

bool grid_step(GridWalk *walk) {
    const Cell *cell = &walk->grid->cell;
    const CellRange *range = &walk->range;
    long total = (long)range->count[0] * range->count[1] * range->count[2];
    if (++walk->at.place == (int)cell->places.count) {
        report_progress(walk->task, ++walk->done, total);
        walk->at.place = 0;
        for (int k = 0; k < 3 && ++walk->cell[k] == range->low[k] + range->count[k]; k++)
            walk->cell[k] = range->low[k];
    }
    for (int k = 0; k < 3; k++)
        walk->at.cell[k] = walk->cell[k] + cell->places.at[walk->at.place].home[k];
    return walk->done < total;
}
