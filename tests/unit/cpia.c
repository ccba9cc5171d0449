/* The limit of CPIA against a direct solve, and the error bound against walls whose error is known. */
#include "patch/cpia.h"

#include "check.h"
#include "patch/bound.h"
#include "sample/sampler.h"

enum { SAMPLES = 21, MAX_ROWS = 2000 };

/* The gyroid's wall at an offset of 0.05, in a cell of 1. */
static PatchComplex gyroid_complex(Basis basis, int glue) {
    Model model = {.wall_count = 1, .cell = {{1, 1, 1}}, .walls = {0.05, 0.05}};
    Error error = {0};
    WallSampler sampler;
    PatchComplex complex = complex_blank(1);
    assert_true(sampler_make(tpms_find("gyroid", -1, &error), &model, &sampler, &error));
    assert_true(sampler_grids(&sampler, 0, SAMPLES - 1, NULL, &complex, &error));
    for (size_t k = 0; k < sampler.layout.seams.count; k++)
        LIST_PUSH(complex.seams, sampler.layout.seams.at[k]);
    LIST_PUSH(complex.likenesses, sampler.layout.keeping.at[0]);
    complex_set_glue(&complex, glue);
    complex_set_space(&complex, &basis);
    basis_free(&basis);
    sampler_free(&sampler);
    return complex;
}

/* With u along the side and v inward. */
static Jet side_jet(const Surface *net, int side, double t) {
    double uv[2], inward = side == 1 || side == 2 ? -1 : 1;
    side_parameters(side, t, uv);
    Jet jet = surface_evaluate(net, uv[0], uv[1], 2);
    if (side % 2)
        jet = (Jet){jet.p, jet.v, jet.u, jet.vv, jet.uv, jet.uu};
    jet.v = vec_scale(jet.v, inward), jet.uv = vec_scale(jet.uv, inward);
    return jet;
}

static int put(double *rows, int count, Vec3 value, double weight) {
    assert_true(count + 3 <= MAX_ROWS);
    vec_store(rows + count, vec_scale(value, weight));
    return count + 3;
}

/* How far a net is from each constraint, straight from their definitions. */
static int violations(const PatchComplex *complex, const Surface *net, double *rows) {
    int count = 0, last = net->u.count - 1, sites = 2 * net->u.count;
    const Likeness *likeness = complex->likenesses.at;
    for (int k = 0; k < (last + 1) * (last + 1); k++) {
        int i = k / (last + 1), j = k % (last + 1);
        turn_indices(likeness->turn, last, last, &i, &j);
        count = put(rows, count,
                    vec_sub(affine_point(&likeness->map, vec_load(net->points + 3 * k)),
                            vec_load(net->points + 3 * (i * (last + 1) + j))),
                    1);
    }
    for (const Seam *seam = complex->seams.at; seam < complex->seams.at + complex->seams.count; seam++)
        for (int k = 0; k <= sites; k++) {
            double t = (double)k / sites, s = 2 * t - 1;
            Jet a = side_jet(net, seam->side[0], t),
                b = side_jet(net, seam->side[1], seam->reversed ? 1 - t : t);
            count = put(rows, count, vec_sub(affine_point(&seam->map, b.p), a.p), 1);
            if (seam->glue == GLUE_CLOSED)
                continue;
            count = put(rows, count, vec_step(vec_add(affine_vector(&seam->map, b.v), a.v), s, a.u), 0.1);
            if (seam->glue == GLUE_G1)
                continue;
            Vec3 second = vec_step(vec_step(a.vv, 2 * s, vec_add(a.uv, a.u)), s * s, a.uu);
            count = put(rows, count, vec_sub(affine_vector(&seam->map, b.vv), second), 0.01);
        }
    return count;
}

/* The share of Chebyshev's measure that is nearest to sample i. */
static double sample_weight(int i) {
    return (acos(fmax(-1, (2 * i - 1.0) / (SAMPLES - 1) - 1)) -
            acos(fmin(1, (2 * i + 1.0) / (SAMPLES - 1) - 1))) /
           PI;
}

