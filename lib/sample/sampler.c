#include "sample/sampler.h"

#include "patch/bound.h"
#include "spline/collocation.h"
#include "tpms/walls.h"

/* Where there is no proof, a fourth derivative is taken as this many times the largest fourth difference. */
#define SAFETY 4
enum { LEAST_INTERVALS = 16, THINNABLE = 8 };

static void scale_shift(Affine *map, double scale) {
    map->shift = vec_scale(map->shift, scale);
}

bool sampler_make(const Tpms *tpms, const Model *model, WallSampler *sampler, Error *error) {
    *sampler = (WallSampler){.tpms = tpms, .model = model};
    CellLayout *layout = &sampler->layout;
    if (!layout_make(tpms, layout, error))
        return false;
    double scale = model_scale(model);
    for (size_t i = 0; i < layout->places.count; i++)
        scale_shift(&layout->places.at[i].map, scale);
    for (size_t i = 0; i < layout->seams.count; i++)
        scale_shift(&layout->seams.at[i].map, scale);
    for (size_t i = 0; i < layout->keeping.count; i++)
        scale_shift(&layout->keeping.at[i].map, scale);
    for (size_t i = 0; i < layout->swapping.count; i++)
        scale_shift(&layout->swapping.at[i].map, scale);
    return true;
}

void sampler_free(WallSampler *sampler) {
    layout_free(&sampler->layout);
}

/* Even, so that the centre is a sample; large grids can be thinned for a first look at a fit. */
int sampler_intervals(const WallSampler *sampler, double wanted) {
    double share = (double)MAX_STREAM_SAMPLES / sampler->tpms->quad_count / sampler->model->wall_count;
    int most = ((int)sqrt(fmin(share, MAX_SAMPLES)) - 1) / THINNABLE * THINNABLE;
    int step = wanted > 12 * THINNABLE ? THINNABLE : 2;
    return wanted < most ? step * (int)ceil(fmax(wanted, LEAST_INTERVALS) / step) : most;
}

static void renew_points(Grid *grid, int count) {
    grid->rows = grid->columns = count;
    grid->points = memory_resize(grid->points, (size_t)count * count, 3 * sizeof(double));
}

/* The work of sampler_points. */
typedef struct {
    PatchComplex *complex;
    int count;
    Vec3 *normals;
    bool *done;
} GridFill;

static void put_sample(const GridFill *filling, int quad, int i, int j, Vec3 point) {
    int k = i * filling->count + j;
    vec_store(filling->complex->patches.at[quad].grid.points + 3 * k, point);
    filling->done[quad * filling->count * filling->count + k] = true;
}

static void put_images(const GridFill *filling, const LikenessList *likenesses, int i, int j, WallPoint at) {
    for (size_t k = 0; k < likenesses->count; k++) {
        const Likeness *likeness = &likenesses->at[k];
        int to_i = i, to_j = j;
        turn_indices(likeness->turn, filling->count - 1, filling->count - 1, &to_i, &to_j);
        put_sample(filling, likeness->patch[1], to_i, to_j, affine_point(&likeness->map, at.point));
        if (filling->normals)
            filling->normals[to_i * filling->count + to_j] = affine_vector(&likeness->map, at.normal);
    }
}

static void select_likenesses(const LikenessList *all, int quad, LikenessList *selected) {
    for (size_t k = 0; k < all->count; k++)
        if (all->at[k].patch[0] == quad)
            LIST_PUSH(*selected, all->at[k]);
}

static bool fill_quad(const WallSampler *sampler, int wall, int quad, const double *parameters,
                      const GridFill *filling) {
    const Tpms *tpms = sampler->tpms;
    double value = model_wall(sampler->model, wall), scale = model_scale(sampler->model);
    LikenessList images = {0};
    LIST_PUSH(images, (Likeness){{quad, quad}, 0, affine_identity()});
    select_likenesses(&sampler->layout.keeping, quad, &images);
    if (value == 0)
        select_likenesses(&sampler->layout.swapping, quad, &images);
    int count = filling->count;
    bool finite = true;
    for (int k = 0; finite && k < count * count; k++) {
        if (filling->done[quad * count * count + k])
            continue;
        int i = k / count, j = k % count;
        Vec3 uv = parameters ? vec_load(parameters + 3 * k) : vec3(i / (count - 1.0), j / (count - 1.0), 0);
        WallPoint at = tpms->wall(tpms, quad, sampler->model->wall_kind, value, uv.x, uv.y);
        at.point = vec_scale(at.point, scale);
        finite = isfinite(vec_dot(at.point, at.normal));
        put_images(filling, &images, i, j, at);
    }
    LIST_FREE(images);
    return finite;
}

