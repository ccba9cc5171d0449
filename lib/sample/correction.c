/* Parameter correction with tangent distance minimisation. On a small grid, two steps alternate: fit the net
 * to the samples' tangent planes, then move each sample to the foot of its point on the net. A spline through
 * the moved parameters carries the result over to grids of any size, and has the bounded derivatives that the
 * error bound needs.
 *
 * An error along the wall is charged by how far it moves the sample in (u, v), not in space. Near its fold a
 * wall hardly moves with u and v, and a slide that is tiny in space would tangle the grid. */
#include "sample/correction.h"

#include "patch/bound.h"
#include "patch/cpia.h"

/* Of the goal; see cpia_approximate. */
#define LIMIT_ACCURACY 1e-4
/* The most that a derivative of the chart may differ from the identity's. Below 0.7 it cannot fold. */
#define MOST_DISTORTION 0.6
/* With G1 seams: the least rate of u along u, or v along v, and the most that the other may move for each. */
#define LEAST_SPEED 0.1
#define MOST_SLANT 0.9
/* In cells for a unit of u or v. */
#define USUAL_SPEED 0.35
/* Of sliding, in cells. Cheaper sliding gives a closer fit and a more distorted chart. */
#define FIRST_COST 2e-3
#define FIRST_G1_COST 3.2e-2
#define LEAST_COST 2e-4
/* Of the goal: a miss that ends the rounds at once, and one that ends them when they gain little. */
#define AMPLE 0.2
#define NEARLY_AMPLE 0.6
/* The least and the most that a round is expected to change the miss: a share, and a factor. */
#define STALLED 0.02
#define FASTEST_GAIN 2
enum { CHART_DEGREE = 5, MAX_ROUNDS = 12, PATIENCE = 3 /* rounds without a gain */ };

typedef struct {
    const WallSampler *sampler;
    int wall, count;
    PatchComplex complex; /* its seams and likenesses are borrowed */
    TensorProduct tensor; /* of the chart */
    Surface guide;        /* close to the wall in its own parameters, for its derivatives */
    double *parameters, *errors;
    Vec3 *normals, (*duals)[2]; /* a step in space times the duals is the step in u and in v */
    Affine *weights;
} Correction;

static double *samples_of(const Correction *work) {
    return work->complex.patches.at->grid.points;
}

static bool resample(Correction *work) {
    return sampler_points(work->sampler, work->wall, work->count, work->parameters, work->normals,
                          &work->complex);
}

static void fit_values(const Correction *work, const double *values, Surface *spline) {
    tensor_gather(&work->tensor, values, spline->points);
    tensor_solve(&work->tensor, 0, spline->points);
}

/* Free it also after a failure. */
static bool correction_make(const WallSampler *sampler, int wall, const PatchComplex *complex,
                            const Surface *chart, Correction *work) {
    int count = (3 * chart->u.count / 2) | 1, total = count * count;
    *work = (Correction){sampler,
                         wall,
                         count,
                         *complex,
                         .guide = surface_copy(chart),
                         .parameters = NEW(double, 3 * total),
                         .normals = NEW(Vec3, total),
                         .weights = NEW(Affine, total)};
    work->duals = memory_zeroed((size_t)total, sizeof *work->duals);
    double *sites = NEW(double, count);
    for (int i = 0; i < count; i++)
        sites[i] = site_toward_ends(i, count - 1);
    for (int k = 0; k < total; k++)
        vec_store(work->parameters + 3 * k, vec3(sites[k / count], sites[k % count], 0));
    const Basis *space = complex->patches.at[0].space;
    work->complex.patches.at = memory_copy(
        &(SampledPatch){.sites = {sites, sites}, .space = {space[0], space[1]}}, 1, sizeof(SampledPatch));
    work->tensor =
        tensor_make((Basis[]){chart->u, chart->v}, (int[]){count, count}, (const double *[]){sites, sites});
    if (!tensor_weigh(&work->tensor, 0) || !resample(work))
        return false;
    fit_values(work, samples_of(work), &work->guide);
    return true;
}

