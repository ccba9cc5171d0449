#include "step/geometry.h"

/* Enough for a line across the largest block to end within 1e-10 cells of its vertex. */
enum { DIRECTION_DECIMALS = 14 };
/* Knots are rounded, unless that could change a span by more than 1e-9 of its length. */
enum { KNOT_DECIMALS = 12 };
#define SHORT_SPAN 1e-3

static Ref write_direction(Part21 *file, Vec3 direction) {
    char *at = PUT(part21_begin(file), "DIRECTION('',(");
    at = put_fixed_triple(at, direction.at, DIRECTION_DECIMALS);
    return part21_end(file, PUT(at, ")"));
}

Ref write_frame(Part21 *file, const Frame *frame, Vec3 shift, int decimals) {
    Ref origin = write_point(file, vec_add(frame->origin, shift), decimals);
    Ref z = write_direction(file, frame->z);
    return part21_entity(file, "AXIS2_PLACEMENT_3D('',#,#,#)", origin, z, write_direction(file, frame->x));
}

Ref write_line(Part21 *file, Ref start, Vec3 to_end) {
    Ref vector = part21_entity(file, "VECTOR('',#,1.)", write_direction(file, vec_unit(to_end)));
    return part21_entity(file, "LINE('',#,#)", start, vector);
}

Ref write_circle(Part21 *file, const EdgeCurve *arc, Vec3 shift, int decimals) {
    return part21_entity(file, "CIRCLE('',#,%)", write_frame(file, &arc->frame, shift, decimals),
                         arc->radius);
}

Ref write_elementary_surface(Part21 *file, const FaceSurface *surface, Vec3 shift, int decimals) {
    Ref frame = write_frame(file, &surface->frame, shift, decimals);
    if (surface->type == SURFACE_PLANE)
        return part21_entity(file, "PLANE('',#)", frame);
    if (surface->type == SURFACE_CONE)
        return part21_entity(file, "CONICAL_SURFACE('',#,%,%)", frame, surface->radius, surface->angle);
    if (surface->type == SURFACE_TORUS && surface->minor > surface->radius)
        return part21_entity(file, "DEGENERATE_TOROIDAL_SURFACE('',#,%,%,.T.)", frame, surface->radius,
                             surface->minor);
    if (surface->type == SURFACE_TORUS)
        return part21_entity(file, "TOROIDAL_SURFACE('',#,%,%)", frame, surface->radius, surface->minor);
    const char *shape = surface->type == SURFACE_CYLINDER ? "CYLINDRICAL" : "SPHERICAL";
    return part21_entity(file, "^_SURFACE('',#,%)", shape, frame, surface->radius);
}

/* The first knot after k with a greater value; k is an inner knot. */
static int next_knot(const Basis *basis, int k) {
    double knot = basis->knots[k];
    while (basis->knots[k] == knot)
        k++;
    return k;
}

/* These two end with a comma. */
static char *put_multiplicities(Part21 *file, char *at, const Basis *basis) {
    at = put_comma(file, put_integer(PUT(at, "("), (uint64_t)basis->degree + 1));
    for (int k = basis->degree + 1, next; k < basis->count; k = next) {
        next = next_knot(basis, k);
        at = put_comma(file, put_integer(at, (uint64_t)(next - k)));
    }
    return PUT(put_integer(at, (uint64_t)basis->degree + 1), "),");
}

static char *put_knots(Part21 *file, char *at, const Basis *basis, double range) {
    const double *knots = basis->knots;
    at = PUT(at, "(0.,");
    for (int k = basis->degree + 1, next; k < basis->count; k = next) {
        next = next_knot(basis, k);
        bool crowded = knots[k] - knots[k - 1] < SHORT_SPAN || knots[next] - knots[k] < SHORT_SPAN;
        at = put_comma(file, crowded || range != 1 ? put_real(at, range * knots[k])
                                                   : put_fixed(at, knots[k], KNOT_DECIMALS));
    }
    return range == 1 ? PUT(at, "1.),") : PUT(put_real(at, range), "),");
}

static char *put_degree(char *at, const Basis *basis) {
    _Static_assert(MAX_DEGREE <= 9, "a degree has one digit");
    *at = (char)('0' + basis->degree);
    return PUT(at + 1, ",");
}

Ref write_spline_curve(Part21 *file, const Basis *basis, double range, const Ref *points) {
    char *at = PUT(part21_begin(file), "B_SPLINE_CURVE_WITH_KNOTS('',");
    at = put_refs(file, put_degree(at, basis), points, (size_t)basis->count);
    at = put_multiplicities(file, put_comma(file, PUT(at, ",.UNSPECIFIED.,.F.,.F.")), basis);
    return part21_end(file, PUT(put_knots(file, at, basis, range), ".UNSPECIFIED."));
}

Ref write_spline_surface(Part21 *file, const Surface *surface, const Ref *points) {
    const Basis *u = &surface->u, *v = &surface->v;
    char *at = PUT(part21_begin(file), "B_SPLINE_SURFACE_WITH_KNOTS('',");
    at = PUT(put_degree(put_degree(at, u), v), "(");
    for (size_t i = 0; i < (size_t)u->count; i++)
        at = put_refs(file, i ? put_comma(file, at) : at, points + i * (size_t)v->count, (size_t)v->count);
    at = put_comma(file, PUT(at, "),.UNSPECIFIED.,.F.,.F.,.F."));
    at = put_multiplicities(file, put_multiplicities(file, at, u), v);
    at = put_knots(file, put_knots(file, at, u, 1), v, 1);
    return part21_end(file, PUT(at, ".UNSPECIFIED."));
}
