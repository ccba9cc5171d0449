#include "deform/field.h"

#include "deform/place.h"

/* Of the way to the block's centre: takes a point on the boundary safely inside. */
#define INWARD 1e-14
/* In cells, for central differences. */
#define STEP 1e-5
/* In ranges of the value per cell: a steeper slope is a jump that fell between the two points. */
#define STEEPEST 1e3

double field_formula(const Field *field, Vec3 p) {
    double value = formula_value(field->formula, p);
    if (!isnan(value))
        return value;
    Vec3 centre = vec_scale(field->spots->block.size, 0.5);
    return formula_value(field->formula, vec_step(p, INWARD, vec_sub(centre, p)));
}

double field_mirror(const Field *field, Vec3 p) {
    Vec3 nearest = spots_nearest(field->spots, p);
    double border = field_formula(field, nearest);
    double opposite =
        field_formula(field, spots_nearest(field->spots, vec_step(nearest, 1, vec_sub(nearest, p))));
    return isfinite(opposite) ? 2 * border - opposite : border;
}

static void refuse(const Field *field, double value, Vec3 p) {
    if (range_has(field->profile.valid, value))
        error_set(field->error, STATUS_DATA,
                  "%s has a peak at %s that is too narrow to follow; make it wider", field->profile.option,
                  place_text(p, field->profile.scale).text);
    else
        profile_refuse(&field->profile, value, p, field->error);
}

double field_value(const Field *field, Vec3 p) {
    double value = formula_value(field->formula, p);
    if (!field->mirrored && range_has(field->range, value))
        return value;
    if (spots_distance(field->spots, p) > 0) {
        if (field->mirrored || isnan(value))
            value = field_mirror(field, p);
    } else {
        value = isnan(value) ? field_formula(field, p) : value;
        if (!range_has(field->range, value))
            refuse(field, value, p);
    }
    return isnan(value) ? field->range.low : clamp(value, field->range.low, field->range.high);
}

double field_slope(const Field *field, Vec3 p, Vec3 along) {
    double cells = vec_norm(along) / field->profile.scale, step = STEP / cells;
    double rise =
        field_value(field, vec_step(p, step, along)) - field_value(field, vec_step(p, -step, along));
    double steepest = STEEPEST * (field->range.high - field->range.low) * cells;
    return fabs(rise) <= 2 * step * steepest ? rise / (2 * step) : 0;
}