static void correction_free(Correction *work) {
    free(samples_of(work));
    free(work->complex.patches.at->sites[0]);
    free(work->complex.patches.at);
    tensor_free(&work->tensor);
    surface_free(&work->guide);
    free(work->parameters);
    free(work->normals);
    free(work->duals);
    free(work->weights);
}

static void find_duals(Correction *work) {
    for (int k = 0; k < work->count * work->count; k++) {
        Jet jet = surface_evaluate(&work->guide, work->parameters[3 * k], work->parameters[3 * k + 1], 1);
        jet_duals(&jet, work->normals[k], work->duals[k]);
    }
}

/* A slide by 1 in u or v costs as much as a distance of `cost` from the wall, and more where the wall is
 * slow. */
static void find_weights(Correction *work, double cost, double scale) {
    for (int k = 0; k < work->count * work->count; k++) {
        Vec3 n = work->normals[k], a = work->duals[k][0], b = work->duals[k][1];
        double slowness = sqrt((vec_dot(a, a) + vec_dot(b, b)) / 2);
        double factor = fmin(cost * fmax(1, USUAL_SPEED * scale * slowness), 1 / slowness);
        a = vec_scale(a, factor), b = vec_scale(b, factor);
        for (int i = 0; i < 3; i++)
            work->weights[k].row[i] = vec_step(vec_step(vec_scale(n, n.at[i]), a.at[i], a), b.at[i], b);
    }
}

/* One Gauss-Newton step for every sample. */
static bool move_samples(Correction *work, const Cpia *cpia) {
    double *errors = cpia_errors(cpia, 0);
    for (int k = 0; k < work->count * work->count; k++)
        for (int c = 0; c < 2; c++) {
            double *t = work->parameters + 3 * k + c;
            *t = clamp(*t - vec_dot(vec_load(errors + 3 * k), work->duals[k][c]), -WALL_MARGIN,
                       1 + WALL_MARGIN);
        }
    free(errors);
    return resample(work);
}

/* The largest distance from the net to the tangent planes. */
static double find_miss(const Correction *work, const Cpia *cpia) {
    double *errors = cpia_errors(cpia, 0), largest = 0;
    for (int k = 0; k < work->count * work->count; k++)
        largest = fmax(largest, fabs(vec_dot(vec_load(errors + 3 * k), work->normals[k])));
    free(errors);
    return largest;
}

/* Whether another round is worth its time and the distortion that it adds. */
static bool goes_on(int round, double miss, double before, double goal) {
    double change = fabs(miss - before) / miss;
    if (miss < AMPLE * goal || (miss < NEARLY_AMPLE * goal && change < 0.2))
        return false;
    return round + 1 < MAX_ROUNDS && change > STALLED &&
           miss < goal * pow(FASTEST_GAIN, MAX_ROUNDS - 1 - round);
}

/* The control points hold the chart, and their differences its derivatives. */
static bool is_near_identity(const Surface *chart) {
    bool near = true;
    Surface shift = surface_copy(chart);
    for (int i = 0; i < shift.u.count; i++)
        for (int j = 0; j < shift.v.count; j++) {
            double *point = shift.points + 3 * (i * shift.v.count + j);
            point[0] -= basis_greville(&shift.u, i);
            point[1] -= basis_greville(&shift.v, j);
        }
    for (int k = 0; k < 2; k++) {
        double bounds[4];
        bound_derivatives(&shift, k, vec3(1, 1, 0), 1, bounds);
        near &= bounds[0] <= MOST_DISTORTION;
    }
    surface_free(&shift);
    return near;
}

