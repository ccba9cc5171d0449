#include "patch/seams.h"

#include "spline/curvature.h"
#include "tpms/stretch.h"

enum { PER_CONTROL_POINT = 4, MOST_INTERVALS = 1000 };

static Jet side_jet(const Surface *net, int side, double t) {
    double uv[2];
    side_parameters(side, t, uv);
    return surface_evaluate(net, uv[0], uv[1], 2);
}

static Jet jet_mapped(const Affine *map, const Jet *jet) {
    return (Jet){affine_point(map, jet->p),   affine_vector(map, jet->u),  affine_vector(map, jet->v),
                 affine_vector(map, jet->uu), affine_vector(map, jet->uv), affine_vector(map, jet->vv)};
}

/* In the stretched cell. A singular point counts as the largest jump of the normal there is. */
static void compare(const Jet *own, const Jet *other, bool same_sense, Vec3 stretch, double *gap,
                    Discontinuity *largest) {
    const Affine map = affine_scaling(stretch);
    Jet a = jet_mapped(&map, own), b = jet_mapped(&map, other);
    ShapeOperator first = jet_shape_operator(&a, true), second = jet_shape_operator(&b, same_sense);
    *gap = fmax(*gap, fmin(vec_distance(a.p, b.p), MAX_COORDINATE));
    if (!discontinuity_add(largest, &first, &second))
        largest->chord = 2;
}

/* Returns the largest curvature on the seam. */
static double measure(const Seam *seam, const Nets *nets, const Goal *goal, Residual *residual) {
    const Surface *own = &nets->at[seam->patch[0]], *other = &nets->at[seam->patch[1]];
    int intervals = PER_CONTROL_POINT * (seam->side[0] % 2 ? own->v.count : own->u.count);
    intervals = intervals < MOST_INTERVALS ? intervals : MOST_INTERVALS;
    Vec3 stretches[6];
    int stretch_count = stretch_orders(goal->stretch, stretches);
    /* Two faces of one sense run along their common edge in opposite directions. */
    bool same_sense = (seam->side[0] / 2 != seam->side[1] / 2) != seam->reversed;
    double gap = 0;
    Discontinuity largest = {0};
    for (int i = 0; i <= intervals; i++) {
        double t = site_toward_ends(i, intervals);
        Jet here = side_jet(own, seam->side[0], t),
            there = side_jet(other, seam->side[1], seam->reversed ? 1 - t : t);
        there = jet_mapped(&seam->map, &there);
        for (int k = 0; k < stretch_count; k++)
            compare(&here, &there, same_sense, stretches[k], &gap, &largest);
    }
    *residual = (Residual){seam->id, gap, discontinuity_angle(&largest), largest.jump};
    return largest.curvature;
}

void seams_measure(const PatchComplex *complex, const Nets *nets, const Goal *goal, Residual *residuals) {
    double largest = 1 / goal->scale;
    for (size_t i = 0; i < complex->seams.count; i++)
        largest = fmax(largest, measure(&complex->seams.at[i], nets, goal, &residuals[i]));
    for (size_t i = 0; i < complex->seams.count; i++)
        residuals[i].curvature = fmin(residuals[i].curvature / largest, MAX_COORDINATE);
}
