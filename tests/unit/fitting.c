#include "check.h"

#include "spline/fitting.h"
#include "warp/mapping.h"

#define ALLOWED 1e-4

typedef double Height(double u, double v);

static double polynomial(double u, double v) {
    return u * u * u * v - 2 * v * v;
}

static double kink(double u, double v) {
    return 0.02 * fabs(u + 0.3 * v - 0.61);
}

static double cliff(double u, double v) {
    return u + v < 1.2 ? sin(u + 2 * v) : 5;
}

/* Samples with u + v past `edge` are loose. Returns whether refinement reached the allowed error. */
static bool fit(Fitting *grid, Height *height, double edge) {
    *grid = (Fitting){.dimension = 3, .loose = 1e6 * ALLOWED};
    grid->u = grid->v = collocation_make(basis_make(1, 1, NULL, 1), SAMPLING_FACE);
    do {
        fitting_prepare(grid);
        for (int sample = 0; sample < fitting_samples(grid); sample++) {
            double u = grid->u->sites[sample / grid->v->count], v = grid->v->sites[sample % grid->v->count];
            vec_store(grid->values + 3 * sample, vec3(u, v, height(u, v)));
            grid->allowed[sample] = u + v <= edge ? ALLOWED : grid->loose;
        }
        fitting_solve(grid, 0);
    } while (grid->worst > 1 && fitting_refine(grid));
    return grid->worst <= 1;
}

static double true_error(const Fitting *grid, Height *height, double edge) {
    Surface surface = {grid->u->basis, grid->v->basis, grid->points};
    uint64_t seed = 1;
    double largest = 0;
    for (int k = 0; k < 50000; k++) {
        double u = random_unit(&seed), v = random_unit(&seed);
        double error = vec_distance(surface_evaluate(&surface, u, v, 0).p, vec3(u, v, height(u, v)));
        largest = u + v > edge || error <= largest ? largest : error;
    }
    return largest;
}

static void meets_a_polynomial_with_few_points(void **state) {
    (void)state;
    Fitting grid;
    assert_true(fit(&grid, polynomial, 2));
    assert_close(true_error(&grid, polynomial, 2), 0, 1e-13);
    assert_true(grid.u->basis.count == 4 && grid.v->basis.count <= 4);
    fitting_free(&grid);
}

static void estimates_the_error_between_samples_at_a_kink(void **state) {
    (void)state;
    Fitting grid;
    assert_true(fit(&grid, kink, 2));
    assert_close(true_error(&grid, kink, 2), 0, fitting_error(&grid, ALLOWED));
    assert_true(grid.v->basis.count < grid.u->basis.count);
    fitting_free(&grid);
}

static void ignores_loose_samples_and_gives_up_at_a_jump(void **state) {
    (void)state;
    Fitting grid;
    assert_true(fit(&grid, cliff, 1.1));
    assert_close(true_error(&grid, cliff, 1), 0, ALLOWED);
    assert_true(grid.u->basis.count <= 12);
    fitting_free(&grid);
    assert_false(fit(&grid, cliff, 2));
    fitting_free(&grid);
}

/* A shear by 1.5 stretches by 2 and by a half. */
static void finds_singular_values(void **state) {
    (void)state;
    double stretches[2];
    matrix_stretches(&(Affine){.row = {vec3(1, 1.5, 0), vec3(0, 1, 0), vec3(0, 0, -1)}}, stretches);
    assert_close(stretches[0], 0.5, 1e-12);
    assert_close(stretches[1], 2, 1e-12);
    matrix_stretches(&(Affine){.row = {vec3(0, 3, 0), vec3(3, 0, 0), vec3(0, 0, 3)}}, stretches);
    assert_close(stretches[0], 3, 1e-12);
    assert_close(stretches[1], 3, 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(meets_a_polynomial_with_few_points),
                                       cmocka_unit_test(estimates_the_error_between_samples_at_a_kink),
                                       cmocka_unit_test(ignores_loose_samples_and_gives_up_at_a_jump),
                                       cmocka_unit_test(finds_singular_values)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
