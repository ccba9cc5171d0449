#include "assemble/cuts.h"

/* How a box, moved by a shift, lies to the half-spaces. */
typedef struct {
    unsigned half_spaces; /* that it is not well inside of */
    unsigned axes;        /* along which a move would change how it is cut */
    bool outside;
} BoxContact;

Cuts cuts_make(const Lattice *lattice, Shape shape, CutTolerances tolerances) {
    return (Cuts){.lattice = lattice,
                  .shape = shape,
                  .tolerances = tolerances,
                  .clearance = clearance_ample(),
                  .cell = {INT32_MIN},
                  .cell_half_spaces = HALF_SPACE_BITS};
}

static BoxContact contact(const Cuts *cuts, unsigned half_spaces, Box box, Vec3 shift) {
    BoxContact contact = {0};
    box = (Box){vec_add(box.low, shift), vec_add(box.high, shift)};
    for (int k = 0; half_spaces >> k && k < cuts->shape.half_space_count; k++) {
        if (!(half_spaces >> k & 1))
            continue;
        double range[2];
        quadric_range(&cuts->shape.half_spaces[k], &box, range);
        if (range[1] < -cuts->tolerances.margin)
            continue;
        contact.outside |= range[0] > cuts->tolerances.margin;
        contact.half_spaces |= 1U << k;
        contact.axes |= cuts->lattice->repeats ? quadric_axes(&cuts->shape.half_spaces[k]) : 7;
    }
    return contact;
}

/* One key for all the translates of an edge or a patch that lie alike along these axes. Along the others it
 * takes the first numbered cell, which no patch has. */
static uint64_t class_key(const Cuts *cuts, int wall, const int cell[3], unsigned axes, int item) {
    const CellRange *range = &cuts->lattice->grid.numbered;
    int kept[3];
    for (int k = 0; k < 3; k++)
        kept[k] = axes >> k & 1 ? cell[k] : range->low[k];
    return range_key(range, kept, 2 * item + wall, 2 * 4 * MAX_PLACES);
}

static PatchSide split_side(Cuts *cuts, const Clipper *clipper, const PlacedInstance *instance, int wall,
                            int side) {
    const CellSide *edge = &cuts->lattice->grid.cell.places.at[instance->at.place].sides[side];
    PatchInstance owner =
        edge->owner ? instance->at : grid_neighbour(&cuts->lattice->grid, &instance->at, side);
    bool reversed = edge_is_reversed(edge);
    Curve curve = side_piece(&instance->walls[wall].surface, side, reversed, (const double[]){0, 1});
    Box box = box_empty();
    for (int i = 0; i < curve.basis.count; i++)
        box_add(&box, vec_load(curve.points + 3 * i));
    BoxContact near = contact(cuts, cuts->cell_half_spaces, box, instance->shift);
    int *index = map_at(&cuts->split_of, class_key(cuts, wall, owner.cell, near.axes, edge->edge));
    if (*index < 0) {
        CurveSplit split = curve_split(clipper, &curve, near.half_spaces, NULL);
        *index = (int)cuts->splits.count;
        LIST_PUSH(cuts->splits, memory_copy(&split, 1, sizeof split));
    }
    curve_free(&curve);
    return (PatchSide){cuts->splits.at[*index], reversed};
}

static PatchCut *make_cut(Cuts *cuts, const PlacedInstance *instance, int wall, unsigned half_spaces) {
    const Shape *shape = &cuts->shape;
    Clipper clipper = {.tolerances = cuts->tolerances, .clearance = clearance_ample()};
    memcpy(clipper.functions, shape->half_spaces, sizeof shape->half_spaces);
    memcpy(clipper.functions + MAX_HALF_SPACES, shape->dividers, sizeof shape->dividers);
    for (int k = 0; k < MAX_FUNCTIONS; k++)
        clipper.functions[k].centre = vec_sub(clipper.functions[k].centre, instance->shift);
    PatchCut *cut = NEW(PatchCut, 1);
    for (int side = 0; side < 4; side++)
        cut->sides[side] = split_side(cuts, &clipper, instance, wall, side);
    unsigned dividers = ((1U << shape->divider_count) - 1) << MAX_HALF_SPACES;
    patch_cut(&clipper, &instance->walls[wall].surface, half_spaces, dividers, cut);
    clearance_merge(&cuts->clearance, &clipper.clearance);
    cuts->cut_count += half_spaces != 0;
    return cut;
}

PatchCut *cuts_get(Cuts *cuts, const PlacedInstance *instance, int wall, bool *shared) {
    if (!instance->walls[wall].surface.points)
        return NULL;
    if (cuts->lattice->repeats && memcmp(cuts->cell, instance->at.cell, sizeof cuts->cell) != 0) {
        memcpy(cuts->cell, instance->at.cell, sizeof cuts->cell);
        cuts->cell_half_spaces =
            contact(cuts, HALF_SPACE_BITS, cuts->lattice->reach, instance->shift).half_spaces;
    }
    BoxContact near = contact(cuts, cuts->cell_half_spaces, instance->walls[wall].box, instance->shift);
    if (near.outside)
        return NULL;
    *shared = near.axes != 7;
    int *index =
        map_at(&cuts->cut_of, class_key(cuts, wall, instance->at.cell, near.axes, instance->at.place));
    if (*index < 0) {
        PatchCut *cut = make_cut(cuts, instance, wall, near.half_spaces);
        *index = (int)cuts->cuts.count;
        LIST_PUSH(cuts->cuts, cut);
    }
    return cuts->cuts.at[*index];
}

void cuts_free(Cuts *cuts) {
    for (size_t k = 0; k < cuts->splits.count; k++) {
        free(((CurveSplit *)cuts->splits.at[k])->points);
        free(cuts->splits.at[k]);
    }
    for (size_t k = 0; k < cuts->cuts.count; k++) {
        patch_cut_free(cuts->cuts.at[k]);
        free(cuts->cuts.at[k]);
    }
    LIST_FREE(cuts->splits);
    LIST_FREE(cuts->cuts);
    map_free(&cuts->split_of);
    map_free(&cuts->cut_of);
    shape_free(&cuts->shape);
}
