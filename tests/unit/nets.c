/* A seeded sweep of the first three stages over surfaces, walls, cells, tolerances and ways to fit. The nets
 * are measured against the true walls, between the samples. NETS_CASES sets the number of cases. */
#include <stdio.h>

#include "files.h"
#include "fit/fit.h"
#include "sample/stages.h"
#include "stream/cell.h"
#include "stream/samples.h"
#include "tpms/nodal.h"
#include "tpms/walls.h"

/* Every third case asks for G1. */
enum { CASES = 108, MOST_PATCHES = 64 };

typedef struct {
    const Tpms *tpms;
    Model model;
    int degree, continuity;
    bool refine, interpolate;
} Case;

typedef struct {
    Net nets[MOST_PATCHES];
    LIST(Place) places;
    LIST(Link) links;
    Accuracy accuracy;
} Result;

static double random_between(uint64_t *seed, double low, double high) {
    return low + (high - low) * random_unit(seed);
}

/* Offsets go up to 0.9 of the fold, and levels over the middle 80 % of their range. */
static void choose_walls(uint64_t *seed, Case *job) {
    Model *model = &job->model;
    model->wall_kind = job->tpms->form == FORM_NODAL && random_below(seed, 3) ? WALL_LEVEL : WALL_OFFSET;
    Range range = job->tpms->range[model->wall_kind];
    double unit = model->wall_kind == WALL_LEVEL ? 1 : model_scale(model);
    double spare = (model->wall_kind == WALL_LEVEL) * (range.high - range.low) / 10;
    range = spare > 0 ? (Range){range.low + spare, range.high - spare}
                      : (Range){0.9 * range.low, 0.9 * range.high};
    double lows[] = {0, range.low, random_between(seed, range.low, 0)}, low = lows[random_below(seed, 3)];
    double highs[] = {fmin(-low, range.high), range.high, random_between(seed, 0.1, 1) * range.high};
    model->walls[0] = unit * low;
    model->walls[1] = unit * highs[random_below(seed, 3)];
    model->wall_count = model->walls[1] - model->walls[0] > 0.01 * unit ? 2 : 1;
}

static Case choose_case(int index, int surfaces) {
    uint64_t seed = 1000003U * (uint64_t)index + 5;
    random_unit(&seed);
    bool g1 = index % 3 == 2;
    int surface = g1 ? index / 3 % 6 : (index - index / 3) % (surfaces + 3), mode = random_below(&seed, 8);
    Case job = {.tpms = tpms_find(nodal_name(surface < 3 ? surface : surface - 3),
                                  surface < 3 ? FORM_MINIMAL : FORM_NODAL, &(Error){0}),
                .degree = mode == 0 || (g1 && mode == 1) ? LEAST_DEGREE + random_below(&seed, g1 ? 3 : 7) : 0,
                .continuity = g1,
                .refine = g1 || (mode != 1 && mode != 2),
                .interpolate = (mode == 2 && !g1) || mode == 3};
    double size = pow(10, random_between(&seed, -1, 3));
    job.model = (Model){
        .form = job.tpms->form, .part_count = 1, .parts = {PART_SURFACE}, .cell = vec3(size, size, size)};
    strncpy(job.model.surface, job.tpms->name, SURFACE_NAME_SIZE - 1);
    for (int k = 0, stretch = !random_below(&seed, 4); stretch && k < 3; k++)
        job.model.cell.at[k] *= random_between(&seed, 0.5, 1.5);
    double digits = random_below(&seed, 24) ? random_between(&seed, 2, 5) : job.interpolate ? 5 : 6;
    job.model.tolerance = model_scale(&job.model) * pow(10, -digits);
    choose_walls(&seed, &job);
    return job;
}

/* Stage 0 samples, 1 refines and 2 fits. Takes the input, and returns the output. */
static Input *run_stage(const Case *job, int stage, Input *input) {
    Error error = {0};
    int descriptor = scratch_file(&error);
    StreamWriter *writer = stream_create_on(output_adopt(dup(descriptor), "test"), false, NULL);
    StreamReader *reader = stage == 1 ? stream_open(input, ANY_STAGE, &error) : NULL;
    bool ok = stage == 0 ? sample_stage(job->tpms, &job->model, writer, &error)
              : stage == 1
                  ? refine_stage(reader, &(RefineOptions){job->degree, job->continuity}, writer, &error)
                  : fit_stage(input, &(FitOptions){.interpolate = job->interpolate}, writer, &error);
    stream_close(reader);
    if (!stream_finish(writer, ok, &error))
        fail_msg("stage %d: %s", stage, error.message);
    assert_int_equal(lseek(descriptor, 0, SEEK_SET), 0);
    return input_adopt(descriptor, "test");
}

