#include "spline/bend.h"

/* With a, b dual to S_u, S_v in the tangent plane, and L, M, N the second derivatives against the normal, the
 * operator is L a a' + M (a b' + b a') + N b b' = p a' + q b', where p = L a + M b and q = M a + N b. */
Bend jet_bend(const Jet *jet, bool same_sense) {
    Vec3 cross = vec_cross(jet->u, jet->v), scaled = vec_scale(cross, 1 / vec_dot(cross, cross));
    Vec3 a = vec_cross(jet->v, scaled), b = vec_cross(scaled, jet->u);
    Bend bend = {.normal = vec_scale(vec_unit(cross), same_sense ? 1 : -1)};
    double twist = -vec_dot(jet->uv, bend.normal);
    Vec3 p = vec_step(vec_scale(b, twist), -vec_dot(jet->uu, bend.normal), a);
    Vec3 q = vec_step(vec_scale(a, twist), -vec_dot(jet->vv, bend.normal), b);
    for (int k = 0; k < 3; k++) {
        bend.diagonal.at[k] = p.at[k] * a.at[k] + q.at[k] * b.at[k];
        bend.mixed.at[k] = sqrt(2) * (p.at[k] * a.at[(k + 1) % 3] + q.at[k] * b.at[(k + 1) % 3]);
    }
    return bend;
}

double bend_distance(const Bend *a, const Bend *b) {
    return bend_norm(
        &(Bend){.diagonal = vec_sub(a->diagonal, b->diagonal), .mixed = vec_sub(a->mixed, b->mixed)});
}

double bend_norm(const Bend *bend) {
    return sqrt(vec_dot(bend->diagonal, bend->diagonal) + vec_dot(bend->mixed, bend->mixed));
}

double bend_mean(const Bend *bend) {
    return (bend->diagonal.x + bend->diagonal.y + bend->diagonal.z) / 2;
}

double bend_greatest(const Bend *bend) {
    double mean = bend_mean(bend), norm = bend_norm(bend);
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
