#include "grade/tiling.h"

/* In cells: what a patch can bulge between the points that its box is made from. */
#define BOX_PADDING 0.01
/* In cells: corners of linked places that lie further apart do not belong to this surface. */
#define SAME_CORNER 1e-9
enum { BOX_STEPS = 8 };

static Vec3 mid_point(const Tiling *tiling, const Tpms *tpms, const CellPlace *place, double u, double v) {
    return affine_point(&place->map,
                        vec_scale(tpms->wall(tpms, place->quad, WALL_OFFSET, 0, u, v).point, tiling->scale));
}

static bool add_corners(Tiling *tiling, const Tpms *tpms, const CellPlace *place, bool *known) {
    for (int corner = 0; corner < 4; corner++) {
        const CellCorner *at = &place->corners[corner];
        Vec3 p = mid_point(tiling, tpms, place, corner == 1 || corner == 2, corner >= 2);
        for (int k = 0; k < 3; k++)
            p.at[k] -= at->shift[k] * tiling->grid.size.at[k];
        if (!known[at->vertex])
            tiling->vertices[at->vertex] =
                (struct TilingVertex){p, (int)(place - tiling->grid.cell.places.at), corner};
        known[at->vertex] = true;
        if (!(vec_distance(p, tiling->vertices[at->vertex].point) <=
              SAME_CORNER * vec_norm(tiling->grid.size)))
            return false;
    }
    return true;
}

static bool add_box(Tiling *tiling, const Tpms *tpms, const CellPlace *place, Box *box) {
    *box = box_empty();
    for (int i = 0; i <= BOX_STEPS; i++)
        for (int j = 0; j <= BOX_STEPS; j++)
            box_add(box, mid_point(tiling, tpms, place, (double)i / BOX_STEPS, (double)j / BOX_STEPS));
    box->low = vec_step(box->low, -BOX_PADDING, tiling->grid.size);
    box->high = vec_step(box->high, BOX_PADDING, tiling->grid.size);
    for (int k = 0; k < 3; k++)
        if (!(box->low.at[k] > -tiling->grid.size.at[k] && box->high.at[k] < 2 * tiling->grid.size.at[k]))
            return false;
    return true;
}

bool tiling_finish(Tiling *tiling, const Tpms *tpms, const Model *model, Error *error) {
    const Cell *cell = &tiling->grid.cell;
    if (!grid_finish(&tiling->grid, model, error))
        return false;
    tiling->scale = model_scale(model);
    tiling->boxes = NEW(Box, cell->places.count);
    tiling->vertices = NEW(struct TilingVertex, cell->vertex_count);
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
    return ok;
}

void tiling_free(Tiling *tiling) {
    cell_free(&tiling->grid.cell);
    free(tiling->boxes);
    free(tiling->vertices);
    *tiling = (Tiling){0};
}

/* Every clip shape is convex and symmetric about the block's middle planes. So the point of a box that is
 * nearest to it, or furthest from it, is the one that is so to those planes. */
static Vec3 extreme_point(const Tiling *tiling, const PatchInstance *instance, bool furthest, double margin) {
    const Box *box = &tiling->boxes[instance->place];
    Vec3 corner = grid_corner(&tiling->grid, instance->cell), point;
    for (int k = 0; k < 3; k++) {
        double low = corner.at[k] + box->low.at[k] - margin, high = corner.at[k] + box->high.at[k] + margin;
        double middle = tiling->grid.block.size.at[k] / 2;
        point.at[k] = !furthest ? clamp(middle, low, high) : low + high < 2 * middle ? low : high;
    }
    return point;
}

bool tiling_holds(const Tiling *tiling, const PatchInstance *instance, double margin) {
    return tiling_distance(tiling, extreme_point(tiling, instance, true, margin)) == 0;
}

bool tiling_visit(const Tiling *tiling, double margin, const char *what,
                  bool (*visit)(void *context, const PatchInstance *instance), void *context) {
    Box reach = {vec_scale(tiling->grid.size, -1),
                 vec_scale(tiling->grid.size, 2)}; /* as add_box has checked */
    for (GridWalk walk = grid_walk(&tiling->grid, &reach, 1, what); grid_step(&walk);)
        if (tiling_distance(tiling, extreme_point(tiling, &walk.at, false, 0)) <= margin &&
            !visit(context, &walk.at))
            return false;
    return true;
}

Affine tiling_map(const Tiling *tiling, const PatchInstance *instance) {
    Affine map = tiling->grid.cell.places.at[instance->place].map;
    for (int k = 0; k < 3; k++)
        map.row[k] = vec_scale(map.row[k], tiling->scale);
    map.shift = vec_add(map.shift, grid_corner(&tiling->grid, instance->cell));
    return map;
}

/* The tile that stands for a vertex lies in the vertex's own cell. */
Vec3 tiling_corner(const Tiling *tiling, PatchInstance *instance, int *corner) {
    const CellCorner *at = &tiling->grid.cell.places.at[instance->place].corners[*corner];
    const struct TilingVertex *vertex = &tiling->vertices[at->vertex];
    for (int k = 0; k < 3; k++)
        instance->cell[k] += at->shift[k];
    instance->place = vertex->place;
    *corner = vertex->corner;
    return vec_add(grid_corner(&tiling->grid, instance->cell), vertex->point);
}
