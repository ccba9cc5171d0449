#include "spline/curvature.h"

/* With a, b dual to S_u, S_v in the tangent plane, and L, M, N the second derivatives against the normal, the
 * operator is L a a' + M (a b' + b a') + N b b' = p a' + q b', where p = L a + M b and q = M a + N b. */
ShapeOperator jet_shape_operator(const Jet *jet, bool same_sense) {
    ShapeOperator shape = {.normal = jet_normal(jet, same_sense)};
    Vec3 duals[2];
    jet_duals(jet, shape.normal, duals);
    Vec3 a = duals[0], b = duals[1];
    double twist = -vec_dot(jet->uv, shape.normal);
    Vec3 p = vec_step(vec_scale(b, twist), -vec_dot(jet->uu, shape.normal), a);
    Vec3 q = vec_step(vec_scale(a, twist), -vec_dot(jet->vv, shape.normal), b);
    for (int k = 0; k < 3; k++) {
        shape.diagonal.at[k] = p.at[k] * a.at[k] + q.at[k] * b.at[k];
        shape.mixed.at[k] = sqrt(2) * (p.at[k] * a.at[(k + 1) % 3] + q.at[k] * b.at[(k + 1) % 3]);
    }
    return shape;
}

Vec3 shape_operator_apply(const ShapeOperator *shape, Vec3 v) {
    Vec3 d = shape->diagonal, m = vec_scale(shape->mixed, sqrt(0.5));
    return vec3(d.x * v.x + m.x * v.y + m.z * v.z, m.x * v.x + d.y * v.y + m.y * v.z,
                m.z * v.x + m.y * v.y + d.z * v.z);
}

static double frobenius_norm(Vec3 diagonal, Vec3 mixed) {
    return sqrt(vec_dot(diagonal, diagonal) + vec_dot(mixed, mixed));
}

double shape_operator_distance(const ShapeOperator *a, const ShapeOperator *b) {
    return frobenius_norm(vec_sub(a->diagonal, b->diagonal), vec_sub(a->mixed, b->mixed));
}

double mean_curvature(const ShapeOperator *shape) {
    return (shape->diagonal.x + shape->diagonal.y + shape->diagonal.z) / 2;
}

double greatest_curvature(const ShapeOperator *shape) {
    double mean = mean_curvature(shape), norm = frobenius_norm(shape->diagonal, shape->mixed);
    return fabs(mean) + sqrt(fmax(0, norm * norm / 2 - mean * mean));
}

bool discontinuity_add(Discontinuity *largest, const ShapeOperator *a, const ShapeOperator *b) {
    double chord = vec_distance(a->normal, b->normal);
    if (isnan(chord))
        return false;
    largest->chord = fmax(largest->chord, chord);
    largest->jump = fmax(largest->jump, shape_operator_distance(a, b));
    largest->curvature = fmax(largest->curvature, frobenius_norm(a->diagonal, a->mixed));
    return true;
}

double discontinuity_angle(const Discontinuity *largest) {
    return 2 * asin(fmin(largest->chord / 2, 1));
}
