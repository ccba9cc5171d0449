#include "info/seams.h"

#define FLAT_CURVATURE 1e-6 /* per cell: less is rounding, and no measure for a jump */

enum { TENTHS = 10, MOST_PER_TENTH = 8 };

/* One face's view of a seam, at equal steps of the seam's parameter from end to end. */
typedef struct {
    int steps;
    long waiters;
    ShapeOperator at[];
} SeamSide;

/* About three steps for each control point, since jumps peak at knots. */
static int steps_for(const Surface *surface) {
    int per_tenth = ((surface->u.count > surface->v.count ? surface->u.count : surface->v.count) + 2) / 4;
    return TENTHS * (int)clamp(per_tenth, 1, MOST_PER_TENTH);
}

static size_t side_size(int steps) {
    return sizeof(SeamSide) + ((size_t)steps + 1) * sizeof(ShapeOperator);
}

static const SeamSide *side_of(Seams *seams, const SeamOnFace *view, int steps) {
    uint64_t key = view->shape ? key_join(view->shape, (uint64_t)steps) : 0;
    SeamSide *side = key ? cache_find(&seams->known, key) : NULL;
    if (side)
        return side;
    side = cache_add(&seams->known, key, side_size(steps));
    side->steps = steps;
    side->waiters = 0;
    for (int k = 0; k <= steps; k++) {
        double uv[2];
        curve_evaluate(view->pcurve, (double)k / steps, 0, uv);
        Jet jet = surface_evaluate(view->surface, uv[0], uv[1], 2);
        side->at[k] = jet_shape_operator(&jet, view->same_sense);
    }
    return side;
}

static void hold(Seams *seams, uint64_t key, const SeamOnFace *view) {
    uint64_t shape = view->shape ? view->shape : key;
    SeamSide *side = blob_map_find(&seams->held, shape);
    if (!side) {
        int steps = steps_for(view->surface);
        side = memcpy(blob_map_add(&seams->held, shape, side_size(steps)), side_of(seams, view, steps),
                      side_size(steps));
    }
    side->waiters++;
    *(uint64_t *)blob_map_add(&seams->waiting, key, sizeof shape) = shape;
}

void seams_meet(Seams *seams, uint64_t key, const SeamOnFace *view) {
    const uint64_t *shape = blob_map_find(&seams->waiting, key);
    if (!shape) {
        hold(seams, key, view);
        return;
    }
    const SeamSide *other = blob_map_find(&seams->held, *shape), *side = side_of(seams, view, other->steps);
    for (int k = 0; k <= side->steps; k++)
        discontinuity_add(&seams->largest, &side->at[k], &other->at[k]);
    seams->count++;
    seams_drop(seams, key);
}

void seams_drop(Seams *seams, uint64_t key) {
    const uint64_t *shape = blob_map_find(&seams->waiting, key);
    if (shape && !--((SeamSide *)blob_map_find(&seams->held, *shape))->waiters)
        blob_map_remove(&seams->held, *shape);
    blob_map_remove(&seams->waiting, key);
}

double seams_relative_jump(const Seams *seams, double scale) {
    return seams->largest.jump / fmax(seams->largest.curvature, FLAT_CURVATURE / scale);
}

void seams_free(Seams *seams) {
    blob_map_free(&seams->waiting);
    blob_map_free(&seams->held);
    cache_free(&seams->known);
}
