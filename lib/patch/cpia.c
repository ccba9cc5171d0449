/* With samples Q, control points P, basis functions B, weights W and the projection C onto the constraints,
 * the plain step is P += C B' W (Q - B P). Its limit is the constrained least-squares fit, but B' W B has a
 * condition number near 1e10 at degree 9. So each step is preconditioned by (B' W B)^-1, projected again, and
 * made conjugate to the earlier steps. This is the projected, preconditioned conjugate gradient method, with
 * full reorthogonalisation. It reaches the limit within as many steps as there are free values.
 */
#include "patch/cpia.h"

#include "spline/band.h"

enum {
    MAX_STEPS = 2000,
    KEPT_NUMBERS = 1 << 20 /* of earlier steps; larger nets stay conjugate to the latest steps only */
};

/* The sample nearest to a control point's Greville abscissa. */
static int start_site(const Collocation *matrix, int i) {
    return matrix->basis.count == matrix->count ? i : nearest_site(matrix, basis_greville(&matrix->basis, i));
}

static void start_net(const Grid *grid, const TensorProduct *tensor, Surface *net) {
    int *columns = NEW(int, net->v.count);
    for (int j = 0; j < net->v.count; j++)
        columns[j] = start_site(tensor->v, j);
    for (int i = 0; i < net->u.count; i++)
        for (int j = 0, row = start_site(tensor->u, i); j < net->v.count; j++)
            vec_store(net->points + 3 * (i * net->v.count + j), grid_point(grid, row, columns[j]));
    free(columns);
}

bool cpia_make(const PatchComplex *complex, Cpia *cpia, Error *error) {
    *cpia = (Cpia){.complex = complex, .nets = nets_make(complex)};
    cpia->tensors = NEW(TensorProduct, complex->patches.count);
    for (int p = 0; p < cpia->nets.count; p++) {
        const SampledPatch *patch = &complex->patches.at[p];
        cpia->tensors[p] = tensor_make(patch->space, (int[]){patch->grid.rows, patch->grid.columns},
                                       (const double *[]){patch->sites[0], patch->sites[1]});
        start_net(&patch->grid, &cpia->tensors[p], &cpia->nets.at[p]);
    }
    return constraints_make(complex, &cpia->nets, &cpia->constraints, error);
}

void cpia_free(Cpia *cpia) {
    for (size_t p = 0; cpia->tensors && p < cpia->complex->patches.count; p++)
        tensor_free(&cpia->tensors[p]);
    free(cpia->tensors);
    nets_free(&cpia->nets);
    constraints_free(&cpia->constraints);
    *cpia = (Cpia){0};
}

bool cpia_weigh(Cpia *cpia, double slope_weight) {
    for (int p = 0; p < cpia->nets.count; p++)
        if (!tensor_weigh(&cpia->tensors[p], slope_weight))
            return false;
    return true;
}

static int sample_count(const Cpia *cpia, int patch) {
    return cpia->tensors[patch].u->count * cpia->tensors[patch].v->count;
}

static double *evaluated(const Cpia *cpia, int patch, const double *net) {
    double *values = memory_resize(NULL, (size_t)sample_count(cpia, patch), 3 * sizeof(double));
    tensor_evaluate(&cpia->tensors[patch], 0, 0, net, values);
    return values;
}

double *cpia_errors(const Cpia *cpia, int patch) {
    const double *samples = cpia->complex->patches.at[patch].grid.points;
    double *errors = evaluated(cpia, patch, cpia->nets.at[patch].points);
    for (int k = 3 * sample_count(cpia, patch) - 1; k >= 0; k--)
        errors[k] = samples[k] - errors[k];
    return errors;
}

static void note_progress(const Cpia *cpia, int iteration) {
    if (!cpia->trace)
        return;
    FitStep progress = {.iteration = iteration};
    double count = 0, *settled = memory_copy(cpia->nets.points, (size_t)cpia->nets.size, sizeof(double));
    progress.seam_residual = constraints_settle(&cpia->constraints, settled);
    free(settled);
    for (int p = 0; p < cpia->nets.count; p++) {
        double *errors = cpia_errors(cpia, p);
        for (int k = 0; k < sample_count(cpia, p); k++) {
            double error = vec_norm(vec_load(errors + 3 * k));
            progress.error = fmax(progress.error, error);
            progress.rms_error += error * error;
        }
        count += sample_count(cpia, p);
        free(errors);
    }
    progress.rms_error = sqrt(progress.rms_error / count);
    LIST_PUSH(*cpia->trace, progress);
}

