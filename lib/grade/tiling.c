#include "grade/tiling.h"

#include "base/report.h"

/* In cells: what a patch can bulge between the points that its box is made from. */
#define BOX_PADDING 0.01
/* In cells: corners of linked places that lie further apart do not belong to this surface. */
#define SAME_CORNER 1e-9
enum { BOX_STEPS = 8, BORDER_CELLS = 3 /* the most that tiles lie outside the block */ };

static Vec3 cell_corner(const Tiling *tiling, const int cell[3]) {
    Vec3 corner;
    for (int k = 0; k < 3; k++)
        corner.at[k] = (cell[k] + tiling->block.phase.at[k]) * tiling->size.at[k];
    return corner;
}

static Vec3 mid_point(const Tiling *tiling, const Tpms *tpms, const CellPlace *place, double u, double v) {
    return affine_point(&place->map,
                        vec_scale(tpms->wall(tpms, place->quad, WALL_OFFSET, 0, u, v).point, tiling->scale));
}

static bool add_corners(Tiling *tiling, const Tpms *tpms, const CellPlace *place, bool *known) {
    for (int corner = 0; corner < 4; corner++) {
        const CellCorner *at = &place->corners[corner];
        Vec3 p = mid_point(tiling, tpms, place, corner == 1 || corner == 2, corner >= 2);
        for (int k = 0; k < 3; k++)
            p.at[k] -= at->shift[k] * tiling->size.at[k];
        if (!known[at->vertex])
            tiling->vertices[at->vertex] =
                (struct SpotVertex){p, (int)(place - tiling->cell.places.at), corner};
        known[at->vertex] = true;
        if (!(vec_distance(p, tiling->vertices[at->vertex].point) <= SAME_CORNER * vec_norm(tiling->size)))
            return false;
    }
    return true;
}

static bool add_box(Tiling *tiling, const Tpms *tpms, const CellPlace *place, Box *box) {
    *box = box_empty();
    for (int i = 0; i <= BOX_STEPS; i++)
        for (int j = 0; j <= BOX_STEPS; j++)
            box_add(box, mid_point(tiling, tpms, place, (double)i / BOX_STEPS, (double)j / BOX_STEPS));
    box->low = vec_step(box->low, -BOX_PADDING, tiling->size);
    box->high = vec_step(box->high, BOX_PADDING, tiling->size);
    for (int k = 0; k < 3; k++)
        if (!(box->low.at[k] > -tiling->size.at[k] && box->high.at[k] < 2 * tiling->size.at[k]))
            return false;
    return true;
}

bool tiling_finish(Tiling *tiling, const Tpms *tpms, const Model *model, Error *error) {
    Cell *cell = &tiling->cell;
    if (!cell_finish(cell, error))
        return false;
    tiling->size = model->cell;
    tiling->scale = model_scale(model);
    block_cells(&tiling->block, model, tiling->counts);
    tiling->boxes = NEW(Box, cell->places.count);
    tiling->vertices = NEW(struct SpotVertex, cell->vertex_count);
    bool *known = NEW(bool, cell->vertex_count), ok = true;
    for (size_t p = 0; ok && p < cell->places.count; p++) {
        const CellPlace *place = &cell->places.at[p];
        for (int side = 0; side < 4; side++)
            ok = ok && place->sides[side].place >= 0;
        ok = (ok && place->quad < tpms->quad_count && add_corners(tiling, tpms, place, known) &&
              add_box(tiling, tpms, place, &tiling->boxes[p])) ||
             FAIL(error, "place %zu of the stream does not fit the %s surface; use the output of t2s-sample",
                  p, tpms->name);
    }
    free(known);
    return ok && (tiling->block.clip != CLIP_NONE || cell_choose_homes(cell, error));
}

void tiling_free(Tiling *tiling) {
    cell_free(&tiling->cell);
    free(tiling->boxes);
    free(tiling->vertices);
    *tiling = (Tiling){0};
}

/* Every clip shape is convex and symmetric about the block's middle planes. So the point of a box that is
 * nearest to it, or furthest from it, is the one that is so to those planes. */
static Vec3 extreme_point(const Tiling *tiling, const PatchInstance *instance, bool furthest, double margin) {
    const Box *box = &tiling->boxes[instance->place];
    Vec3 corner = cell_corner(tiling, instance->cell), point;
    for (int k = 0; k < 3; k++) {
        double low = corner.at[k] + box->low.at[k] - margin, high = corner.at[k] + box->high.at[k] + margin;
        double middle = tiling->block.size.at[k] / 2;
        point.at[k] = !furthest ? clamp(middle, low, high) : low + high < 2 * middle ? low : high;
    }
    return point;
}

bool tiling_holds(const Tiling *tiling, const PatchInstance *instance, double margin) {
    return tiling_distance(tiling, extreme_point(tiling, instance, true, margin)) == 0;
}

bool tiling_visit(const Tiling *tiling, double margin, const char *what,
                  bool (*visit)(void *context, const PatchInstance *instance), void *context) {
    bool whole = tiling->block.clip == CLIP_NONE;
    int border = whole ? 0 : BORDER_CELLS, counts[3];
    for (int k = 0; k < 3; k++)
        counts[k] = tiling->counts[k] + 2 * border;
    long total = (long)counts[0] * counts[1] * counts[2];
    for (long n = 0; n < total; n++) {
        long cell[3] = {n % counts[0], n / counts[0] % counts[1], n / counts[0] / counts[1]};
        for (size_t p = 0; p < tiling->cell.places.count; p++) {
            PatchInstance instance = {.place = (int)p};
            for (int k = 0; k < 3; k++)
                instance.cell[k] = (int)cell[k] + (whole ? tiling->cell.places.at[p].home[k] : -border);
            if (tiling_distance(tiling, extreme_point(tiling, &instance, false, 0)) <= margin &&
                !visit(context, &instance))
                return false;
        }
        report_progress(what, n + 1, total);
    }
    return true;
}

Affine tiling_map(const Tiling *tiling, const PatchInstance *instance) {
    Affine map = tiling->cell.places.at[instance->place].map;
    for (int k = 0; k < 3; k++)
        map.row[k] = vec_scale(map.row[k], tiling->scale);
    map.shift = vec_add(map.shift, cell_corner(tiling, instance->cell));
    return map;
}

/* That tile lies in the vertex's own cell. */
Vec3 tiling_corner(const Tiling *tiling, PatchInstance *instance, int *corner) {
    const CellCorner *at = &tiling->cell.places.at[instance->place].corners[*corner];
    const struct SpotVertex *vertex = &tiling->vertices[at->vertex];
    for (int k = 0; k < 3; k++)
        instance->cell[k] += at->shift[k];
    instance->place = vertex->place;
    *corner = vertex->corner;
    return vec_add(cell_corner(tiling, instance->cell), vertex->point);
}

uint64_t tiling_key(const Tiling *tiling, const int cell[3], int index, int count) {
    uint64_t key = 0;
    int border = 2 * BORDER_CELLS;
    for (int k = 2; k >= 0; k--)
        key = key * (uint64_t)(tiling->counts[k] + 2 * border) + (uint64_t)(cell[k] + border);
    return key * (uint64_t)count + (uint64_t)index;
}
