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
        Vec3 shift = vec_times(vec3(at->shift[0], at->shift[1], at->shift[2]), tiling->grid.size);
        p = vec_sub(p, affine_vector(&tiling->grid.turn, shift));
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
    Affine back = affine_inverse(&tiling->grid.turn);
    Box own = *box = box_empty(); /* along the lattice's axes */
    for (int i = 0; i <= BOX_STEPS; i++)
        for (int j = 0; j <= BOX_STEPS; j++) {
            Vec3 p = mid_point(tiling, tpms, place, (double)i / BOX_STEPS, (double)j / BOX_STEPS);
            box_add(box, p);
            box_add(&own, affine_point(&back, p));
        }
    Vec3 size = tiling->grid.size;
    Box padding =
        affine_box(&tiling->grid.turn, &(Box){vec_scale(size, -BOX_PADDING), vec_scale(size, BOX_PADDING)});
    *box = (Box){vec_add(box->low, padding.low), vec_add(box->high, padding.high)};
    for (int k = 0; k < 3; k++)
        if (!(own.low.at[k] / size.at[k] > BOX_PADDING - 1 && own.high.at[k] / size.at[k] < 2 - BOX_PADDING))
            return false;
    return true;
}

bool tiling_finish(Tiling *tiling, const Tpms *tpms, const Model *model, const ZoneComplexes *solids,
                   Error *error) {
    const Cell *cell = &tiling->grid.cell;
    if (!grid_finish(&tiling->grid, model, error))
        return false;
    tiling->scale = model_scale(model);
    tiling->part = part_make(&tiling->grid.block, solids, model);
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
    part_free(&tiling->part);
    free(tiling->boxes);
    free(tiling->vertices);
    *tiling = (Tiling){0};
}

static Box tile_box(const Tiling *tiling, const PatchInstance *instance) {
    const Box *box = &tiling->boxes[instance->place];
    Vec3 corner = grid_corner(&tiling->grid, instance->cell);
    return (Box){vec_add(corner, box->low), vec_add(corner, box->high)};
}

bool tiling_holds(const Tiling *tiling, const PatchInstance *instance) {
    Box box = tile_box(tiling, instance);
    return part_holds(&tiling->part, &box);
}

bool tiling_is_landmark(const Tiling *tiling, const PatchInstance *instance) {
    Box box = tile_box(tiling, instance);
    return part_needs_landmark(&tiling->part, &box);
}

bool tiling_visit(const Tiling *tiling, double margin, const char *what,
                  bool (*visit)(void *context, const PatchInstance *instance), void *context) {
    Box reach = {vec_scale(tiling->grid.size, -1),
                 vec_scale(tiling->grid.size, 2)}; /* as add_box has checked */
    KnownBall known = {0};
    for (GridWalk walk = grid_walk(&tiling->grid, &reach, 1, what); grid_step(&walk);) {
        Box box = tile_box(tiling, &walk.at);
        if ((part_is_near(&tiling->part, &box, margin, &known) || part_needs_landmark(&tiling->part, &box)) &&
            !visit(context, &walk.at))
            return false;
    }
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
