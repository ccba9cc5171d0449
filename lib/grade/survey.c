#include "grade/survey.h"

#include "base/compass.h"

enum { SIDE = 25, SAMPLES = SIDE * SIDE, OUTER_STRIDE = 3 };
/* In cells: no wall lies further from the mid-surface. */
#define FARTHEST_WALL 0.3
/* In cells: about the step between the samples outside the part. */
#define RIM 0.06
/* In parameter: a search for an extreme ends with steps this short. */
#define SHORTEST_CLIMB 1e-9
/* Walls that turn away at the boundary by more than this slope may be too much for a fit. */
#define WILD_SLOPE 0.1
/* Of a step between samples: a larger fourth difference is a kink or a jump, however steep the formula. */
#define KINK_SHARE 0.1
/* Shares of the way from the values inside to their limit, and then of the rest. Walls near a fold or a
 * closing neck, and a sudden stop before it, take many control points. */
#define FIRST_KNEE 0.1
#define USUAL_KNEE 0.5
#define EASED_SHARE 0.8

/* The least (sign -1) or greatest (sign 1) value so far. */
typedef struct {
    double sign, value;
    Vec3 uv;
    PatchInstance instance;
    bool climbed;
    const Field *field;
    Affine map;
    KnownBall known;
} FieldExtremum;

typedef struct {
    FieldSurvey *survey;
    const Field *field;
    Vec3 *mids;       /* by quad and sample */
    double per_value; /* roughly the millimetres that a wall moves for a unit of value */
    double tolerance;
    double reaches[2]; /* of the walls, for the least and the greatest value inside */
    double depth;      /* to which the formula is watched outside the part */
    FieldExtremum peaks[2];
    double values[SAMPLES];
} FieldSurveyor;

static const Vec3 *mids_of(const FieldSurveyor *surveyor, const PatchInstance *instance) {
    return surveyor->mids + grid_place(&surveyor->field->tiling->grid, instance)->quad * SAMPLES;
}

static bool check(const Field *field, double value, Vec3 p) {
    return profile_accepts(&field->profile, value) || profile_refuse(&field->profile, value, p, field->error);
}

static double signed_value(void *context, Vec3 *uv) {
    FieldExtremum *peak = context;
    const Field *field = peak->field;
    const Tpms *tpms = field->profile.rule.tpms;
    int quad = grid_place(&field->tiling->grid, &peak->instance)->quad;
    *uv = vec3(clamp(uv->x, 0, 1), clamp(uv->y, 0, 1), 0);
    Vec3 p = affine_point(&peak->map, tpms->wall(tpms, quad, WALL_OFFSET, 0, uv->x, uv->y).point);
    if (!part_has(&field->tiling->part, p, &peak->known))
        return -INFINITY;
    double value = field_formula(field, p);
    return check(field, value, p) ? peak->sign * value : NAN;
}

/* A compass search on the tile's mid-surface, inside the part, for what lies between samples. */
static bool climb(const Field *field, FieldExtremum *peak) {
    peak->field = field;
    peak->map = tiling_map(field->tiling, &peak->instance);
    Peak start = {peak->uv, peak->sign * peak->value};
    peak->value =
        peak->sign * compass_search(signed_value, peak, 2, start, 1.0 / (SIDE - 1), SHORTEST_CLIMB).height;
    peak->climbed = true;
    return !field->error->status;
}

/* The largest step to a neighbour, and whether the sample has all four and none of them is further out. */
static double spread(const FieldSurveyor *surveyor, int sample, double sign, bool *is_summit) {
    int i = sample / SIDE, j = sample % SIDE;
    int neighbours[4] = {i ? sample - SIDE : -1, i + 1 < SIDE ? sample + SIDE : -1, j ? sample - 1 : -1,
                         j + 1 < SIDE ? sample + 1 : -1};
    double largest = 0;
    *is_summit = true;
    for (int k = 0; k < 4; k++) {
        double fall =
            neighbours[k] < 0 ? NAN : sign * (surveyor->values[sample] - surveyor->values[neighbours[k]]);
        largest = fmax(largest, fabs(fall));
        *is_summit = *is_summit && fall >= 0;
    }
    return largest;
}

/* Climbs at once where the limit, or a new record, may hide between the samples. */
static bool note_peak(FieldSurveyor *surveyor, const PatchInstance *instance, int sample,
                      FieldExtremum *record) {
    int i = sample / SIDE, j = sample % SIDE;
    FieldExtremum peak = {record->sign, surveyor->values[sample], vec3(i / (SIDE - 1.0), j / (SIDE - 1.0), 0),
                          .instance = *instance};
    Range valid = surveyor->field->profile.valid;
    bool is_summit;
    double hope = peak.value + peak.sign * 2 * spread(surveyor, sample, peak.sign, &is_summit);
    if ((!range_has(valid, hope) || (is_summit && peak.sign * hope > peak.sign * record->value)) &&
        !climb(surveyor->field, &peak))
        return false;
    if (peak.sign * peak.value > peak.sign * record->value)
        *record = peak;
    return true;
}

