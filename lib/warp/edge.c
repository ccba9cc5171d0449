#include "warp/edge.h"

#include "spline/approximate.h"

/* Of the allowed error: a curve that strays further from its chord is no line. */
#define STRAIGHT 1e-3
/* In cells: a longer edge is sampled more densely. */
#define SHORT_EDGE 0.6

static bool sample_edge(EdgeWarp *warp, const Edge *edge, Error *error) {
    Fitting *grid = &warp->grid;
    fitting_prepare(grid);
    if (edge->curve->type == CURVE_SPLINE) {
        const Collocation *own = collocation_like(grid->u, &edge->curve->spline.basis);
        collocation_evaluate(own, 0, 3, edge->curve->spline.points, grid->values);
        collocation_free(own);
    }
    for (int k = 0; k < grid->u->count; k++) {
        Vec3 p = edge->curve->type == CURVE_SPLINE ? vec_add(vec_load(grid->values + 3 * k), edge->shift)
                                                   : edge_evaluate(edge, grid->u->sites[k], NULL);
        Vec3 image = mapping_point(warp->mapping, p);
        if (!vec_is_finite(image))
            return mapping_not_finite(warp->mapping, p, error);
        vec_store(grid->values + 3 * k, image);
        grid->allowed[k] = warp->allowed;
    }
    return true;
}

static bool is_straight(const Curve *curve, double within) {
    Vec3 start = vec_load(curve->points);
    Vec3 direction = vec_unit(vec_sub(vec_load(curve->points + 3 * (curve->basis.count - 1)), start));
    for (int k = 1; k < curve->basis.count; k++)
        if (!(vec_norm(vec_cross(vec_sub(vec_load(curve->points + 3 * k), start), direction)) <= within))
            return false;
    return true;
}

/* An arc stays one if the samples lie on a circle at an even speed. Its centre follows from three of them. */
static bool keep_arc(const EdgeWarp *warp, WarpedEdge *result) {
    const Fitting *grid = &warp->grid;
    int last = grid->u->count - 1;
    Vec3 start = vec_load(grid->values), a = vec_sub(vec_load(grid->values + 3 * (last / 2)), start);
    Vec3 b = vec_sub(vec_load(grid->values + 3 * last), start), normal = vec_cross(a, b);
    Vec3 inward =
        vec_scale(vec_cross(vec_sub(vec_scale(b, vec_dot(a, a)), vec_scale(a, vec_dot(b, b))), normal),
                  0.5 / vec_dot(normal, normal));
    EdgeCurve arc = {CURVE_ARC,
                     .frame = {vec_add(start, inward), vec_unit(normal), vec_unit(vec_scale(inward, -1))},
                     .radius = vec_norm(inward)};
    arc.sweep = 4 * asin(vec_norm(a) / (2 * arc.radius));
    double largest = 0;
    for (int k = 0; k <= last; k++) {
        double error =
            vec_distance(edge_curve_point(&arc, grid->u->sites[k], NULL), vec_load(grid->values + 3 * k));
        if (!(error <= STRAIGHT * warp->allowed && arc.radius < 1e4 * vec_norm(a)))
            return false;
        largest = fmax(largest, error);
    }
    *result = (WarpedEdge){arc, largest, false};
    return true;
}

/* Edges of walls keep their true tangents at the ends, which then lie in one plane at a vertex. */
static void solve_edge(EdgeWarp *warp, const Edge *edge) {
    Fitting *grid = &warp->grid;
    int held = edge->curve->type == CURVE_SPLINE && edge->curve->spline.basis.count >= 4 ? 2 : 1;
    fitting_hold_ends(grid);
    for (int end = 0; end < 2 && held == 2; end++) {
        Vec3 tangent, p = edge_evaluate(edge, end, &tangent);
        Vec3 image = vec_load(grid->values + 3 * end * (grid->u->count - 1));
        Vec3 slope = mapping_slope(warp->mapping, p, image, vec_scale(tangent, end ? -1 : 1));
        held = vec_is_finite(slope) ? held : 1;
        fitting_hold_slope(grid, end, slope.at);
    }
    fitting_solve(grid, held);
}

