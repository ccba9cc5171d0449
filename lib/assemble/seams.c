#include "assemble/seams.h"

static SeamView view_side(const Surface *surface, int side, bool reversed, Vec3 shift) {
    Curve curve = surface_side(surface, side);
    const Basis *basis = &curve.basis;
    SeamView view = {vec_add(vec_load(curve.points + (reversed ? 3 * (basis->count - 1) : 0)), shift), shift,
                     basis->count};
    for (int i = 0; i < basis->count; i++) {
        double weight = (basis->knots[i + basis->degree + 1] - basis->knots[i]) / (basis->degree + 1);
        view.mean = vec_step(view.mean, weight, vec_load(curve.points + 3 * i));
    }
    curve_free(&curve);
    return view;
}

/* Returns the gap if the edge was seen before, and else 0. */
static double meet(SeamCheck *seams, uint64_t key, SeamView view) {
    int *index = map_at(&seams->waiting, key);
    if (*index < 0) {
        LIST_RESERVE(seams->views, seams->views.count + 1);
        *index = seams->unused.count ? seams->unused.at[--seams->unused.count] : (int)seams->views.count++;
        seams->views.at[*index] = view;
        return 0;
    }
    SeamView first = seams->views.at[*index];
    LIST_PUSH(seams->unused, *index);
    map_remove(&seams->waiting, key);
    /* Moving one control point moves the mean by its share. */
    return vec_distance(first.start, view.start) +
           fmax(first.count, view.count) * vec_distance(first.mean, view.mean);
}

bool seam_check_add(SeamCheck *seams, const Lattice *lattice, int wall, int place, const int *cell,
                    const Surface *surface, Error *error) {
    static const int ORIGIN[3] = {0};
    for (int k = 0; k < 4; k++) {
        const CellSide *side = &lattice->cell.places.at[place].sides[k];
        if (side->place < 0)
            continue;
        int home[3];
        bool reversed = edge_home(side, cell ? cell : ORIGIN, home);
        Vec3 shift = {0};
        for (int axis = 0; axis < 3 && !cell; axis++)
            shift.at[axis] = -home[axis] * lattice->model.cell.at[axis];
        double gap = meet(seams, lattice_key(KEY_EDGE, wall, cell ? home : ORIGIN, side->edge, 0),
                          view_side(surface, k, reversed, shift));
        seams->gap = fmax(seams->gap, gap);
        if (!(gap <= lattice->model.tolerance))
            return FAIL(
                error,
                "on wall %d, places %d and %d are linked but about %.2g mm apart; the tolerance is %g mm",
                wall, place, side->place, gap, lattice->model.tolerance);
    }
    return true;
}

void seam_check_free(SeamCheck *seams) {
    map_free(&seams->waiting);
    LIST_FREE(seams->views);
    LIST_FREE(seams->unused);
}
