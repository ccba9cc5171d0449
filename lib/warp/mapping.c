#include "warp/mapping.h"

#include "base/point_text.h"
#include "shape/block.h"

/* In cells. One-sided differences are then right to about a millionth. */
#define STEP 2e-7
#define ROUNDING 1e-14

double mapping_outside(const Mapping *mapping, Vec3 p) {
    return mapping->clip ? vec_distance(p, block_nearest(mapping->clip, p)) : 0;
}

/* The nearest point of the clip shape, if p lies outside it by no more than the slack; else p. */
static Vec3 mapping_settle(const Mapping *mapping, Vec3 p) {
    Vec3 nearest = mapping->clip ? block_nearest(mapping->clip, p) : p;
    return vec_distance(p, nearest) <= mapping->slack ? nearest : p;
}

static Vec3 diagonal(int k) {
    return vec3(k & 1 ? 1 : -1, k & 2 ? 1 : -1, k & 4 ? 1 : -1);
}

Vec3 mapping_point(const Mapping *mapping, Vec3 p) {
    Vec3 image = formula_point(mapping->formula, p);
    if (vec_is_finite(image))
        return image;
    p = mapping_settle(mapping, p);
    image = formula_point(mapping->formula, p);
    double distance = ROUNDING * mapping->scale;
    while (isnan(image.x + image.y + image.z) && distance < 2 * mapping->slack) {
        for (int k = 0; k < 8; k++) {
            Vec3 near = formula_point(mapping->formula, vec_step(p, distance, diagonal(k)));
            if (vec_is_finite(near))
                return near;
        }
        distance *= 4;
    }
    return image;
}

Vec3 mapping_slope(const Mapping *mapping, Vec3 p, Vec3 image, Vec3 along) {
    double step = STEP * mapping->scale / vec_norm(along);
    step = vec_dot(along, vec_sub(mapping->centre, p)) < 0 ? -step : step;
    Vec3 next = formula_point(mapping->formula, vec_step(p, step, along));
    if (!vec_is_finite(next)) {
        step = -step;
        next = formula_point(mapping->formula, vec_step(p, step, along));
    }
    return vec_scale(vec_sub(next, image), 1 / step);
}

static Affine differences(const Mapping *mapping, Vec3 p, Vec3 image) {
    Affine jacobian = {.shift = image};
    for (int k = 0; k < 3; k++) {
        Vec3 column = mapping_slope(mapping, p, image, affine_identity().row[k]);
        for (int i = 0; i < 3; i++)
            jacobian.row[i].at[k] = column.at[i];
    }
    return jacobian;
}

Affine mapping_jacobian(const Mapping *mapping, Vec3 p) {
    Vec3 given = p;
    p = mapping_settle(mapping, p);
    Affine jacobian = differences(mapping, p, formula_point(mapping->formula, p));
    /* In a part that is not convex, the way to the centre may lead outside. */
    for (int k = -1; k < 8 && isnan(affine_determinant(&jacobian)); k++) {
        Vec3 inner =
            vec_step(p, 2 * mapping->slack, k < 0 ? vec_unit(vec_sub(mapping->centre, p)) : diagonal(k));
        jacobian = differences(mapping, inner, formula_point(mapping->formula, inner));
        jacobian.shift = mapping_point(mapping, p);
    }
    jacobian.shift = vec_add(jacobian.shift, affine_vector(&jacobian, vec_sub(given, p)));
    return jacobian;
}

/* The squares are the outer eigenvalues of M M^T, by the trigonometric solution of its cubic. */
void matrix_stretches(const Affine *matrix, double stretches[2]) {
    Affine square = {0};
    for (int i = 0; i < 3; i++)
        square.row[i] = affine_vector(matrix, matrix->row[i]);
    double mean = (square.row[0].x + square.row[1].y + square.row[2].z) / 3, spread = 0;
    for (int i = 0; i < 3; i++) {
        square.row[i].at[i] -= mean;
        spread += vec_dot(square.row[i], square.row[i]) / 6;
    }
    double radius = sqrt(spread), cube = 2 * radius * spread;
    double angle = cube > 0 ? acos(clamp(affine_determinant(&square) / cube, -1, 1)) / 3 : 0;
    stretches[0] = sqrt(fmax(0, mean + 2 * radius * cos(angle + 2 * PI / 3)));
    stretches[1] = sqrt(mean + 2 * radius * cos(angle));
}

bool mapping_not_finite(const Mapping *mapping, Vec3 p, Error *error) {
    return FAIL(error, "the map is not finite, or stretches without limit, at %s, inside the part",
                point_text(p, mapping->scale).text);
}

/* No tolerance helps, since seams must stay smooth at any. */
bool mapping_too_sharp(const Mapping *mapping, Vec3 p, Error *error) {
    return FAIL(
        error,
        "the map jumps, or bends too sharply, near %s; round it off there, as with sqrt(d^2+%.2g) for "
        "abs(d), or tanh(d/%.2g) for a step",
        point_text(p, mapping->scale).text, pow(mapping->scale / 10, 2), mapping->scale / 10);
}
