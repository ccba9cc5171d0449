#include "tpms/thickness.h"

#include "base/compass.h"
#include "tpms/nodal.h"
#include "tpms/stretch.h"

enum { INTERVALS = 8, MAX_STEPS = 30 };
/* In (u, v): the search for an extreme ends with this step, and is then off by about its square. */
#define SHORTEST_STEP 5e-4
/* A foot point is found when a step along the level is this share of the distance, which changes by its
 * square. */
#define LAST_STEP 1e-3

/* Distances from one wall to the other, in a cell whose edges are `cell`. */
typedef struct {
    const Tpms *tpms;
    double from, to;
    Vec3 cell;
} WallPair;

/* Newton's method from p, in millimetres, onto the level. */
static WallPoint settle(const WallPair *pair, Vec3 p) {
    Vec3 inverse = vec3(1 / pair->cell.x, 1 / pair->cell.y, 1 / pair->cell.z), gradient = {0};
    for (int count = 0; count < MAX_STEPS; count++) {
        double miss = pair->to - nodal_evaluate(pair->tpms, vec_times(p, inverse), &gradient);
        gradient = vec_times(gradient, inverse);
        p = vec_step(p, miss / vec_dot(gradient, gradient), gradient);
        if (fabs(miss) < 1e-6)
            return (WallPoint){p, vec_unit(gradient)};
    }
    return (WallPoint){vec3(NAN, NAN, NAN), gradient};
}

/* Starts from the other wall's point of the same parameters, and slides along that wall while it comes
 * closer. */
static double distance_at(const WallPair *pair, int quad, double u, double v) {
    const Tpms *tpms = pair->tpms;
    Vec3 p = vec_times(tpms->wall(tpms, quad, WALL_LEVEL, pair->from, u, v).point, pair->cell);
    WallPoint foot =
        settle(pair, vec_times(tpms->wall(tpms, quad, WALL_LEVEL, pair->to, u, v).point, pair->cell));
    double distance = vec_distance(p, foot.point), stride = 1;
    for (int count = 0; count < MAX_STEPS; count++) {
        Vec3 miss = vec_sub(p, foot.point), along = vec_step(miss, -vec_dot(miss, foot.normal), foot.normal);
        if (!(vec_norm(along) > LAST_STEP * distance))
            break;
        WallPoint next = settle(pair, vec_step(foot.point, stride, along));
        if (vec_distance(p, next.point) < distance)
            foot = next, distance = vec_distance(p, next.point), stride *= 1.1;
        else
            stride /= 2;
    }
    return distance;
}

/* The search for the largest distance times `sign`. */
typedef struct {
    const WallPair *pair;
    double sign;
    int quad;
    Peak peak;
} ThicknessSearch;

static double signed_distance(void *context, Vec3 *uv) {
    const ThicknessSearch *search = context;
    *uv = vec3(clamp(uv->x, 0, 1), clamp(uv->y, 0, 1), 0);
    double distance = distance_at(search->pair, search->quad, uv->x, uv->y);
    return isnan(distance) ? -INFINITY : search->sign * distance;
}

/* Compass searches from the least and the greatest distance on a grid. */
static void widen(const WallPair *pair, Thickness *thickness) {
    ThicknessSearch searches[2] = {{pair, -1, .peak.height = -INFINITY}, {pair, 1, .peak.height = -INFINITY}};
    for (int quad = 0; quad < pair->tpms->quad_count; quad++)
        for (int i = 0; i <= INTERVALS; i++)
            for (int j = 0; j <= INTERVALS; j++) {
                Vec3 uv = vec3((double)i / INTERVALS, (double)j / INTERVALS, 0);
                double distance = distance_at(pair, quad, uv.x, uv.y);
                for (ThicknessSearch *search = searches; search < searches + 2; search++)
                    if (search->sign * distance > search->peak.height)
                        search->quad = quad, search->peak = (Peak){uv, search->sign * distance};
            }
    for (ThicknessSearch *search = searches; search < searches + 2; search++)
        search->peak =
            compass_search(signed_distance, search, 2, search->peak, 0.5 / INTERVALS, SHORTEST_STEP);
    thickness->least = fmin(thickness->least, -searches[0].peak.height);
    thickness->greatest = fmax(thickness->greatest, searches[1].peak.height);
}

Thickness thickness_measure(const Tpms *tpms, const Model *model) {
    Vec3 cell = model->cell;
    if (model->wall_kind == WALL_OFFSET) { /* a wall has normals in every direction */
        double gap = (model->walls[1] - model->walls[0]) / model_scale(model);
        return (Thickness){gap * vec_least(cell), gap * vec_largest(cell)};
    }
    Thickness thickness = {INFINITY, 0};
    Vec3 cells[6];
    for (int k = stretch_orders(cell, cells) - 1; k >= 0; k--)
        for (int wall = 0; wall < 2; wall++)
            widen(&(WallPair){tpms, model->walls[wall], model->walls[1 - wall], cells[k]}, &thickness);
    return thickness;
}
