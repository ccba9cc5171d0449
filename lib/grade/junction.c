#include "grade/junction.h"

/* Walls whose slope against a level is less than this have no creases to speak of. */
#define CREASED_SLOPE 0.002
/* In cells: about the length of a seam. */
#define SEAM_LENGTH 0.4
/* The site of a seam up to which curvature is measured: about 4 % along it. */
enum { NEAR_SITE = 4 };

/* The true walls at a site of a tile's side. */
typedef struct {
    double points[MAX_DIMENSION], rates[MAX_DIMENSION];
    Vec3 normals[2];
} WallProbe;

/* `site` counts from the corner, where the junction has the field's value and gradient. */
static WallProbe probe(Grader *grader, const Junction *junction, const PatchInstance *instance, int corner,
                       int side, int site) {
    const Collocation *matrix = collocation_make(basis_make(1, 1, NULL, 1), SAMPLING_CURVE); /* shared */
    WallSeries *series = &grader->series;
    const double *expansions = series_site(
        series, series_side(series, grid_place(&grader->tiling.grid, instance)->quad, side, matrix),
        SIDE_CORNERS[side][0] == corner ? site : matrix->count - 1 - site);
    Affine map = tiling_map(&grader->tiling, instance);
    double value =
        site ? field_value(&grader->field, affine_point(&map, vec_load(expansions))) : junction->value;
    const Vec3 *gradient = site ? NULL : &junction->gradient;
    double along[MAX_DIMENSION], inward[MAX_DIMENSION];
    grader_slopes(grader, &map, expansions, EXPANSION_ALONG, value, gradient, along);
    grader_slopes(grader, &map, expansions, EXPANSION_INWARD, value, gradient, inward);
    WallProbe found = {0};
    series_walls(series, expansions, value, &map, found.points);
    series_derivative(series, expansions, BY_VALUE, value, &map, found.rates);
    for (int k = 0; k < series->dimension; k += 3) {
        Vec3 normal = vec_unit(vec_cross(vec_load(along + k), vec_load(inward + k)));
        found.normals[k / 3] = vec_scale(normal, vec_dot(normal, junction->normals[k / 3]) < 0 ? -1 : 1);
    }
    return found;
}

/* Whether the walls have creases near the vertex, or level off sharply. */
static bool is_uneven(const Grader *grader, const PatchInstance *instance, const Junction *junction,
                      const WallProbe *at) {
    const Field *field = &grader->field;
    const DensityRule *rule = &field->profile.rule;
    double slope = vec_norm(junction->gradient), change = SEAM_LENGTH * grader->tiling.scale * slope;
    Range collar = grader->survey.collar;
    return map_get(&grader->survey.rough, grid_patch_key(&grader->tiling.grid, instance)) > 0 ||
           (rule->kind == WALL_LEVEL && !rule->tpms->exact_seams &&
            slope * vec_norm(vec_load(at->rates)) > CREASED_SLOPE) ||
           (collar.low < field->exact.low && junction->value - change < field->exact.low) ||
           (collar.high > field->exact.high && junction->value + change > field->exact.high);
}

static void add_product(Affine *matrix, Vec3 a, Vec3 b) {
    for (int k = 0; k < 3; k++)
        matrix->row[k] = vec_step(matrix->row[k], a.at[k], b);
}

/* Sums over the tiles at a vertex, for a least-squares fit of turn = shape * step. */
typedef struct {
    Vec3 normal;
    Affine turns, steps;
} ShapeMoments;

static void add_tile(Grader *grader, const Junction *junction, const PatchInstance *instance, int corner,
                     ShapeMoments sums[2]) {
    WallProbe at = probe(grader, junction, instance, corner, corner, 0);
    for (int k = 0; k < 2; k++) {
        WallProbe near = probe(grader, junction, instance, corner, (corner + 3 * k) % 4, NEAR_SITE);
        for (int wall = 0; 3 * wall < grader->series.dimension; wall++) {
            Vec3 step = vec_sub(vec_load(near.points + 3 * wall), vec_load(at.points + 3 * wall));
            sums[wall].normal = vec_add(sums[wall].normal, at.normals[wall]);
            add_product(&sums[wall].turns, vec_sub(at.normals[wall], near.normals[wall]), step);
            add_product(&sums[wall].steps, step, step);
        }
    }
}

/* No step leaves the tangent plane, so one along the normal is added, with no turn. */
static Affine solve_shape(ShapeMoments sums, Vec3 normal) {
    const Vec3 *rows = sums.steps.row;
    add_product(&sums.steps, vec_scale(normal, rows[0].x + rows[1].y + rows[2].z), normal);
    Affine inverse = affine_inverse(&sums.steps);
    return affine_compose(&sums.turns, &inverse);
}

/* Takes the mean normal and shape operator of all tiles at a corner of the one in the vertex's own cell. */
static void average(Grader *grader, const PatchInstance *home, int home_corner, Junction *junction) {
    const Cell *cell = &grader->tiling.grid.cell;
    int vertex = cell->places.at[home->place].corners[home_corner].vertex;
    ShapeMoments sums[2] = {0};
    for (int place = 0; place < (int)cell->places.count; place++)
        for (int corner = 0; corner < 4; corner++) {
            const CellCorner *at = &cell->places.at[place].corners[corner];
            if (at->vertex != vertex)
                continue;
            PatchInstance instance = {.place = place};
            for (int k = 0; k < 3; k++)
                instance.cell[k] = home->cell[k] - at->shift[k];
            add_tile(grader, junction, &instance, corner, sums);
        }
    for (int wall = 0; 3 * wall < grader->series.dimension; wall++) {
        junction->normals[wall] = vec_unit(sums[wall].normal);
        junction->shapes[wall] = solve_shape(sums[wall], junction->normals[wall]);
    }
}

Junction junction_make(Grader *grader, PatchInstance instance, int corner) {
    Vec3 point = tiling_corner(&grader->tiling, &instance, &corner);
    Junction junction = {.value = field_value(&grader->field, point)};
    for (int k = 0; k < 3; k++)
        junction.gradient.at[k] = field_slope(&grader->field, point, affine_identity().row[k]);
    WallProbe at = probe(grader, &junction, &instance, corner, corner, 0);
    memcpy(junction.normals, at.normals, sizeof at.normals);
    if ((junction.has_shapes = is_uneven(grader, &instance, &junction, &at)))
        average(grader, &instance, corner, &junction);
    return junction;
}
