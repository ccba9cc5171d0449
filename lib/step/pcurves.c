#include "step/pcurves.h"

#include "step/geometry.h"

/* Rounding moves a point by less than 1e-9 cells, even on a warped cap that spans 1000 cells. */
enum { PARAMETER_DECIMALS = 12 };

/* By value, since the faces of a graded or warped block send the same curves anew. */
static uint64_t key_of(const Curve *pcurve, double range) {
    const Basis *basis = &pcurve->basis;
    uint64_t key = key_join_reals((uint64_t)basis->degree, &range, 1);
    key = key_join_reals(key, basis->knots + basis->degree + 1, (size_t)(basis->count - basis->degree - 1));
    return key_join_reals(key, pcurve->points, 2 * (size_t)basis->count);
}

static Ref write_representation(Pcurves *pcurves, Part21 *file, const Curve *pcurve, double range) {
    if (!pcurves->context)
        pcurves->context =
            part21_entity(file, "(GEOMETRIC_REPRESENTATION_CONTEXT(2)PARAMETRIC_REPRESENTATION_CONTEXT()"
                                "REPRESENTATION_CONTEXT('parameter space','2D'))");
    size_t count = (size_t)pcurve->basis.count;
    LIST_RESERVE(pcurves->points, count);
    for (size_t k = 0; k < count; k++) {
        char *at = PUT(put_fixed(begin_point(file), pcurve->points[2 * k], PARAMETER_DECIMALS), ",");
        pcurves->points.at[k] = end_point(file, put_fixed(at, pcurve->points[2 * k + 1], PARAMETER_DECIMALS));
    }
    Ref curve = write_spline_curve(file, &pcurve->basis, range, pcurves->points.at);
    return part21_entity(file, "DEFINITIONAL_REPRESENTATION('',(#),#)", curve, pcurves->context);
}

Ref pcurves_representation(Pcurves *pcurves, Part21 *file, const Curve *pcurve, double range) {
    uint64_t key = key_of(pcurve, range);
    Ref *known = cache_find(&pcurves->written, key);
    if (!known) {
        known = cache_add(&pcurves->written, key, sizeof *known);
        *known = write_representation(pcurves, file, pcurve, range);
    }
    return *known;
}

void pcurves_free(Pcurves *pcurves) {
    cache_free(&pcurves->written);
    LIST_FREE(pcurves->points);
}
