#include "spline/project.h"

enum { MOST_STEPS = 30, STARTS = 5 /* along u and along v */ };
/* In (u, v). */
#define LONGEST_STEP 0.25
#define SHORTEST_STEP 1e-12
#define POLE_RETREAT 1e-4 /* of a start on a pole, as a share of the way to the middle */

/* Newton's step for the squared distance, or the Gauss-Newton step where that is not a descent or the jet has
 * no second derivatives. At its limit, a parameter that would pass it stays put and the other moves alone. */
static void newton_step(const Jet *jet, Vec3 miss, const double uv[2], double margin, double step[2]) {
    double e = vec_dot(jet->u, jet->u), f = vec_dot(jet->u, jet->v), g = vec_dot(jet->v, jet->v);
    double a = e - vec_dot(miss, jet->uu), b = f - vec_dot(miss, jet->uv), c = g - vec_dot(miss, jet->vv);
    if (!(a > 0 && a * c - b * b > 0.01 * (e * g - f * f)))
        a = e, b = f, c = g;
    double pull_u = vec_dot(miss, jet->u), pull_v = vec_dot(miss, jet->v), determinant = a * c - b * b;
    step[0] = (c * pull_u - b * pull_v) / determinant;
    step[1] = (a * pull_v - b * pull_u) / determinant;
    bool held_u = (uv[0] <= -margin && pull_u < 0) || (uv[0] >= 1 + margin && pull_u > 0);
    bool held_v = (uv[1] <= -margin && pull_v < 0) || (uv[1] >= 1 + margin && pull_v > 0);
    if (held_u || held_v) {
        step[0] = held_u ? 0 : pull_u / a;
        step[1] = held_v ? 0 : pull_v / c;
    }
}

/* A step onto a pole, from which no direction leads on, is halved. Most callers start at the foot or next to
 * it, so the first step does without second derivatives. */
Foot surface_project(const FaceSurface *surface, Vec3 p, double margin, double accuracy, double uv[2]) {
    if (surface->type != SURFACE_SPLINE)
        face_surface_parameters(surface, p, uv);
    double before[2] = {uv[0] + (0.5 - uv[0]) * POLE_RETREAT, uv[1] + (0.5 - uv[1]) * POLE_RETREAT};
    for (int round = 0;; round++) {
        Jet jet = face_surface_evaluate(surface, uv[0], uv[1], round ? 2 : 1);
        if (surface->type == SURFACE_SPLINE && round < MOST_STEPS && jet_is_pole(&jet)) {
            uv[0] = (uv[0] + before[0]) / 2, uv[1] = (uv[1] + before[1]) / 2;
            continue;
        }
        before[0] = uv[0], before[1] = uv[1];
        Vec3 miss = vec_sub(p, jet.p), normal = jet_normal(&jet, true);
        Foot foot = {jet.p, normal, vec_dot(miss, normal)};
        if (surface->type != SURFACE_SPLINE || round == MOST_STEPS ||
            !(vec_norm(vec_cross(miss, normal)) > accuracy))
            return foot;
        double step[2];
        newton_step(&jet, miss, uv, margin, step);
        double length = fabs(step[0]) + fabs(step[1]);
        if (!(length > SHORTEST_STEP && length < INFINITY))
            return foot;
        for (int k = 0; k < 2; k++)
            uv[k] = clamp(uv[k] + step[k] * fmin(1, LONGEST_STEP / length), -margin, 1 + margin);
    }
}

Foot surface_nearest(const Surface *surface, Vec3 p, double uv[2]) {
    double least = INFINITY;
    uv[0] = uv[1] = 0;
    for (int i = 0; i < STARTS; i++)
        for (int j = 0; j < STARTS; j++) {
            double u = (i + 0.5) / STARTS, v = (j + 0.5) / STARTS;
            double distance = vec_distance(p, surface_evaluate(surface, u, v, 0).p);
            if (distance < least)
                least = distance, uv[0] = u, uv[1] = v;
        }
    return surface_project(&(FaceSurface){.spline = *surface}, p, 0, 0, uv);
}
