#include "info/seams.h"

#define FLAT_CURVATURE 1e-6 /* per cell: less is rounding, and no measure for a jump */

SeamSide seam_side(const Surface *surface, const Curve *pcurve, bool same_sense) {
    SeamSide side;
    for (int k = 0; k < SEAM_POINTS; k++) {
        double uv[2];
        curve_evaluate(pcurve, k / (SEAM_POINTS - 1.0), 0, uv);
        Jet jet = surface_evaluate(surface, uv[0], uv[1], 2);
        side.at[k] = jet_bend(&jet, same_sense);
    }
    return side;
}

/* A singular point has no normal to compare, and its NaN is passed over. */
static void keep_greater(double *greatest, double value) {
    if (value > *greatest)
        *greatest = value;
}

void seams_meet(Seams *seams, uint64_t key, const SeamSide *side) {
    const SeamSide *other = shelf_find(&seams->waiting, key);
    if (!other) {
        *(SeamSide *)shelf_add(&seams->waiting, key, sizeof *side) = *side;
        return;
    }
    double chord = 0;
    for (int k = 0; k < SEAM_POINTS; k++) {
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
}