/* net = B' W values. Frees the values. */
static void gather(const Cpia *cpia, int patch, double *values, double *net) {
    for (int k = 0; cpia->weights && k < sample_count(cpia, patch); k++)
        vec_store(values + 3 * k, affine_vector(&cpia->weights[k], vec_load(values + 3 * k)));
    tensor_gather(&cpia->tensors[patch], values, net);
    free(values);
}

/* product = B' W B step */
static void apply_normal_matrix(const Cpia *cpia, const double *step, double *product) {
    for (int p = 0; p < cpia->nets.count; p++) {
        int start = nets_start(&cpia->nets, p);
        if (cpia->weights)
            gather(cpia, p, evaluated(cpia, p, step + start), product + start);
        else
            tensor_gram(&cpia->tensors[p], step + start, product + start);
    }
}

/* Projects the residual of the normal equations, and preconditions it. Returns a bound of the squared
 * distance that is left to the limit. */
static double find_step(const Cpia *cpia, double *residual, double *step) {
    constraints_project(&cpia->constraints, residual);
    memcpy(step, residual, (size_t)cpia->nets.size * sizeof *step);
    for (int p = 0; p < cpia->nets.count; p++)
        tensor_solve(&cpia->tensors[p], 0, step + nets_start(&cpia->nets, p));
    constraints_project(&cpia->constraints, step);
    return dot_product(residual, step, cpia->nets.size);
}

/* Earlier steps, each followed by B' W B times it, and scaled so that the dot product of the two is 1. */
typedef struct {
    int room, count;
    double *at;
} Directions;

static void make_conjugate(const Cpia *cpia, const Directions *directions, double *step) {
    int size = cpia->nets.size;
    for (int k = 0; k < directions->count && k < directions->room; k++) {
        const double *earlier = directions->at + 2 * (size_t)size * k;
        add_scaled(step, -dot_product(step, earlier + size, size), earlier, size);
    }
    constraints_project(&cpia->constraints, step);
}

void cpia_approximate(Cpia *cpia, double accuracy) {
    int size = cpia->nets.size, freedom = constraints_freedom(&cpia->constraints);
    Directions directions = {.room = (int)clamp(0.5 * KEPT_NUMBERS / size, 1, freedom + 1)};
    directions.at = memory_resize(NULL, 2 * (size_t)directions.room, (size_t)size * sizeof(double));
    double *residual = NEW(double, size), *step = NEW(double, size);
    note_progress(cpia, 0);
    constraints_settle(&cpia->constraints, cpia->nets.points);
    for (int p = 0; p < cpia->nets.count; p++)
        gather(cpia, p, cpia_errors(cpia, p), residual + nets_start(&cpia->nets, p));
    for (int count = 1; count <= MAX_STEPS && count <= 3 * freedom; count++) {
        if (!(find_step(cpia, residual, step) > accuracy * accuracy * cpia->nets.count))
            break;
        directions.count %= freedom; /* no direction is left: start again to clear the rounding */
        make_conjugate(cpia, &directions, step);
        double *kept = directions.at + 2 * (size_t)size * (directions.count++ % directions.room),
               *product = kept + size;
        apply_normal_matrix(cpia, step, product);
        double scale = 1 / sqrt(dot_product(step, product, size));
        if (!isfinite(scale))
            break;
        for (int k = 0; k < size; k++)
            kept[k] = scale * step[k], product[k] *= scale;
        double length = dot_product(residual, kept, size);
        add_scaled(cpia->nets.points, length, kept, size);
        add_scaled(residual, -length, product, size);
        note_progress(cpia, count);
    }
    constraints_settle(&cpia->constraints, cpia->nets.points);
    free(directions.at);
    free(residual);
    free(step);
}

/* B is square and its eigenvalues lie in (0, 1], so the errors themselves serve as the step. */
void cpia_interpolate(Cpia *cpia, double accuracy) {
    double *step = NEW(double, cpia->nets.size), longest = INFINITY;
    note_progress(cpia, 0);
    constraints_settle(&cpia->constraints, cpia->nets.points);
    for (int count = 1; count <= MAX_STEPS && longest > accuracy; count++) {
        for (int p = 0; p < cpia->nets.count; p++) {
            double *errors = cpia_errors(cpia, p);
            memcpy(step + nets_start(&cpia->nets, p), errors,
                   3 * (size_t)sample_count(cpia, p) * sizeof *errors);
            free(errors);
        }
        constraints_project(&cpia->constraints, step);
        longest = 0;
        for (int k = 0; k < cpia->nets.size; k++)
            longest = fabs(step[k]) > longest ? fabs(step[k]) : longest;
        add_scaled(cpia->nets.points, 1, step, cpia->nets.size);
        note_progress(cpia, count);
    }
    constraints_settle(&cpia->constraints, cpia->nets.points);
    free(step);
}
