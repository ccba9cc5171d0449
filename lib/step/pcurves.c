#include "step/pcurves.h"

#include "spline/interpolate.h"
#include "spline/project.h"
#include "step/geometry.h"

/* Rounding moves a point by less than 1e-9 cells, even on a warped cap that spans 1000 cells. */
enum { PARAMETER_DECIMALS = 12 };

/* In (u, v): a pcurve that is this near to the feet of its edge stays as it is. */
#define NEAR_ENOUGH 1e-8
#define POLE_GAP 1e-9 /* in (u, v): far below any uncertainty, and far above the rounding */

/* Two degrees more for a single span, and else every span halved. */
static Basis finer_basis(const Basis *basis) {
    if (basis->count == basis->degree + 1 && basis->degree + 2 <= MAX_DEGREE)
        return basis_make(basis->degree + 2, 1, NULL, 1);
    RealList breaks = {0};
    LIST_PUSH(breaks, 0);
    for (int k = basis->degree; k < basis->count; k++)
        if (basis->knots[k + 1] - basis->knots[k] > NEAR_ENOUGH)
            LIST_PUSH(breaks, (basis->knots[k] + basis->knots[k + 1]) / 2);
    LIST_PUSH(breaks, 1);
    Basis middles = basis_make(basis->degree, (int)breaks.count - 1, breaks.at, 1);
    Basis finer = basis_union(basis, &middles);
    basis_free(&middles);
    LIST_FREE(breaks);
    return finer;
}

/* An importer's edge tolerance is the distance between the edge and its pcurve at equal parameters. A
 * trimming curve and its pcurve are approximations, which also slip past each other within the surface. The
 * curve through the feet of the edge's points leaves only the distance along the normal. The ends stay. */
static Curve projected_pcurve(const Face *face, const Coedge *coedge) {
    Curve feet = curve_make(finer_basis(&coedge->pcurve->basis), 2);
    int count = feet.basis.count;
    double *sites = NEW(double, count), slip = 0;
    basis_sites(&feet.basis, sites);
    for (int k = 0; k < count; k++) {
        double *uv = feet.points + 2 * (size_t)k;
        curve_evaluate(coedge->pcurve, sites[k], 0, uv);
        if (k == 0 || k + 1 == count)
            continue;
        double u = uv[0], v = uv[1];
        Vec3 point = vec_add(edge_curve_point(coedge->edge->curve, sites[k], NULL), coedge->edge->shift);
        surface_project(face->surface, vec_sub(point, face->shift), 0, 0, uv);
        slip = fmax(slip, fabs(uv[0] - u) + fabs(uv[1] - v));
    }
    basis_interpolate(&feet.basis, sites, 2, feet.points);
    free(sites);
    if (slip > NEAR_ENOUGH)
        return feet;
    curve_free(&feet);
    return curve_copy(coedge->pcurve);
}

/* A surface has no normal at a pole, and programs that ask for one at the end of an edge fail there. */
static void stop_short_of_poles(const Surface *surface, Curve *pcurve) {
    for (int end = 0; end < 2; end++) {
        double *uv = pcurve->points + 2 * (size_t)end * (size_t)(pcurve->basis.count - 1);
        Jet jet = surface_evaluate(surface, uv[0], uv[1], 1);
        for (int k = 0; k < 2 && jet_is_pole(&jet); k++)
            uv[k] = clamp(uv[k], POLE_GAP, 1 - POLE_GAP);
    }
}

/* By value, since the faces of a graded or warped block send the same sides anew. */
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

Ref pcurves_representation(Pcurves *pcurves, Part21 *file, const Face *face, const Coedge *coedge,
                           bool on_side, double range) {
    bool is_cap = face->role == ROLE_CAP;
    uint64_t key = on_side && !is_cap ? key_of(coedge->pcurve, range)
                                      : key_join(key_join(key_join(0, face->serial), coedge->edge->serial),
                                                 coedge->pcurve_serial);
    Ref *known = cache_find(&pcurves->written, key);
    if (known)
        return *known;
    Curve curve = on_side ? curve_copy(coedge->pcurve) : projected_pcurve(face, coedge);
    if (is_cap)
        stop_short_of_poles(&face->surface->spline, &curve);
    known = cache_add(&pcurves->written, key, sizeof *known);
    *known = write_representation(pcurves, file, &curve, range);
    curve_free(&curve);
    return *known;
}

void pcurves_free(Pcurves *pcurves) {
    cache_free(&pcurves->written);
    LIST_FREE(pcurves->points);
}