/* The residuals of the least-squares problem, with the constraints as rows of a huge weight. */
static int residuals(const PatchComplex *complex, const Surface *net, long double *column) {
    double rows[MAX_ROWS];
    int count = violations(complex, net, rows);
    for (int k = 0; k < count; k++)
        column[k] = 1e6L * rows[k];
    for (int i = 0; i < SAMPLES; i++)
        for (int j = 0; j < SAMPLES; j++) {
            Vec3 miss = vec_sub(surface_evaluate(net, i / (SAMPLES - 1.0), j / (SAMPLES - 1.0), 0).p,
                                grid_point(&complex->patches.at->grid, i, j));
            for (int c = 0; c < 3; c++)
                column[count++] = sqrt(sample_weight(i) * sample_weight(j)) * miss.at[c];
        }
    return count;
}

/* By a QR factorisation of the whole problem. The last column is the residual of the zero net. */
static Surface solve_directly(const PatchComplex *complex) {
    const Basis *space = complex->patches.at->space;
    Surface net = surface_make(basis_copy(&space[0]), basis_copy(&space[1]));
    int n = 3 * space[0].count * space[1].count, height = MAX_ROWS + 3 * SAMPLES * SAMPLES;
    long double *q = NEW(long double, (n + 1) * height), *r = NEW(long double, n *(n + 1));
    int rows = residuals(complex, &net, q + n * height);
    for (int k = 0; k < n; k++) {
        net.points[k] = 1;
        residuals(complex, &net, q + k * height);
        net.points[k] = 0;
        for (int i = 0; i < rows; i++)
            q[k * height + i] -= q[n * height + i];
    }
    for (int k = 0; k < n; k++) {
        long double square = 0;
        for (int i = 0; i < rows; i++)
            square += q[k * height + i] * q[k * height + i];
        for (int later = k + 1; later <= n; later++) {
            long double *factor = &r[k * (n + 1) + later];
            for (int i = 0; i < rows; i++)
                *factor += q[k * height + i] * q[later * height + i] / square;
            for (int i = 0; i < rows; i++)
                q[later * height + i] -= *factor * q[k * height + i];
        }
    }
    for (int k = n - 1; k >= 0; k--) {
        long double sum = r[k * (n + 1) + n];
        for (int later = k + 1; later < n; later++)
            sum += r[k * (n + 1) + later] * net.points[later];
        net.points[k] = (double)-sum;
    }
    free(q);
    free(r);
    return net;
}

static void compare_with_direct_solve(Basis basis, int glue) {
    PatchComplex complex = gyroid_complex(basis, glue);
    Cpia cpia;
    assert_true(cpia_make(&complex, &cpia, &(Error){0}) && cpia_weigh(&cpia, 0));
    cpia_approximate(&cpia, 1e-10);
    Surface direct = solve_directly(&complex);
    double rows[MAX_ROWS];
    for (int k = violations(&complex, cpia.nets.at, rows) - 1; k >= 0; k--)
        assert_close(rows[k], 0, 1e-13);
    for (int i = 0; i <= 12; i++)
        for (int j = 0; j <= 12; j++)
            assert_close(vec_distance(surface_evaluate(cpia.nets.at, i / 12.0, j / 12.0, 0).p,
                                      surface_evaluate(&direct, i / 12.0, j / 12.0, 0).p),
                         0, 1e-8);
    surface_free(&direct);
    cpia_free(&cpia);
    complex_free(&complex);
}

static void the_limit_is_the_constrained_least_squares_fit(void **state) {
    (void)state;
    compare_with_direct_solve(basis_make(6, 1, NULL, 1), GLUE_G2);
    compare_with_direct_solve(basis_make(6, 2, NULL, 3), GLUE_G2);
    compare_with_direct_solve(basis_make(4, 1, NULL, 1), GLUE_G1);
    compare_with_direct_solve(basis_make(3, 3, NULL, 2), GLUE_G1);
    compare_with_direct_solve(basis_make(3, 5, NULL, 1), GLUE_CLOSED);
}

/* W = (u, v, height sin(a u) cos(b v)) against a net with random heights: its fourth derivatives are known,
 * and some waves pass between the samples unseen. Returns the bound over the largest error found. */
