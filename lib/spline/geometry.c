#include "spline/geometry.h"

#include <stddef.h>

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

Jet face_surface_evaluate(const FaceSurface *surface, double u, double v, int order) {
    if (surface->type == SURFACE_SPLINE)
        return surface_evaluate(&surface->spline, u, v, order);
    const Frame *frame = &surface->frame;
    if (surface->type == SURFACE_PLANE) {
        Vec3 y = vec_cross(frame->z, frame->x);
        return (Jet){.p = vec_step(vec_step(frame->origin, u, frame->x), v, y), .u = frame->x, .v = y};
    }
    Vec3 out = vec_scale(frame_direction(frame, u), surface->radius), around = vec_cross(frame->z, out);
    if (surface->type == SURFACE_CYLINDER)
        return (Jet){.p = vec_step(vec_add(frame->origin, out), v, frame->z),
                     .u = around,
                     .v = frame->z,
                     .uu = vec_scale(out, -1)};
    double c = cos(v), s = sin(v);
    Vec3 radial = vec_step(vec_scale(out, c), surface->radius * s, frame->z);
    return (Jet){.p = vec_add(frame->origin, radial),
                 .u = vec_scale(around, c),
                 .v = vec_step(vec_scale(out, -s), surface->radius * c, frame->z),
                 .uu = vec_scale(out, -c),
                 .uv = vec_scale(around, -s),
                 .vv = vec_scale(radial, -1)};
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
    uv[1] = surface->type == SURFACE_CYLINDER ? z : atan2(z, hypot(x, y));
}
