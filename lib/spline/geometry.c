#include "spline/geometry.h"

#include <stddef.h>

const char *const SURFACE_TYPE_NAMES[] = {"spline", "plane", "cylinder", "sphere", "cone", "torus"};

/* The unit vector at this angle from the frame's x axis, about its z axis. */
static Vec3 frame_direction(const Frame *frame, double angle) {
    return vec_step(vec_scale(frame->x, cos(angle)), sin(angle), vec_cross(frame->z, frame->x));
}

EdgeCurve edge_curve_copy(const EdgeCurve *curve) {
    EdgeCurve copy = *curve;
    copy.spline = curve->type == CURVE_SPLINE ? curve_copy(&curve->spline) : (Curve){0};
    return copy;
}

void edge_curve_free(EdgeCurve *curve) {
    curve_free(&curve->spline);
}

Vec3 edge_curve_point(const EdgeCurve *curve, double t, Vec3 *tangent) {
    if (curve->type == CURVE_SPLINE) {
        double values[6];
        curve_evaluate(&curve->spline, t, tangent != NULL, values);
        if (tangent)
            *tangent = vec_load(values + 3);
        return vec_load(values);
    }
    Vec3 radial = vec_scale(frame_direction(&curve->frame, t * curve->sweep), curve->radius);
    if (tangent)
        *tangent = vec_scale(vec_cross(curve->frame.z, radial), curve->sweep);
    return vec_add(curve->frame.origin, radial);
}

FaceSurface face_surface_copy(const FaceSurface *surface) {
    FaceSurface copy = *surface;
    copy.spline = surface->type == SURFACE_SPLINE ? surface_copy(&surface->spline) : (Surface){0};
    return copy;
}

void face_surface_free(FaceSurface *surface) {
    surface_free(&surface->spline);
}

/* The profile of a surface of revolution, with its first two derivatives. */
typedef struct {
    double radial[3], axial[3];
} Meridian;

static Meridian meridian_at(const FaceSurface *surface, double v) {
    if (surface->type == SURFACE_CYLINDER || surface->type == SURFACE_CONE) {
        double slope = surface->type == SURFACE_CONE ? tan(surface->angle) : 0;
        return (Meridian){{surface->radius + v * slope, slope, 0}, {v, 1, 0}};
    }
    bool is_torus = surface->type == SURFACE_TORUS;
    double radius = is_torus ? surface->minor : surface->radius, c = radius * cos(v), s = radius * sin(v);
    return (Meridian){{(is_torus ? surface->radius : 0) + c, -s, -c}, {s, c, -s}};
}

Jet face_surface_evaluate(const FaceSurface *surface, double u, double v, int order) {
    if (surface->type == SURFACE_SPLINE)
        return surface_evaluate(&surface->spline, u, v, order);
    const Frame *frame = &surface->frame;
    if (surface->type == SURFACE_PLANE) {
        Vec3 y = vec_cross(frame->z, frame->x);
        return (Jet){.p = vec_step(vec_step(frame->origin, u, frame->x), v, y), .u = frame->x, .v = y};
    }
    Meridian m = meridian_at(surface, v);
    Vec3 out = frame_direction(frame, u), around = vec_cross(frame->z, out);
    return (Jet){.p = vec_step(vec_step(frame->origin, m.radial[0], out), m.axial[0], frame->z),
                 .u = vec_scale(around, m.radial[0]),
                 .v = vec_step(vec_scale(out, m.radial[1]), m.axial[1], frame->z),
                 .uu = vec_scale(out, -m.radial[0]),
                 .uv = vec_scale(around, m.radial[1]),
                 .vv = vec_step(vec_scale(out, m.radial[2]), m.axial[2], frame->z)};
}

void face_surface_parameters(const FaceSurface *surface, Vec3 p, double uv[2]) {
    const Frame *frame = &surface->frame;
    Vec3 d = vec_sub(p, frame->origin);
    double x = vec_dot(d, frame->x), y = vec_dot(d, vec_cross(frame->z, frame->x)), z = vec_dot(d, frame->z);
    if (surface->type == SURFACE_PLANE) {
        uv[0] = x;
        uv[1] = y;
        return;
    }
    uv[0] = PI + atan2(-y, -x);
    if (surface->type == SURFACE_CYLINDER)
        uv[1] = z;
    else if (surface->type == SURFACE_SPHERE)
        uv[1] = atan2(z, hypot(x, y));
    else if (surface->type == SURFACE_CONE)
        uv[1] = cos(surface->angle) *
                (z * cos(surface->angle) + (hypot(x, y) - surface->radius) * sin(surface->angle));
    else
        uv[1] = surface->angle + remainder(atan2(z, hypot(x, y) - surface->radius) - surface->angle, 2 * PI);
}

double cone_apex(const FaceSurface *cone) {
    return -cone->radius / tan(cone->angle);
}

void cone_unroll(const FaceSurface *cone, const double uv[2], double xy[2]) {
    double slant = (uv[1] - cone_apex(cone)) / cos(cone->angle), turn = (uv[0] - PI) * sin(cone->angle);
    xy[0] = slant * sin(turn);
    xy[1] = slant * cos(turn);
}

void cone_roll(const FaceSurface *cone, const double xy[2], double uv[2]) {
    double slant = hypot(xy[0], xy[1]), turn = atan2(xy[0], xy[1]);
    uv[0] = PI + turn / sin(cone->angle);
    uv[1] = cone_apex(cone) + slant * cos(cone->angle);
}