static void run_case(const Case *job, Result *result) {
    Error error = {0};
    Input *input = run_stage(job, 0, NULL);
    StreamReader *reader =
        stream_open(run_stage(job, 2, job->refine ? run_stage(job, 1, input) : input), ANY_STAGE, &error);
    for (const Record *record; (record = stream_next(reader, &error));) {
        Net net;
        Place place;
        Link link;
        if (record_is(record, &NET) && record_decode(record, &NET, &net, &error)) {
            assert_in_range(net.patch, 0, MOST_PATCHES - 1);
            result->nets[net.patch] = (Net){net.patch, net.bound, surface_copy(&net.surface)};
        }
        if (record_is(record, &PLACE) && record_decode(record, &PLACE, &place, &error))
            LIST_PUSH(result->places, place);
        if (record_is(record, &LINK) && record_decode(record, &LINK, &link, &error))
            LIST_PUSH(result->links, link);
        if (record_is(record, &ACCURACY))
            record_decode(record, &ACCURACY, &result->accuracy, &error);
    }
    assert_int_equal(error.status, 0);
    stream_close(reader);
}

/* The foot of p on the surface at 0, or on the level, starting from the same parameters. Whole steps would
 * overshoot where the surface bends away from p. */
static WallPoint foot_of(const Case *job, int quad, double level, Vec3 p, double u, double v) {
    const double h = 1e-6;
    const Tpms *tpms = job->tpms;
    int kind = job->model.wall_kind;
    WallPoint at = tpms->wall(tpms, quad, kind, level, u, v);
    double step = 1;
    for (int count = 0; step > 1e-5 && count < 400; count++) {
        Vec3 a = vec_sub(tpms->wall(tpms, quad, kind, level, u + h, v).point, at.point),
             miss = vec_sub(p, at.point);
        Vec3 b = vec_sub(tpms->wall(tpms, quad, kind, level, u, v + h).point, at.point);
        double area = vec_dot(vec_cross(a, b), at.normal);
        double du = h * vec_dot(vec_cross(miss, b), at.normal) / area,
               dv = h * vec_dot(vec_cross(a, miss), at.normal) / area;
        u += du / 3, v += dv / 3, step = hypot(du, dv);
        at = tpms->wall(tpms, quad, kind, level, u, v);
    }
    return at;
}

static void check_distance(const Case *job, const Net *net) {
    uint64_t seed = 7;
    int quad = net->patch % job->tpms->quad_count;
    double scale = model_scale(&job->model),
           value = model_wall(&job->model, net->patch / job->tpms->quad_count);
    double level = job->model.wall_kind == WALL_LEVEL ? value : 0;
    for (int count = 0; count < 150; count++) {
        double u = clamp(random_between(&seed, -0.1, 1.1), 0, 1),
               v = clamp(random_between(&seed, -0.1, 1.1), 0, 1);
        Jet jet = surface_evaluate(&net->surface, u, v, 1);
        Vec3 p = vec_scale(jet.p, 1 / scale);
        WallPoint foot = foot_of(job, quad, level, p, u, v);
        double miss = vec_dot(vec_sub(p, foot.point), foot.normal) - (value - level);
        assert_close(miss * vec_largest(job->model.cell), 0, net->bound);
        assert_close(vec_dot(vec_unit(vec_cross(jet.u, jet.v)), foot.normal), 1, 0.05);
    }
}

/* The normal points to the positive side. */
static WallPoint link_point(const Case *job, const Result *result, const Link *link, int wall, int end,
                            double t) {
    const Place *place = &result->places.at[link->place[end]];
    double uv[2];
    side_parameters(link->side[end], end && link->reversed ? 1 - t : t, uv);
    Jet jet =
        surface_evaluate(&result->nets[wall * job->tpms->quad_count + place->quad].surface, uv[0], uv[1], 1);
    Vec3 shift = vec_times(vec3(link->shift[0], link->shift[1], link->shift[2]), job->model.cell);
    Vec3 normal = vec_cross(affine_vector(&place->map, jet.u), affine_vector(&place->map, jet.v));
    return (WallPoint){vec_step(affine_point(&place->map, jet.p), end, shift),
                       vec_unit(vec_scale(normal, affine_determinant(&place->map)))};
}

