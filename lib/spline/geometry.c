#include "spline/geometry.h"

#include <stddef.h>

/* The unit vector at this angle from the frame's x axis, about its z axis. */
static Vec3 frame_direction(const Frame *frame, double angle) {
    return vec_step(vec_scale(frame->x, cos(angle)), sin(angle), vec_cross(frame->z, frame->x));
}

Path path_copy(const Path *path) {
    Path copy = *path;
    copy.spline = path->type == PATH_SPLINE ? curve_copy(&path->spline) : (Curve){0};
    return copy;
}

void path_free(Path *path) {
    curve_free(&path->spline);
}

Vec3 path_point(const Path *path, double t, Vec3 *tangent) {
    if (path->type == PATH_SPLINE) {
        double values[6];
        curve_evaluate(&path->spline, t, tangent != NULL, values);
        if (tangent)
            *tangent = vec_load(values + 3);
        return vec_load(values);
    }
    Vec3 radial = vec_scale(frame_direction(&path->frame, t * path->sweep), path->radius);
    if (tangent)
        *tangent = vec_scale(vec_cross(path->frame.z, radial), path->sweep);
    return vec_add(path->frame.origin, radial);
}

Support support_copy(const Support *support) {
    Support copy = *support;
    copy.spline = support->type == SUPPORT_SPLINE ? surface_copy(&support->spline) : (Surface){0};
    return copy;
}

void support_free(Support *support) {
    surface_free(&support->spline);
}

Jet support_evaluate(const Support *support, double u, double v, int order) {
    if (support->type == SUPPORT_SPLINE)
        return surface_evaluate(&support->spline, u, v, order);
    const Frame *frame = &support->frame;
    if (support->type == SUPPORT_PLANE) {
        Vec3 y = vec_cross(frame->z, frame->x);
        return (Jet){.p = vec_step(vec_step(frame->origin, u, frame->x), v, y), .u = frame->x, .v = y};
    }
    Vec3 out = vec_scale(frame_direction(frame, u), support->radius), around = vec_cross(frame->z, out);
    if (support->type == SUPPORT_CYLINDER)
        return (Jet){.p = vec_step(vec_add(frame->origin, out), v, frame->z),
                     .u = around,
                     .v = frame->z,
                     .uu = vec_scale(out, -1)};
    double c = cos(v), s = sin(v);
    Vec3 radial = vec_step(vec_scale(out, c), support->radius * s, frame->z);
    return (Jet){.p = vec_add(frame->origin, radial),
                 .u = vec_scale(around, c),
                 .v = vec_step(vec_scale(out, -s), support->radius * c, frame->z),
                 .uu = vec_scale(out, -c),
                 .uv = vec_scale(around, -s),
                 .vv = vec_scale(radial, -1)};
}

void support_parameters(const Support *support, Vec3 p, double uv[2]) {
    const Frame *frame = &support->frame;
    Vec3 d = vec_sub(p, frame->origin);
    double x = vec_dot(d, frame->x), y = vec_dot(d, vec_cross(frame->z, frame->x)), z = vec_dot(d, frame->z);
    if (support->type == SUPPORT_PLANE) {
        uv[0] = x;
        uv[1] = y;
        return;
    }
    uv[0] = PI + atan2(-y, -x);
    uv[1] = support->type == SUPPORT_CYLINDER ? z : atan2(z, hypot(x, y));
}
