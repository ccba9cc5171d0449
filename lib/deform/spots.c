#include "deform/spots.h"

#include "base/report.h"

/* In cells: what a patch can bulge between the points that its box is made from. */
#define BOX_PADDING 0.01
/* In cells: corners of linked places that lie further apart do not belong to this surface. */
#define SAME_CORNER 1e-9
enum { BOX_STEPS = 8, BORDER_CELLS = 3 /* the most that tiles lie outside the block */ };

static Vec3 cell_corner(const Spots *spots, const int cell[3]) {
    Vec3 corner;
    for (int k = 0; k < 3; k++)
        corner.at[k] = (cell[k] + spots->block.phase.at[k]) * spots->size.at[k];
    return corner;
}

static Vec3 mid_point(const Spots *spots, const Tpms *tpms, const CellPlace *place, double u, double v) {
    return affine_point(&place->map,
                        vec_scale(tpms->wall(tpms, place->quad, WALL_OFFSET, 0, u, v).point, spots->scale));
}

static bool add_corners(Spots *spots, const Tpms *tpms, const CellPlace *place, bool *known) {
    for (int corner = 0; corner < 4; corner++) {
        const CellCorner *at = &place->corners[corner];
        Vec3 p = mid_point(spots, tpms, place, corner == 1 || corner == 2, corner >= 2);
        for (int k = 0; k < 3; k++)
            p.at[k] -= at->shift[k] * spots->size.at[k];
        if (!known[at->vertex])
            spots->vertices[at->vertex] =
                (struct SpotVertex){p, (int)(place - spots->cell.places.at), corner};
        known[at->vertex] = true;
        if (!(vec_distance(p, spots->vertices[at->vertex].point) <= SAME_CORNER * vec_norm(spots->size)))
            return false;
    }
    return true;
}

static bool add_box(Spots *spots, const Tpms *tpms, const CellPlace *place, Box *box) {
    *box = box_empty();
    for (int i = 0; i <= BOX_STEPS; i++)
        for (int j = 0; j <= BOX_STEPS; j++)
            box_add(box, mid_point(spots, tpms, place, (double)i / BOX_STEPS, (double)j / BOX_STEPS));
    box->low = vec_step(box->low, -BOX_PADDING, spots->size);
    box->high = vec_step(box->high, BOX_PADDING, spots->size);
    for (int k = 0; k < 3; k++)
        if (!(box->low.at[k] > -spots->size.at[k] && box->high.at[k] < 2 * spots->size.at[k]))
            return false;
    return true;
}

bool spots_finish(Spots *spots, const Tpms *tpms, const Model *model, Error *error) {
    Cell *cell = &spots->cell;
    if (!cell_finish(cell, error))
        return false;
    spots->size = model->cell;
    spots->scale = model_scale(model);
    block_cells(&spots->block, model, spots->counts);
    spots->boxes = NEW(Box, cell->places.count);
    spots->vertices = NEW(struct SpotVertex, cell->vertex_count);
    bool *known = NEW(bool, cell->vertex_count), ok = true;
    for (size_t p = 0; ok && p < cell->places.count; p++) {
        const CellPlace *place = &cell->places.at[p];
        for (int side = 0; side < 4; side++)
            ok = ok && place->sides[side].place >= 0;
        ok = (ok && place->quad < tpms->quad_count && add_corners(spots, tpms, place, known) &&
              add_box(spots, tpms, place, &spots->boxes[p])) ||
             FAIL(error, "place %zu of the stream does not fit the %s surface; use the output of t2s-sample",
                  p, tpms->name);
    }
    free(known);
    return ok && (spots->block.clip != CLIP_NONE || cell_choose_homes(cell, error));
}

void spots_free(Spots *spots) {
    cell_free(&spots->cell);
    free(spots->boxes);
    free(spots->vertices);
    *spots = (Spots){0};
}

/* Every clip shape is convex and symmetric about the block's middle planes. So the point of a box that is
 * nearest to it, or furthest from it, is the one that is so to those planes. */
static Vec3 extreme_point(const Spots *spots, const Spot *spot, bool furthest, double margin) {
    const Box *box = &spots->boxes[spot->place];
    Vec3 corner = cell_corner(spots, spot->cell), point;
    for (int k = 0; k < 3; k++) {
        double low = corner.at[k] + box->low.at[k] - margin, high = corner.at[k] + box->high.at[k] + margin;
        double middle = spots->block.size.at[k] / 2;
        point.at[k] = !furthest ? clamp(middle, low, high) : low + high < 2 * middle ? low : high;
    }
    return point;
}

bool spots_holds(const Spots *spots, const Spot *spot, double margin) {
    return spots_distance(spots, extreme_point(spots, spot, true, margin)) == 0;
}

bool spots_visit(const Spots *spots, double margin, const char *what,
                 bool (*visit)(void *context, const Spot *spot), void *context) {
    bool whole = spots->block.clip == CLIP_NONE;
    int border = whole ? 0 : BORDER_CELLS, counts[3];
    for (int k = 0; k < 3; k++)
        counts[k] = spots->counts[k] + 2 * border;
    long total = (long)counts[0] * counts[1] * counts[2];
    for (long n = 0; n < total; n++) {
        long cell[3] = {n % counts[0], n / counts[0] % counts[1], n / counts[0] / counts[1]};
        for (size_t p = 0; p < spots->cell.places.count; p++) {
            Spot spot = {.place = (int)p};
            for (int k = 0; k < 3; k++)
                spot.cell[k] = (int)cell[k] + (whole ? spots->cell.places.at[p].home[k] : -border);
            if (spots_distance(spots, extreme_point(spots, &spot, false, 0)) <= margin &&
                !visit(context, &spot))
                return false;
        }
        report_progress(what, n + 1, total);
    }
    return true;
}

Affine spots_map(const Spots *spots, const Spot *spot) {
    Affine map = spots->cell.places.at[spot->place].map;
    for (int k = 0; k < 3; k++)
        map.row[k] = vec_scale(map.row[k], spots->scale);
    map.shift = vec_add(map.shift, cell_corner(spots, spot->cell));
    return map;
}

/* That tile lies in the vertex's own cell. */
Vec3 spots_corner(const Spots *spots, Spot *spot, int *corner) {
    const CellCorner *at = &spots->cell.places.at[spot->place].corners[*corner];
    const struct SpotVertex *vertex = &spots->vertices[at->vertex];
    for (int k = 0; k < 3; k++)
        spot->cell[k] += at->shift[k];
    spot->place = vertex->place;
    *corner = vertex->corner;
    return vec_add(cell_corner(spots, spot->cell), vertex->point);
}

uint64_t spots_key(const Spots *spots, const int cell[3], int index, int count) {
    uint64_t key = 0;
    int border = 2 * BORDER_CELLS;
    for (int k = 2; k >= 0; k--)
        key = key * (uint64_t)(spots->counts[k] + 2 * border) + (uint64_t)(cell[k] + border);
    return key * (uint64_t)count + (uint64_t)index;
}