static void check_links(const Case *job, const Result *result) {
    uint64_t seed = 9;
    bool exact = job->tpms->exact_seams && job->refine && !job->interpolate &&
                 (!job->degree || job->degree >= 6 || job->continuity == 1);
    assert_true(result->links.count > 0);
    for (int wall = 0; wall < job->model.wall_count; wall++)
        for (size_t k = 0; k < 8 * result->links.count; k++) {
            double t = clamp(random_between(&seed, -0.05, 1.05), 0, 1);
            const Link *link = &result->links.at[k / 8];
            WallPoint a = link_point(job, result, link, wall, 0, t),
                      b = link_point(job, result, link, wall, 1, t);
            assert_close(vec_distance(a.point, b.point) / model_scale(&job->model), 0, 1e-13);
            assert_close(vec_distance(a.normal, b.normal), 0, exact ? 1e-10 : 1e-3);
        }
}

/* At 0, every symmetry that swaps the sides carries the cell's nets onto themselves. It is enough to ask that
 * of one such symmetry, for a point of each net. */
static void check_balance(const Case *job, const Result *result) {
    const Symmetry *swap = job->tpms->symmetries;
    while (swap < job->tpms->symmetries + job->tpms->symmetry_count && swap->side > 0)
        swap++;
    if (job->model.walls[0] != 0 || swap == job->tpms->symmetries + job->tpms->symmetry_count)
        return;
    Vec3 cell = job->model.cell, inverse = vec3(1 / cell.x, 1 / cell.y, 1 / cell.z);
    for (int quad = 0; quad < job->tpms->quad_count; quad++) {
        Vec3 p = vec_scale(surface_evaluate(&result->nets[quad].surface, 0.2, 0.1, 0).p,
                           1 / model_scale(&job->model));
        double nearest = INFINITY;
        for (size_t k = 0; k < 8 * result->places.count; k++) {
            const Place *place = &result->places.at[k / 8];
            int i = 2, j = 1;
            turn_indices((int)(k % 8), 10, 10, &i, &j);
            Vec3 q = affine_point(
                &place->map, surface_evaluate(&result->nets[place->quad].surface, i / 10.0, j / 10.0, 0).p);
            q = vec_sub(vec_times(q, inverse), affine_point(&swap->map, p));
            nearest = fmin(nearest, vec_norm(vec3(remainder(q.x, 1), remainder(q.y, 1), remainder(q.z, 1))));
        }
        assert_close(nearest, 0, 1e-13);
    }
}

static void check_case(void **state) {
    const Case *job = *state;
    Result result = {0};
    run_case(job, &result);
    assert_true(result.accuracy.bound <= job->model.tolerance);
    assert_int_equal(result.accuracy.basis, job->tpms->form == FORM_MINIMAL ? BOUND_PROVEN : BOUND_ESTIMATED);
    check_links(job, &result);
    check_balance(job, &result);
    for (int patch = 0; patch < job->model.wall_count * job->tpms->quad_count; patch++) {
        assert_true(result.nets[patch].bound <= result.accuracy.bound);
        check_distance(job, &result.nets[patch]);
        surface_free(&result.nets[patch].surface);
    }
    LIST_FREE(result.places);
    LIST_FREE(result.links);
}

int main(void) {
    const char *wanted = getenv("NETS_CASES");
    int surfaces = 0, failed = 0, cases = wanted ? (int)strtol(wanted, NULL, 10) : CASES;
    while (nodal_name(surfaces))
        surfaces++;
    for (int index = 0; index < cases; index++) {
        Case job = choose_case(index, surfaces);
        const Model *model = &job.model;
        char name[300];
        (void)snprintf(
            name, sizeof name,
            "%s --form %s --cell-size %.9gx%.9gx%.9g --%s %.9g,%.9g --tolerance %.9g%s, degree %d%s%s",
            model->surface, FORM_NAMES[model->form], model->cell.x, model->cell.y, model->cell.z,
            model->wall_kind == WALL_LEVEL ? "levels" : "offsets", model->walls[0], model->walls[1],
            model->tolerance, job.refine ? "" : ", unrefined", job.degree,
            job.interpolate ? ", interpolated" : "", job.continuity ? ", g1" : "");
        const struct CMUnitTest tests[] = {{.name = name, .test_func = check_case, .initial_state = &job}};
        failed += cmocka_run_group_tests(tests, NULL, NULL);
    }
    return failed > 0;
}