/* The chart cannot fold if the cones that hold its two derivatives stay apart. */
static bool is_injective(const Surface *chart) {
    const Basis *basis = &chart->u;
    double slants[2] = {0};
    for (int k = 0, count = basis->count; k < 2; k++)
        for (int i = 1; i < count; i++)
            for (int j = 0; j < count; j++) {
                const double *point = chart->points + 3 * (k ? j * count + i : i * count + j);
                Vec3 step = vec_sub(vec_load(point), vec_load(point - 3 * (k ? 1 : count)));
                if (!(step.at[k] > LEAST_SPEED * (basis_greville(basis, i) - basis_greville(basis, i - 1))))
                    return false;
                slants[k] = fmax(slants[k], fabs(step.at[!k]) / step.at[k]);
            }
    return slants[0] * slants[1] < MOST_SLANT * MOST_SLANT;
}

/* Fits the net to the tangent planes and moves the samples. Returns the miss, or infinity. */
static double run_round(Correction *work, Cpia *cpia, double cost, const Goal *goal) {
    find_duals(work);
    find_weights(work, cost * goal->scale, goal->scale);
    cpia_approximate(cpia, LIMIT_ACCURACY * goal->bound);
    return move_samples(work, cpia) ? find_miss(work, cpia) : INFINITY;
}

/* Sliding gets cheaper while that helps, and dearer when long slides have left the tangent planes behind. */
static double alternate_g2(Correction *work, Cpia *cpia, const Goal *goal, Surface *chart) {
    double miss = INFINITY, cost = FIRST_COST;
    for (int round = 0, more = true; more; round++) {
        double before = miss;
        if (!isfinite(miss = run_round(work, cpia, cost, goal)))
            return INFINITY;
        more = goes_on(round, miss, before, goal->bound);
        cost = miss < 1.1 * before ? fmax(cost / 2, LEAST_COST) : 1.5 * cost;
    }
    if (!move_samples(work, cpia))
        return INFINITY;
    fit_values(work, work->parameters, chart);
    return chart_overshoot(chart) <= WALL_MARGIN && is_near_identity(chart) ? miss : INFINITY;
}

/* G1 leaves so much freedom that cheap sliding overshoots, or tangles the chart. So the cost starts high and
 * falls only while the miss does, and the best round counts, not the last. */
static double alternate_g1(Correction *work, Cpia *cpia, const Goal *goal, Surface *chart) {
    Surface trial = surface_copy(chart);
    double best = INFINITY, before = INFINITY, cost = FIRST_G1_COST;
    for (int round = 0, idle = 0; round < 2 * MAX_ROUNDS && idle < PATIENCE && best > AMPLE * goal->bound;
         round++) {
        if (!isfinite(run_round(work, cpia, cost, goal)) || !move_samples(work, cpia))
            break;
        double miss = find_miss(work, cpia);
        fit_values(work, work->parameters, &trial);
        bool tame = chart_overshoot(&trial) <= WALL_MARGIN && is_injective(&trial);
        idle = miss < (1 - STALLED) * fmin(best, before) ? 0 : idle + 1;
        if (tame && miss < best) {
            best = miss;
            fit_values(work, work->parameters, chart);
        }
        if (!tame || (idle && best < NEARLY_AMPLE * goal->bound))
            break;
        cost = miss < 1.1 * before ? fmax(cost / 2, LEAST_COST) : 3 * cost;
        before = miss;
    }
    surface_free(&trial);
    return best;
}

double correct_parameters(const WallSampler *sampler, int wall, const PatchComplex *complex, const Goal *goal,
                          int spans, Surface *chart) {
    Basis basis = basis_make(CHART_DEGREE, spans, NULL, 1);
    *chart = surface_make(basis, basis_copy(&basis));
    Correction work;
    Cpia cpia = {0};
    Error error = {0}; /* malformed constraints are reported by the fit that follows */
    double miss = INFINITY;
    if (correction_make(sampler, wall, complex, chart, &work) && cpia_make(&work.complex, &cpia, &error) &&
        cpia_weigh(&cpia, 0)) {
        cpia.weights = work.weights;
        miss = (complex_glue(complex) == GLUE_G1 ? alternate_g1 : alternate_g2)(&work, &cpia, goal, chart);
    }
    cpia_free(&cpia);
    correction_free(&work);
    return miss;
}