/* Fourth differences are next to nothing where one span can follow the formula. Those below `least` pass. */
static bool is_rough(const FieldSurveyor *surveyor, double least) {
    double limit = fmax(surveyor->tolerance / surveyor->per_value, least);
    for (int a = 0; a < SIDE; a++)
        for (int b = 2; b < SIDE - 2; b++) {
            const double *f = surveyor->values + a * SIDE + b, *g = surveyor->values + b * SIDE + a;
            if (fabs(f[-2] + f[2] - 4 * (f[-1] + f[1]) + 6 * f[0]) > limit ||
                fabs(g[-2 * SIDE] + g[2 * SIDE] - 4 * (g[-SIDE] + g[SIDE]) + 6 * g[0]) > limit)
                return true;
        }
    return false;
}

static bool survey_inside(void *context, const PatchInstance *instance) {
    FieldSurveyor *surveyor = context;
    const Field *field = surveyor->field;
    const Vec3 *mids = mids_of(surveyor, instance);
    Affine map = tiling_map(field->tiling, instance);
    bool all_inside = tiling_holds(field->tiling, instance);
    int least = -1, greatest = -1;
    KnownBall known = {0};
    for (int sample = 0; sample < SAMPLES; sample++) {
        Vec3 p = affine_point(&map, mids[sample]);
        double value = surveyor->values[sample] = field_formula(field, p);
        bool record = least < 0 || !(value >= surveyor->values[least] && value <= surveyor->values[greatest]);
        if (!record || !(all_inside || part_has(&field->tiling->part, p, &known)))
            continue;
        if (!check(field, value, p))
            return false;
        least = least < 0 || value < surveyor->values[least] ? sample : least;
        greatest = greatest < 0 || value > surveyor->values[greatest] ? sample : greatest;
    }
    if (is_rough(surveyor, 0))
        *map_at(&surveyor->survey->rough, grid_patch_key(&field->tiling->grid, instance)) = 1;
    return least < 0 || (note_peak(surveyor, instance, least, &surveyor->peaks[0]) &&
                         note_peak(surveyor, instance, greatest, &surveyor->peaks[1]));
}

/* NaN changes nothing. */
static void widen(Range *range, double value) {
    range->low = value < range->low ? value : range->low;
    range->high = value > range->high ? value : range->high;
}

/* How far walls lie from the mid-surface, by the line through the extremes inside the part. */
static double reach_of(const FieldSurveyor *surveyor, double value) {
    Range inside = surveyor->survey->inside, valid = surveyor->field->profile.valid;
    double share = inside.high > inside.low
                       ? (clamp(fabs(value), valid.low, valid.high) - inside.low) / (inside.high - inside.low)
                       : 0;
    return surveyor->reaches[0] + share * (surveyor->reaches[1] - surveyor->reaches[0]);
}

static bool survey_outside(void *context, const PatchInstance *instance) {
    FieldSurveyor *surveyor = context;
    const Field *field = surveyor->field;
    if (tiling_holds(field->tiling, instance))
        return true;
    FieldSurvey *survey = surveyor->survey;
    const Vec3 *mids = mids_of(surveyor, instance);
    Affine map = tiling_map(field->tiling, instance);
    bool turns = false;
    KnownBall known = {0};
    for (int i = 0; i < SIDE; i += OUTER_STRIDE)
        for (int j = 0; j < SIDE; j += OUTER_STRIDE) {
            Vec3 p = affine_point(&map, mids[i * SIDE + j]);
            double value = formula_value(field->formula, p),
                   distance = part_distance(&field->tiling->part, p, surveyor->depth, &known);
            widen(&survey->seen, value);
            if (distance == 0 || distance > surveyor->depth)
                continue;
            Vec3 nearest = part_nearest(&field->tiling->part, p);
            double mirrored = field_mirror(field, p, nearest),
                   turn = fabs(value - mirrored) * surveyor->per_value;
            widen(&survey->seen, mirrored);
            if (distance <= reach_of(surveyor, value))
                widen(&survey->collar, value);
            double border = field_formula(field, nearest);
            if (distance < RIM * field->tiling->scale && profile_accepts(&field->profile, border))
                widen(&survey->rim, border);
            if (value < field->profile.valid.low)
                survey->fall = fmax(survey->fall, (border - value) / distance);
            survey->wild_border = survey->wild_border || !isfinite(value);
            turns = turns || !(turn <= surveyor->tolerance + WILD_SLOPE * distance);
        }
    if (survey->wild_border || !turns)
        return true;
    Range values = {INFINITY, -INFINITY};
    for (int sample = 0; sample < SAMPLES; sample++)
        widen(&values,
              surveyor->values[sample] = formula_value(field->formula, affine_point(&map, mids[sample])));
    survey->wild_border = is_rough(surveyor, KINK_SHARE * (values.high - values.low) / SIDE);
    return true;
}

