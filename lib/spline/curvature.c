#include "spline/curvature.h"

/* With a, b dual to S_u, S_v in the tangent plane, and L, M, N the second derivatives against the normal, the
 * operator is L a a' + M (a b' + b a') + N b b' = p a' + q b', where p = L a + M b and q = M a + N b. */
ShapeOperator jet_shape_operator(const Jet *jet, bool same_sense) {
    Vec3 cross = vec_cross(jet->u, jet->v), scaled = vec_scale(cross, 1 / vec_dot(cross, cross));
    Vec3 a = vec_cross(jet->v, scaled), b = vec_cross(scaled, jet->u);
    ShapeOperator bend = {.normal = vec_scale(vec_unit(cross), same_sense ? 1 : -1)};
    double twist = -vec_dot(jet->uv, bend.normal);
    Vec3 p = vec_step(vec_scale(b, twist), -vec_dot(jet->uu, bend.normal), a);
    Vec3 q = vec_step(vec_scale(a, twist), -vec_dot(jet->vv, bend.normal), b);
    for (int k = 0; k < 3; k++) {
        bend.diagonal.at[k] = p.at[k] * a.at[k] + q.at[k] * b.at[k];
        bend.mixed.at[k] = sqrt(2) * (p.at[k] * a.at[(k + 1) % 3] + q.at[k] * b.at[(k + 1) % 3]);
    }
    return bend;
}

double shape_operator_distance(const ShapeOperator *a, const ShapeOperator *b) {
    return shape_operator_norm(&(ShapeOperator){.diagonal = vec_sub(a->diagonal, b->diagonal),
                                                .mixed = vec_sub(a->mixed, b->mixed)});
}

double shape_operator_norm(const ShapeOperator *bend) {
    return sqrt(vec_dot(bend->diagonal, bend->diagonal) + vec_dot(bend->mixed, bend->mixed));
}

double mean_curvature(const ShapeOperator *bend) {
    return (bend->diagonal.x + bend->diagonal.y + bend->diagonal.z) / 2;
}

double greatest_curvature(const ShapeOperator *bend) {
    double mean = mean_curvature(bend), norm = shape_operator_norm(bend);
    return fabs(mean) + sqrt(fmax(0, norm * norm / 2 - mean * mean));
}

Foot jet_foot(const Jet *jet, Vec3 point) {
    Vec3 miss = vec_sub(point, jet->p), cross = vec_cross(jet->u, jet->v);
    double inverse = 1 / vec_norm(cross);
    Vec3 normal = vec_scale(cross, inverse), turned = vec_cross(miss, normal);
    return (Foot){vec_dot(miss, normal),
                  vec_norm(turned),
                  {-vec_dot(turned, jet->v) * inverse, vec_dot(turned, jet->u) * inverse}};
}
