#include "deform/profile.h"

#include "deform/place.h"

/* In cells: thinner walls count as touching. */
#define LEAST_THICKNESS 1e-4

Profile profile_make(const Tpms *tpms, const Model *model, bool by_density) {
    Profile profile = {.option = by_density ? "--density" : "--thickness",
                       .by_density = by_density,
                       .rule = density_rule(tpms, model->parts, model->part_count),
                       .scale = model_scale(model)};
    if (by_density) {
        profile.valid = profile.possible = density_range(&profile.rule);
        if (profile.rule.part == PART_SHEET)
            profile.possible.low = -profile.valid.high;
        return profile;
    }
    profile.rule.kind = WALL_OFFSET;
    profile.rule.wall_count = 2;
    Range offsets = wall_range(tpms, WALL_OFFSET);
    profile.valid =
        (Range){LEAST_THICKNESS * profile.scale, 2 * fmin(-offsets.low, offsets.high) * profile.scale};
    profile.possible = (Range){-profile.valid.high, profile.valid.high};
    return profile;
}

void profile_walls(const Profile *profile, double value, double walls[2]) {
    Error never = {0};
    value = clamp(value, profile->possible.low, profile->possible.high);
    double valid = clamp(fabs(value), profile->valid.low, profile->valid.high);
    walls[1] = valid / 2 / profile->scale;
    walls[0] = -walls[1];
    if (profile->by_density)
        density_solve(&profile->rule, valid, walls, &never);
    for (int wall = 0; wall < 2 && value != valid; wall++)
        walls[wall] *= value / valid;
}

void profile_points(const Profile *profile, const double walls[2], int quad, double u, double v,
                    double *points) {
    const Tpms *tpms = profile->rule.tpms;
    for (int wall = 0; wall < profile->rule.wall_count; wall++)
        vec_store(points + 3 * wall, tpms->wall(tpms, quad, profile->rule.kind, walls[wall], u, v).point);
}

bool profile_refuse(const Profile *profile, double value, Vec3 place, Error *error) {
    PlaceText at = place_text(place, profile->scale);
    if (!isfinite(value))
        return FAIL(error, "%s is not finite at %s, inside the part", profile->option, at.text);
    if (!profile->by_density && value < profile->valid.low)
        return FAIL(error,
                    "--thickness reaches zero inside the part: it is %.3g mm at %s; keep it above %.3g mm",
                    value, at.text, profile->valid.low);
    Error cause = {0};
    double walls[2];
    if (profile->by_density)
        density_solve(&profile->rule, value, walls, &cause);
    else if (wall_check(profile->rule.tpms, WALL_OFFSET, value / 2 / profile->scale, profile->scale, &cause))
        wall_check(profile->rule.tpms, WALL_OFFSET, -value / 2 / profile->scale, profile->scale, &cause);
    return FAIL(error, "%s is %.4g%s at %s, inside the part: %s", profile->option, value,
                profile->by_density ? "" : " mm", at.text, cause.message);
}