static double bound_ratio(uint64_t *seed, int count, int degree, double height, double roughness) {
    Basis basis = basis_make(degree, 1 + random_below(seed, 12), NULL, 1 + random_below(seed, degree - 1));
    Surface net = surface_make(basis, basis_copy(&basis));
    for (int i = 0; i < basis.count; i++)
        for (int j = 0; j < basis.count; j++)
            vec_store(net.points + 3 * (i * basis.count + j),
                      vec3(basis_greville(&basis, i), basis_greville(&basis, j),
                           roughness * (random_unit(seed) - 0.5)));
    double a = random_below(seed, 2) ? 8 * random_unit(seed) : PI * (count - 1), b = 8 * random_unit(seed);
    Grid errors = {.rows = count,
                   .columns = count,
                   .fourth = {height * pow(a, 4), height * pow(b, 4)},
                   .points = NEW(double, 3 * count * count)};
    double largest = 0;
    for (int i = 0; i <= 6 * (count - 1); i++)
        for (int j = 0; j <= 6 * (count - 1); j++) {
            double u = i / (6.0 * (count - 1)), v = j / (6.0 * (count - 1));
            Vec3 error =
                vec_sub(vec3(u, v, height * sin(a * u) * cos(b * v)), surface_evaluate(&net, u, v, 0).p);
            largest = fmax(largest, vec_norm(error));
            if (i % 6 == 0 && j % 6 == 0)
                vec_store(errors.points + 3 * (i / 6 * count + j / 6), error);
        }
    double bound = bound_net(&errors, &net, &errors);
    free(errors.points);
    surface_free(&net);
    return bound / largest;
}

static void the_bound_holds_between_the_samples(void **state) {
    (void)state;
    uint64_t seed = 3;
    double tightest = INFINITY;
    for (int count = 0; count < 300; count++) {
        double ratio =
            bound_ratio(&seed, LEAST_GRID + count % 20, 3 + count % 7, count % 3 != 0, count % 3 != 1);
        assert_true(ratio >= 1);
        tightest = fmin(tightest, ratio);
    }
    assert_close(tightest, 1, 0.05);
}

/* z = (u - 1/2)^2 beyond 1/2, and 0 before, has no third derivative on either side. Its knot lies midway
 * between two samples. */
static void the_bound_counts_jumps_of_the_second_derivative(void **state) {
    (void)state;
    Basis basis = basis_make(3, 2, NULL, 2);
    Surface net = surface_make(basis, basis_copy(&basis));
    for (int j = 0; j < 6; j++)
        net.points[3 * (4 * 6 + j) + 2] = 1.0 / 12, net.points[3 * (5 * 6 + j) + 2] = 0.25;
    double h = 1.0 / 9, bounds[4], fourth[2] = {0};
    assert_close(surface_evaluate(&net, 0.8, 0.3, 0).p.z, 0.09, 1e-15);
    bound_derivatives(&net, 0, vec3(1, 1, 1), h, bounds);
    fourth[0] = bounds[3];
    /* At 1/4 of that interval z is 0, and the last two samples have the weights 35/128 and -5/128. */
    double miss = (35.0 / 4 - 5 * 9.0 / 4) / 128 * h * h;
    assert_true(bound_remainder(&(Grid){.rows = 10, .columns = 10}, fourth) >= fabs(miss));
    surface_free(&net);
}

/* z = u^2 + u v lies 1/4 + 1/4 of the squared spacing below the middle of a cell's rising diagonal. */
static void the_sag_of_a_quadric_is_exact(void **state) {
    (void)state;
    double points[9][9][3];
    for (int i = 0; i < 9; i++)
        for (int j = 0; j < 9; j++)
            vec_store(points[i][j], vec3(i / 8.0, j / 8.0, (i * i + i * j) / 64.0));
    assert_close(bound_sag(&(Grid){.rows = 9, .columns = 9, .points = &points[0][0][0]}), 0.5 / 64, 1e-15);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_limit_is_the_constrained_least_squares_fit),
                                       cmocka_unit_test(the_bound_holds_between_the_samples),
                                       cmocka_unit_test(the_bound_counts_jumps_of_the_second_derivative),
                                       cmocka_unit_test(the_sag_of_a_quadric_is_exact)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
