#include "tpms/thickness.h"

#include "tpms/nodal.h"
#include "tpms/stretch.h"

enum { INTERVALS = 8, MAX_STEPS = 30, POLISH_STEPS = 6 };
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
        double miss = pair->to - nodal_evaluate(pair->tpms, stretched(p, inverse), &gradient);
        gradient = stretched(gradient, inverse);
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
    Vec3 p = stretched(tpms->wall(tpms, quad, WALL_LEVEL, pair->from, u, v).point, pair->cell);
    WallPoint foot =
        settle(pair, stretched(tpms->wall(tpms, quad, WALL_LEVEL, pair->to, u, v).point, pair->cell));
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

typedef struct {
    double height, u, v;
    int quad;
} Peak;

/* The height is the distance times `sign`. */
static void try_peak(Peak *peak, double sign, double distance, int quad, double u, double v) {
    if (sign * distance > peak->height)
        *peak = (Peak){sign * distance, u, v, quad};
}

/* Looks around a peak of the grid in ever smaller steps. */
static double polish(const WallPair *pair, Peak peak, double sign) {
    for (int count = 1; count <= POLISH_STEPS; count++) {
        Peak centre = peak;
        double step = ldexp(1.0 / INTERVALS, -count);
        for (int i = -1; i <= 1; i++)
            for (int j = -1; j <= 1; j++) {
                double u = clamp(centre.u + i * step, 0, 1), v = clamp(centre.v + j * step, 0, 1);
                try_peak(&peak, sign, distance_at(pair, peak.quad, u, v), peak.quad, u, v);
            }
    }
    return sign * peak.height;
}

static void widen(const WallPair *pair, Thickness *thickness) {
    Peak least = {.height = -INFINITY}, greatest = least;
    for (int quad = 0; quad < pair->tpms->quad_count; quad++)
        for (int i = 0; i <= INTERVALS; i++)
            for (int j = 0; j <= INTERVALS; j++) {
                double u = (double)i / INTERVALS, v = (double)j / INTERVALS;
                double distance = distance_at(pair, quad, u, v);
                try_peak(&least, -1, distance, quad, u, v);
                try_peak(&greatest, 1, distance, quad, u, v);
            }
    thickness->least = fmin(thickness->least, polish(pair, least, -1));
    thickness->greatest = fmax(thickness->greatest, polish(pair, greatest, 1));
}

Thickness thickness_measure(const Tpms *tpms, const Model *model) {
    Vec3 cell = model->cell;
    if (model->wall_kind == WALL_OFFSET) { /* a wall has normals in every direction */
        double gap = (model->walls[1] - model->walls[0]) / model_scale(model);
        return (Thickness){gap * stretch_least(cell), gap * stretch_largest(cell)};
    }
    Thickness thickness = {INFINITY, 0};
    Vec3 cells[6];
    for (int k = stretch_orders(cell, cells) - 1; k >= 0; k--)
        for (int wall = 0; wall < 2; wall++)
            widen(&(WallPair){tpms, model->walls[wall], model->walls[1 - wall], cells[k]}, &thickness);
    return thickness;
}
