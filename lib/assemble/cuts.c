#include "assemble/cuts.h"

enum { ANY_CELL = -12 }; /* in a key, for an axis that makes no difference */

/* How a box, moved by a shift, lies to the bounds. */
typedef struct {
    unsigned bounds; /* that it is not well inside of */
    unsigned axes;   /* along which a move would change how it is cut */
    bool outside;
} Contact;

Cuts cuts_make(const Lattice *lattice, Shape shape, CutTolerances tolerances) {
    return (Cuts){.lattice = lattice,
                  .shape = shape,
                  .tolerances = tolerances,
                  .clearance = clearance_ample(),
                  .cell = {ANY_CELL},
                  .cell_bounds = BOUND_BITS};
}

static Contact contact(const Cuts *cuts, unsigned bounds, Box box, Vec3 shift) {
    Contact contact = {0};
    box = (Box){vec_add(box.low, shift), vec_add(box.high, shift)};
    for (int k = 0; bounds >> k && k < cuts->shape.bound_count; k++) {
        if (!(bounds >> k & 1))
            continue;
        double range[2];
        quadric_range(&cuts->shape.bounds[k], &box, range);
        if (range[1] < -cuts->tolerances.margin)
            continue;
        contact.outside |= range[0] > cuts->tolerances.margin;
        contact.bounds |= 1U << k;
        contact.axes |= cuts->lattice->repeats ? quadric_axes(&cuts->shape.bounds[k]) : 7;
    }
    return contact;
}

static uint64_t class_key(int wall, const int cell[3], unsigned axes, int item) {
    int kept[3];
    for (int k = 0; k < 3; k++)
        kept[k] = axes >> k & 1 ? cell[k] : ANY_CELL;
    return lattice_key(KEY_PATCH, wall, kept, item, 0);
}

static PatchSide split_side(Cuts *cuts, const Cutter *cutter, const Site *site, int wall, int side) {
    const CellSide *edge = &cuts->lattice->cell.places.at[site->place].sides[side];
    int home[3];
    bool reversed = edge_home(edge, site->cell, home);
    Curve curve = side_stretch(&site->walls[wall].surface, side, reversed, (const double[]){0, 1});
    Box box = box_empty();
    for (int i = 0; i < curve.basis.count; i++)
        box_add(&box, vec_load(curve.points + 3 * i));
    Contact near = contact(cuts, cuts->cell_bounds, box, site->shift);
    int *index = map_at(&cuts->split_of, class_key(wall, home, near.axes, edge->edge));
    if (*index < 0) {
        Split split = curve_split(cutter, &curve, near.bounds, NULL);
        *index = (int)cuts->splits.count;
        LIST_PUSH(cuts->splits, memory_copy(&split, 1, sizeof split));
    }
    curve_free(&curve);
    return (PatchSide){cuts->splits.at[*index], reversed};
}

static PatchCut *make_cut(Cuts *cuts, const Site *site, int wall, unsigned bounds) {
    const Shape *shape = &cuts->shape;
    Cutter cutter = {.tolerances = cuts->tolerances, .clearance = clearance_ample()};
    memcpy(cutter.functions, shape->bounds, sizeof shape->bounds);
    memcpy(cutter.functions + MAX_BOUNDS, shape->dividers, sizeof shape->dividers);
    for (int k = 0; k < MAX_FUNCTIONS; k++)
        cutter.functions[k].centre = vec_sub(cutter.functions[k].centre, site->shift);
    PatchCut *cut = NEW(PatchCut, 1);
    for (int side = 0; side < 4; side++)
        cut->sides[side] = split_side(cuts, &cutter, site, wall, side);
    unsigned dividers = ((1U << shape->divider_count) - 1) << MAX_BOUNDS;
    patch_cut(&cutter, &site->walls[wall].surface, bounds, dividers, cut);
    clearance_merge(&cuts->clearance, &cutter.clearance);
    cuts->cut_count += bounds != 0;
    return cut;
}

PatchCut *cuts_get(Cuts *cuts, const Site *site, int wall, bool *shared) {
    if (!site->walls[wall].surface.points)
        return NULL;
    if (cuts->lattice->repeats && memcmp(cuts->cell, site->cell, sizeof cuts->cell) != 0) {
        memcpy(cuts->cell, site->cell, sizeof cuts->cell);
        cuts->cell_bounds = contact(cuts, BOUND_BITS, cuts->lattice->reach, site->shift).bounds;
    }
    Contact near = contact(cuts, cuts->cell_bounds, site->walls[wall].box, site->shift);
    if (near.outside)
        return NULL;
    *shared = near.axes != 7;
    int *index = map_at(&cuts->cut_of, class_key(wall, site->cell, near.axes, site->place));
    if (*index < 0) {
        PatchCut *cut = make_cut(cuts, site, wall, near.bounds);
        *index = (int)cuts->cuts.count;
        LIST_PUSH(cuts->cuts, cut);
    }
    return cuts->cuts.at[*index];
}

void cuts_free(Cuts *cuts) {
    for (size_t k = 0; k < cuts->splits.count; k++) {
        free(((Split *)cuts->splits.at[k])->stations);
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
