/* t2s-sample: the layout of the cell, and grids whose triangles stay within the tolerance of the walls. */
#include <stdio.h>

#include "patch/bound.h"
#include "patch/goal.h"
#include "sample/sampler.h"
#include "sample/stages.h"
#include "tpms/thickness.h"

/* Of the tolerance: what the error bound may lose because it cannot see between the samples. */
#define UNSEEN 0.08
/* Of all grids together, where the bound is an estimate: those walls take long to evaluate, and the fit needs
 * no more. Their triangles may then sag by more than the tolerance. */
#define AMPLE_SAMPLES 400000

static void describe_patches(const WallSampler *sampler, SampleSet *set) {
    int quads = sampler->tpms->quad_count;
    for (int wall = 0; wall < sampler->model->wall_count; wall++) {
        PatchComplex complex = {0};
        for (int quad = 0; quad < quads; quad++) {
            char name[SURFACE_NAME_SIZE + 32];
            (void)snprintf(name, sizeof name, "%s-w%d-q%d", sampler->model->surface, wall, quad);
            sample_set_add(set, &PATCH, &(Patch){wall * quads + quad, wall, quad, name});
            LIST_PUSH(complex.patches, (SampledPatch){.grid.patch = wall * quads + quad});
        }
        const CellLayout *layout = &sampler->layout;
        for (size_t i = 0; i < layout->seams.count; i++) {
            LIST_PUSH(complex.seams, layout->seams.at[i]);
            complex.seams.at[i].id += wall * (int)layout->seams.count;
        }
        for (size_t i = 0; i < layout->keeping.count; i++)
            LIST_PUSH(complex.likenesses, layout->keeping.at[i]);
        for (size_t i = 0; sampler->model->walls[wall] == 0 && i < layout->swapping.count; i++)
            LIST_PUSH(complex.likenesses, layout->swapping.at[i]);
        LIST_PUSH(set->complexes, complex);
    }
}

static void describe_cell(const WallSampler *sampler, SampleSet *set) {
    const Model *model = sampler->model;
    double scale = model_scale(model);
    Affine stretch =
        affine_scaling(vec3(model->cell.x / scale, model->cell.y / scale, model->cell.z / scale));
    for (size_t i = 0; i < sampler->layout.places.count; i++) {
        Place place = sampler->layout.places.at[i];
        place.map = affine_compose(&stretch, &place.map);
        sample_set_add(set, &PLACE, &place);
    }
    for (size_t i = 0; i < sampler->layout.links.count; i++)
        sample_set_add(set, &LINK, &sampler->layout.links.at[i]);
    if (model->wall_count == 2) {
        Thickness thickness = thickness_measure(sampler->tpms, model);
        sample_set_add(set, &THICKNESS, &thickness);
        set->thinnest = thickness.least;
    }
}

/* By what factor the spacing of a grid must shrink. The sag falls with its square, and the remainder with its
 * fourth power. */
static double shortfall(const WallSampler *sampler, const Grid *grid, const Goal *goal) {
    double remainder = bound_remainder(grid, grid->fourth);
    double even = sqrt((grid->sag - remainder) / ((1 - UNSEEN) * goal->bound));
    if (grid->basis != BOUND_PROVEN)
        even =
            fmin(even, sqrt((double)AMPLE_SAMPLES / sampler->tpms->quad_count / sampler->model->wall_count) /
                           grid->rows);
    return fmax(even, fmax(pow(remainder / (UNSEEN * goal->bound), 0.25), goal_slope_shortfall(goal, grid)));
}

/* The first, smallest grid serves to estimate the size that is needed. All quads get the same size, so that
 * their samples meet along the seams. */
static bool sample_wall(const WallSampler *sampler, int wall, const Goal *goal, PatchComplex *complex,
                        Error *error) {
    for (int intervals = sampler_intervals(sampler, 0);;) {
        if (!sampler_grids(sampler, wall, intervals, NULL, complex, error))
            return false;
        double factor = 0;
        for (size_t quad = 0; quad < complex->patches.count; quad++)
            factor = fmax(factor, shortfall(sampler, &complex->patches.at[quad].grid, goal));
        int next = sampler_intervals(sampler, 1.03 * factor * intervals);
        if (factor <= 1 || next <= intervals)
            return true;
        intervals = next;
    }
}

static bool sample_walls(const WallSampler *sampler, SampleSet *set, Error *error) {
    describe_patches(sampler, set);
    describe_cell(sampler, set);
    Goal goal = goal_of(set);
    for (int wall = 0; wall < sampler->model->wall_count; wall++)
        if (wall && sampler_has_twins(sampler))
            sampler_copy_twin(sampler, &set->complexes.at[0], &set->complexes.at[1]);
        else if (!sample_wall(sampler, wall, &goal, &set->complexes.at[wall], error))
            return false;
    return true;
}

bool sample_stage(const Tpms *tpms, const Model *model, StreamWriter *writer, Error *error) {
    SampleSet set = {.header.model = *model};
    WallSampler sampler;
    bool ok = sampler_make(tpms, &set.header.model, &sampler, error) && sample_walls(&sampler, &set, error) &&
              sample_set_write(&set, STAGE_SAMPLES, writer, error);
    sampler_free(&sampler);
    sample_set_free(&set);
    return ok;
}