bool warp_edge(EdgeWarp *warp, const Edge *edge, WarpedEdge *result, Error *error) {
    Fitting *grid = &warp->grid;
    bool is_spline = edge->curve->type == CURVE_SPLINE;
    bool is_short = vec_distance(edge_evaluate(edge, 0, NULL), edge_evaluate(edge, 1, NULL)) <
                    SHORT_EDGE * warp->mapping->scale;
    Basis basis = is_spline ? basis_copy(&edge->curve->spline.basis) : basis_make(2, 1, NULL, 1);
    fitting_start(grid, collocation_make(basis, is_short ? SAMPLING_FACE : SAMPLING_CURVE), NULL, 3,
                  INFINITY);
    for (bool first = true;; first = false) {
        if ((first || !grid->u->shared) && !sample_edge(warp, edge, error))
            return false;
        solve_edge(warp, edge);
        if (first && grid->u->shared && (!is_spline || grid->u->basis.count == 2) && keep_arc(warp, result))
            return true;
        if (grid->worst <= 1)
            break;
        double worst = grid->u->sites[grid->worst_sample];
        if (!fitting_refine(grid))
            return mapping_too_sharp(warp->mapping, edge_evaluate(edge, worst, NULL), error);
    }
    Curve curve = fitted_curve(grid);
    result->straightened = is_spline && edge->curve->spline.basis.count == 2 && curve.basis.count > 2 &&
                           is_straight(&curve, STRAIGHT * warp->allowed);
    result->curve.spline = result->straightened
                               ? curve_segment(3, curve.points, curve.points + 3 * (curve.basis.count - 1))
                               : curve_copy(&curve);
    result->error = fitting_error(grid, warp->allowed);
    return true;
}

bool warp_sides(const BlobMap *done, const Face *face, Curve sides[4]) {
    for (const Coedge *coedge = face->coedges; coedge < face->coedges + 4; coedge++) {
        const WarpedEdge *edge = blob_map_find(done, (uint64_t)coedge->edge->id);
        int side = pcurve_side(coedge->pcurve);
        if (side == NO_SIDE || !edge || edge->curve.type != CURVE_SPLINE || edge->straightened ||
            sides[side].points)
            return false;
        sides[side] = curve_copy(&edge->curve.spline);
        if (coedge->pcurve->points[side % 2] == 1)
            curve_reverse(&sides[side]);
    }
    return true;
}

typedef struct {
    const FaceWarp *face;
    const Coedge *coedge;
    bool straightened;
} PcurveSource;

/* The old parameter at which the image of a straightened edge has gone this share of its way. */
static double old_parameter(const Mapping *mapping, const Edge *edge, double share) {
    Vec3 start = mapping_point(mapping, edge_evaluate(edge, 0, NULL));
    double goal = share * vec_distance(mapping_point(mapping, edge_evaluate(edge, 1, NULL)), start), low = 0,
           high = 1;
    for (int count = 0; count < 50 && share > 0 && share < 1; count++) {
        double middle = (low + high) / 2;
        *(vec_distance(mapping_point(mapping, edge_evaluate(edge, middle, NULL)), start) < goal ? &low
                                                                                                : &high) =
            middle;
    }
    return share > 0 ? high : 0;
}

static void pcurve_point(void *context, double t, double *uv) {
    const PcurveSource *traced = context;
    if (traced->straightened)
        t = old_parameter(traced->face->mapping, traced->coedge->edge, t);
    pole_safe_parameters(traced->face->face, traced->coedge, t, uv);
    outline_reduce(&traced->face->outline, uv);
}

bool warp_pcurve(const BlobMap *done, const FaceWarp *face, const Coedge *coedge, double tolerance,
                 Curve *pcurve, Error *error) {
    const Edge *edge = coedge->edge;
    const FaceSurface *surface = face->face->surface;
    const WarpedEdge *warped = blob_map_find(done, (uint64_t)edge->id);
    PcurveSource traced = {face, coedge, warped && warped->straightened};
    if (traced.straightened ||
        !(coedge->pcurve || (surface->type == SURFACE_PLANE && edge->curve->type == CURVE_SPLINE)))
        return curve_approximate(pcurve_point, &traced, 2, tolerance, pcurve) ||
               mapping_too_sharp(face->mapping, edge_evaluate(edge, 0.5, NULL), error);
    const Curve *source = coedge->pcurve ? coedge->pcurve : &edge->curve->spline;
    *pcurve = curve_select(source, 0, 2);
    for (int k = 0; k < source->basis.count; k++) {
        if (!coedge->pcurve)
            face_surface_parameters(
                surface, vec_sub(vec_add(vec_load(source->points + 3 * k), edge->shift), face->face->shift),
                pcurve->points + 2 * k);
        outline_reduce(&face->outline, pcurve->points + 2 * k);
    }
    return true;
}