bool sampler_points(const WallSampler *sampler, int wall, int count, const double *parameters, Vec3 *normals,
                    PatchComplex *complex) {
    int quads = sampler->tpms->quad_count;
    for (int quad = 0; quad < quads; quad++)
        renew_points(&complex->patches.at[quad].grid, count);
    GridFill filling = {complex, count, NULL, NEW(bool, quads *count *count)};
    filling.normals = normals;
    bool ok = true;
    for (int quad = 0; ok && quad < quads; quad++)
        ok = fill_quad(sampler, wall, quad, parameters, &filling);
    free(filling.done);
    return ok;
}

double chart_overshoot(const Surface *chart) {
    Box box = surface_box(chart);
    return fmax(0, fmax(-fmin(box.low.x, box.low.y), fmax(box.high.x, box.high.y) - 1));
}

/* The curve in (u, v) that the grid follows in one direction. */
static CurveBounds curves_of(const Surface *chart, int direction) {
    CurveBounds curves = {{{direction == 0}, {direction == 1}}, chart ? chart_overshoot(chart) : 0};
    for (int k = 0; chart && k < 2; k++)
        bound_derivatives(chart, direction, vec3(k == 0, k == 1, 0), 1, curves.derivatives[k]);
    return curves;
}

static void find_bounds(const WallSampler *sampler, int wall, const Surface *chart, Grid *grid) {
    const Tpms *tpms = sampler->tpms;
    grid->basis = tpms->fourth_bound ? BOUND_PROVEN : BOUND_ESTIMATED;
    for (int k = 0; k < 2; k++) {
        CurveBounds curves = curves_of(chart, k);
        grid->fourth[k] = tpms->fourth_bound
                              ? model_scale(sampler->model) *
                                    tpms->fourth_bound(tpms, model_wall(sampler->model, wall), &curves)
                              : SAFETY * grid_fourth(grid, k);
    }
    grid->sag = bound_sag(grid) + bound_remainder(grid, grid->fourth);
}

static double *chart_parameters(const Surface *chart, int count) {
    TensorProduct tensor =
        tensor_make((Basis[]){chart->u, chart->v}, (int[]){count, count}, (const double *[]){NULL, NULL});
    double *parameters = memory_resize(NULL, (size_t)count * count, 3 * sizeof(double));
    tensor_evaluate(&tensor, 0, 0, chart->points, parameters);
    tensor_free(&tensor);
    return parameters;
}

bool sampler_grids(const WallSampler *sampler, int wall, int intervals, const Surface *chart,
                   PatchComplex *complex, Error *error) {
    double *parameters = chart ? chart_parameters(chart, intervals + 1) : NULL;
    bool ok = sampler_points(sampler, wall, intervals + 1, parameters, NULL, complex);
    free(parameters);
    if (!ok)
        return FAIL(error, "%s has no smooth wall at %g; move it away from the limit that --list shows",
                    sampler->tpms->name, sampler->model->walls[wall]);
    for (size_t quad = 0; quad < complex->patches.count; quad++)
        find_bounds(sampler, wall, chart, &complex->patches.at[quad].grid);
    return true;
}

static const Likeness *twin_of(const WallSampler *sampler, int quad) {
    for (size_t k = 0; k < sampler->layout.swapping.count; k++)
        if (sampler->layout.swapping.at[k].patch[1] == quad)
            return &sampler->layout.swapping.at[k];
    return NULL;
}

bool sampler_has_twins(const WallSampler *sampler) {
    const Model *model = sampler->model;
    bool twins = model->wall_count == 2 && model->walls[0] == -model->walls[1];
    for (int quad = 0; twins && quad < sampler->tpms->quad_count; quad++)
        twins = twin_of(sampler, quad) != NULL;
    return twins;
}

static void copy_image(const Likeness *likeness, const Grid *from, Grid *to) {
    int count = from->rows;
    renew_points(to, count);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++) {
            int to_i = i, to_j = j;
            turn_indices(likeness->turn, count - 1, count - 1, &to_i, &to_j);
            vec_store(to->points + 3 * (to_i * count + to_j),
                      affine_point(&likeness->map, grid_point(from, i, j)));
        }
    to->basis = from->basis;
    to->sag = from->sag;
    for (int k = 0; k < 2; k++)
        to->fourth[k] = from->fourth[k ^ (likeness->turn & TURN_SWAP)];
}

void sampler_copy_twin(const WallSampler *sampler, const PatchComplex *first, PatchComplex *second) {
    for (int quad = 0; quad < sampler->tpms->quad_count; quad++) {
        const Likeness *twin = twin_of(sampler, quad);
        copy_image(twin, &first->patches.at[twin->patch[0]].grid, &second->patches.at[quad].grid);
    }
    if (first->patches.at[0].space[0].knots)
        complex_set_space(second, &first->patches.at[0].space[0]);
}
