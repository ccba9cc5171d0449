#include "grade/tile.h"

/* Samples this many steps outside the part are still judged, so that all of it lies between judged ones. */
#define MARGIN_STEPS 1.0

typedef struct {
    TileFit *fit;
    const Grader *grader;
    Affine map;
} TileSampler;

static void sample_row(void *context, int i, const double *expansions) {
    const TileSampler *sampler = context;
    const Grader *grader = sampler->grader;
    Fitting *grid = &sampler->fit->grid;
    for (int j = 0, sample = i * grid->v->count; j < grid->v->count; j++, sample++) {
        const double *expansion = expansions + j * grader->series.width;
        double value = field_value(&grader->field, affine_point(&sampler->map, vec_load(expansion)));
        sampler->fit->values.at[sample] = value;
        grader_sample(grader, expansion, value, &sampler->map, grid, sample);
    }
}

static double sample_tile(TileFit *fit, Grader *grader, const PatchInstance *instance) {
    Fitting *grid = &fit->grid;
    TileSampler sampler = {fit, grader, tiling_map(&grader->tiling, instance)};
    fitting_prepare(grid);
    LIST_RESERVE(fit->values, fitting_samples(grid));
    series_rows(&grader->series, grid_place(&grader->tiling.grid, instance)->quad, grid->u, grid->v,
                sample_row, &sampler);
    /* Even then the walls may leave the part, and a neighbour's seam be loose there; refinement shows it. */
    if (tiling_holds(&grader->tiling, instance) && grid->u->shared && grid->v->shared)
        return 0;
    return grader_loosen(grader, MARGIN_STEPS, grid);
}

double tile_begin(TileFit *fit, Grader *grader, const PatchInstance *instance) {
    Fitting *grid = &fit->grid;
    bool rough = map_get(&grader->survey.rough, grid_patch_key(&grader->tiling.grid, instance)) > 0;
    const Collocation *matrix =
        collocation_make(basis_make(MAX_DEGREE, 1, NULL, 1), rough ? SAMPLING_ROUGH_FACE : SAMPLING_FACE);
    fitting_start(grid, matrix, matrix, grader->series.dimension,
                  grader->loose); /* a single span is shared */
    grid->may_be_oblong = true;
    return sample_tile(fit, grader, instance);
}

/* Takes the seam as the outermost row. The slopes are those of the walls at a constant value, tilted by a
 * change of the value into the seam's tangent planes. */
static void attach_side(TileFit *fit, Grader *grader, const PatchInstance *instance, int side,
                        const GradedSeam *seam) {
    Fitting *grid = &fit->grid;
    const WallSeries *series = &grader->series;
    const Collocation *matrix = side_collocation(grid, side),
                      *own = collocation_like(matrix, &seam->line.basis);
    int dimension = grid->dimension;
    boundary_take_side(grid, side, &seam->line);
    double *along = grid->work[0], *across = grid->work[1];
    collocation_evaluate(own, 1, dimension, seam->line.points, along);
    collocation_evaluate(own, 0, dimension, seam->across.points, across);
    collocation_free(own);
    const double *expansions =
        series_side(&grader->series, grid_place(&grader->tiling.grid, instance)->quad, side, matrix);
    Affine map = tiling_map(&grader->tiling, instance);
    for (int k = 0; k < matrix->count; k++, expansions += EXPANSION_KINDS * series->width) {
        double value = fit->values.at[side_sample(grid, side, k)], level[MAX_DIMENSION], rates[MAX_DIMENSION];
        if (grid->u->shared && grid->v->shared)
            series_derivative(series, expansions, EXPANSION_INWARD, value, &map, level);
        else
            grader_slopes(grader, &map, expansions, EXPANSION_INWARD, value, NULL, level);
        series_derivative(series, expansions, BY_VALUE, value, &map, rates);
        for (int c = 0, at = k * dimension; c < dimension; c += 3, at += 3) {
            Vec3 normal = vec_unit(vec_cross(vec_load(along + at), vec_load(across + at)));
            vec_store(fit->boundary.slopes[side] + at,
                      tilt_into_plane(vec_load(level + c), vec_load(rates + c), normal));
            vec_store(fit->boundary.normals[side] + at, normal);
        }
    }
}

/* A tile cannot mend a seam. One that misses lies outside the part, and shorter steps across it leave it
 * unjudged. */
static void back_off_seams(Fitting *grid) {
    for (int side = 0; grid->worst > 1 && side < 4; side++)
        for (int k = 0; k < side_collocation(grid, side)->count; k++) {
            int sample = side_sample(grid, side, k);
            if (grid->allowed[sample] < grid->loose && grid->errors[sample] > grid->allowed[sample])
                fitting_need(grid, sample, 1 - side % 2, grid->errors[sample] / grid->allowed[sample]);
        }
}

static bool fit_between(TileFit *fit, Grader *grader, const PatchInstance *instance,
                        const GradedSeam seams[4], Error *error) {
    Fitting *grid = &fit->grid;
    Sampling sampling = grid->u->sampling;
    grid->u = collocation_make(basis_union(&seams[0].line.basis, &seams[2].line.basis), sampling);
    grid->v = collocation_make(basis_union(&seams[1].line.basis, &seams[3].line.basis), sampling);
    do {
        if (!grid->u->shared || !grid->v->shared)
            sample_tile(fit, grader, instance);
        fit->boundary.allowed = grader->seam_error;
        boundary_prepare(&fit->boundary, grid);
        for (int side = 0; side < 4; side++)
            attach_side(fit, grader, instance, side, &seams[side]);
        boundary_solve(&fit->boundary, grid);
        back_off_seams(grid);
    } while (grid->worst > 1 && !error->status && grader_refine(grader, grid, error));
    return !error->status;
}

bool tile_finish(TileFit *fit, Grader *grader, const PatchInstance *instance, Error *error) {
    GradedSeam seams[4] = {0};
    bool ok = true;
    for (int side = 0; ok && side < 4; side++)
        ok = seam_take(&fit->seams, grader, instance, side, &seams[side], error);
    ok = ok && fit_between(fit, grader, instance, seams, error);
    for (int side = 0; side < 4; side++)
        seam_free(&seams[side]);
    return ok;
}

void tile_fit_free(TileFit *fit) {
    fitting_free(&fit->grid);
    boundary_free(&fit->boundary);
    seam_cache_free(&fit->seams);
    LIST_FREE(fit->values);
}
