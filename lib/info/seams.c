#include "info/seams.h"

#define FLAT_CURVATURE 1e-6 /* per cell: less is rounding, and no measure for a jump */

enum { TENTHS = 10, MOST_PER_TENTH = 8 };

/* About three steps for each control point, since jumps peak at knots. A curved trim mostly meets a cap, and
 * waits long for it, so it is kept small. */
static int steps_for(const SeamView *view) {
    const Surface *surface = view->surface;
    int per_tenth = ((surface->u.count > surface->v.count ? surface->u.count : surface->v.count) + 2) / 4;
    return TENTHS * (view->pcurve->basis.count > 2 ? 1 : (int)clamp(per_tenth, 1, MOST_PER_TENTH));
}

static size_t side_size(int steps) {
    return sizeof(SeamSide) + ((size_t)steps + 1) * sizeof(Bend);
}

static const SeamSide *side_of(Seams *seams, const SeamView *view, int steps) {
    uint64_t key = view->shape ? key_join(view->shape, (uint64_t)steps) : 0;
    SeamSide *side = key ? cache_find(&seams->known, key) : NULL;
    if (side)
        return side;
    side = cache_add(&seams->known, key, side_size(steps));
    side->steps = steps;
    for (int k = 0; k <= steps; k++) {
        double uv[2];
        curve_evaluate(view->pcurve, (double)k / steps, 0, uv);
        Jet jet = surface_evaluate(view->surface, uv[0], uv[1], 2);
        side->at[k] = jet_bend(&jet, view->same_sense);
    }
    return side;
}

/* A singular point has no normal to compare, and its NaN is passed over. */
static void keep_greater(double *greatest, double value) {
    if (value > *greatest)
        *greatest = value;
}

void seams_meet(Seams *seams, uint64_t key, const SeamView *view) {
    const SeamSide *other = shelf_find(&seams->waiting, key);
    const SeamSide *side = side_of(seams, view, other ? other->steps : steps_for(view));
    if (!other) {
        memcpy(shelf_add(&seams->waiting, key, side_size(side->steps)), side, side_size(side->steps));
        return;
    }
    double chord = 0;
    for (int k = 0; k <= side->steps; k++) {
        keep_greater(&chord, vec_distance(side->at[k].normal, other->at[k].normal));
        keep_greater(&seams->jump, bend_distance(&side->at[k], &other->at[k]));
        keep_greater(&seams->curvature, bend_norm(&side->at[k]));
    }
    keep_greater(&seams->angle, 2 * asin(fmin(1, chord / 2)));
    seams->count++;
    seams_drop(seams, key);
}

void seams_drop(Seams *seams, uint64_t key) {
    shelf_remove(&seams->waiting, key);
}

double seams_relative_jump(const Seams *seams, double scale) {
    return seams->jump / fmax(seams->curvature, FLAT_CURVATURE / scale);
}

void seams_free(Seams *seams) {
    shelf_free(&seams->waiting);
    cache_free(&seams->known);
}