/* Roughly how far the walls for a value lie from the mid-surface, in millimetres. */
static double wall_distance(const FieldSurveyor *surveyor, double value) {
    const Profile *profile = &surveyor->field->profile;
    double walls[2], points[MAX_DIMENSION], largest = 0;
    profile_walls(profile, value, walls);
    for (int quad = 0; quad < profile->rule.tpms->quad_count; quad++)
        for (int i = 0; i < SIDE; i += SIDE / 2)
            for (int j = 0; j < SIDE; j += SIDE / 2) {
                profile_points(profile, walls, quad, i / (SIDE - 1.0), j / (SIDE - 1.0), points);
                for (int wall = 0; wall < profile->rule.wall_count; wall++)
                    largest = fmax(largest, vec_distance(vec_load(points + 3 * wall),
                                                         surveyor->mids[quad * SAMPLES + i * SIDE + j]));
            }
    return largest * tiling_longest(surveyor->field->tiling);
}

/* A part so small that the mid-surface misses it is judged by a point near its middle. */
static bool finish_inside(FieldSurveyor *surveyor) {
    const Field *field = surveyor->field;
    FieldExtremum *peaks = surveyor->peaks;
    if (peaks[0].value > peaks[1].value) {
        Vec3 centre = part_nearest(&field->tiling->part, part_middle(&field->tiling->part, vec3(0, 0, 0)));
        peaks[0].value = peaks[1].value = field_formula(field, centre);
        peaks[0].climbed = peaks[1].climbed = true;
        if (!check(field, peaks[0].value, centre))
            return false;
    }
    if (!((peaks[0].climbed || climb(field, &peaks[0])) && (peaks[1].climbed || climb(field, &peaks[1]))))
        return false;
    FieldSurvey *survey = surveyor->survey;
    survey->inside = survey->rim = survey->collar = survey->seen = (Range){peaks[0].value, peaks[1].value};
    return true;
}

/* Where values outside begin to be eased off, on the way from those inside to their limit. */
static double knee(double inside, double collar, double limit, bool cautious) {
    double needed = (collar - inside) / (limit - inside);
    return inside + (limit - inside) * (cautious || !(needed <= 1) ? FIRST_KNEE : fmax(needed, USUAL_KNEE));
}

/* The walls of a sheet may change places outside the part, unless they reach back into it from there. */
static bool walls_may_cross(const FieldSurvey *survey, const Profile *profile) {
    return profile_is_gap(profile) && survey->collar.low > 0;
}

double survey_crossing(const FieldSurvey *survey, const Profile *profile) {
    return walls_may_cross(survey, profile) && survey->fall > 0 ? survey->inside.low / survey->fall
                                                                : INFINITY;
}

void survey_ranges(const FieldSurvey *survey, bool cautious, Field *field) {
    Range valid = field->profile.possible, inside = survey->rim, collar = survey->collar;
    if (profile_is_gap(&field->profile) && (cautious || !walls_may_cross(survey, &field->profile)))
        valid.low = field->profile.valid.low / 2;
    Range exact = {knee(inside.low, collar.low, valid.low, cautious),
                   knee(inside.high, collar.high, valid.high, cautious)};
    field->mirrored = cautious;
    field->exact = exact;
    field->limits = (Range){exact.low + EASED_SHARE * (valid.low - exact.low),
                            exact.high + EASED_SHARE * (valid.high - exact.high)};
    double padding =
        0.1 * (inside.high - inside.low) + 0.01 * (valid.high - valid.low); /* for between samples */
    field->range = (Range){
        fmin(field_ease(field, survey->seen.low - padding),
             fmax(inside.low - padding, field->profile.valid.low)),
        fmax(field_ease(field, survey->seen.high + padding), fmin(inside.high + padding, valid.high))};
}

bool survey_make(FieldSurvey *survey, const Field *field, double tolerance) {
    const Tpms *tpms = field->profile.rule.tpms;
    double cell = tiling_longest(field->tiling);
    FieldSurveyor *surveyor = NEW(FieldSurveyor, 1);
    *survey = (FieldSurvey){0};
    *surveyor =
        (FieldSurveyor){.survey = survey,
                        .field = field,
                        .mids = NEW(Vec3, tpms->quad_count * SAMPLES),
                        .per_value = (field->profile.by_density ? cell : cell / field->profile.scale) / 2,
                        .tolerance = tolerance,
                        .peaks = {{.sign = -1, .value = INFINITY}, {.sign = 1, .value = -INFINITY}}};
    for (int k = 0; k < tpms->quad_count * SAMPLES; k++) {
        int i = k / SIDE % SIDE, j = k % SIDE;
        surveyor->mids[k] =
            tpms->wall(tpms, k / SAMPLES, WALL_OFFSET, 0, i / (SIDE - 1.0), j / (SIDE - 1.0)).point;
    }
    bool ok = tiling_visit(field->tiling, 0, "checking", survey_inside, surveyor) && finish_inside(surveyor);
    if (ok) {
        surveyor->reaches[0] = wall_distance(surveyor, survey->inside.low);
        surveyor->reaches[1] = wall_distance(surveyor, survey->inside.high);
        surveyor->depth = 1.5 * fmax(surveyor->reaches[0], surveyor->reaches[1]) + 0.05 * cell;
        tiling_visit(field->tiling, FARTHEST_WALL * cell, "checking", survey_outside, surveyor);
    }
    free(surveyor->mids);
    free(surveyor);
    return ok;
}
