/* Splines against polynomials and circles. */
#include <stdlib.h>

#include "check.h"
#include "spline/approximate.h"
#include "spline/geometry.h"
#include "spline/interpolate.h"
#include "spline/project.h"

static const double BREAKS[] = {0, 0.2, 0.45, 0.5, 1};

/* (t, t^2, t^3), which every basis of degree 3 or more holds. */
static Curve twisted_cubic(int degree, int spans, int multiplicity) {
    Curve curve = curve_make(basis_make(degree, spans, spans == 4 ? BREAKS : NULL, multiplicity), 3);
    double sites[64];
    basis_sites(&curve.basis, sites);
    for (size_t i = 0; i < (size_t)curve.basis.count; i++)
        vec_store(curve.points + 3 * i, vec3(sites[i], pow(sites[i], 2), pow(sites[i], 3)));
    basis_interpolate(&curve.basis, sites, 3, curve.points);
    return curve;
}

static void assert_twisted_cubic(const Curve *curve, double from, double to) {
    assert_true(basis_valid(&curve->basis));
    for (int k = 0; k <= 20; k++) {
        double values[9], h = to - from, t = from + h * k / 20;
        double expected[9] = {t, t * t, t * t * t, h, 2 * t * h, 3 * t * t * h, 0, 2 * h * h, 6 * t * h * h};
        curve_evaluate(curve, k / 20.0, 2, values);
        for (int i = 0; i < 9; i++)
            assert_close(values[i], expected[i], i < 3 ? 1e-12 : 1e-7);
    }
}

static void curves_keep_a_cubic(void **state) {
    (void)state;
    for (int degree = 3; degree <= MAX_DEGREE; degree++)
        for (int spans = 1; spans <= 4; spans++) {
            Curve curve = twisted_cubic(degree, spans, 1 + degree % 3);
            Basis other = basis_make(5, 3, NULL, 2), both = basis_union(&curve.basis, &other);
            Curve piece = curve_piece(&curve, 0.2, 0.9), refined = curve_refine(&curve, &both);
            assert_twisted_cubic(&curve, 0, 1);
            assert_twisted_cubic(&piece, 0.2, 0.9);
            assert_twisted_cubic(&refined, 0, 1);
            curve_reverse(&piece);
            assert_twisted_cubic(&piece, 0.9, 0.2);
            curve_free(&curve), curve_free(&piece), curve_free(&refined);
            basis_free(&other), basis_free(&both);
        }
}

static void pieces_of_a_rough_spline_lie_on_it(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int round = 0; round < 200; round++) {
        Curve curve = curve_make(basis_make(3 + round % 7, 4, BREAKS, 1 + round % 3), 3);
        for (int i = 0; i < 3 * curve.basis.count; i++)
            curve.points[i] = random_unit(&seed);
        double a = random_unit(&seed) * 0.9, b = a + (1 - a) * random_unit(&seed), t = random_unit(&seed);
        Curve piece = curve_piece(&curve, a, b);
        assert_close(vec_distance(curve_point(&piece, t), curve_point(&curve, a + t * (b - a))), 0, 1e-11);
        curve_free(&curve), curve_free(&piece);
    }
}

/* (u, v, u^2 v^3) */
static Surface saddle(void) {
    Curve in_u = twisted_cubic(4, 4, 2), in_v = twisted_cubic(3, 2, 1);
    Surface surface = surface_make(basis_copy(&in_u.basis), basis_copy(&in_v.basis));
    double *next = surface.points;
    for (size_t i = 0; i < (size_t)in_u.basis.count; i++)
        for (size_t j = 0; j < (size_t)in_v.basis.count; j++, next += 3)
            vec_store(next, vec3(in_u.points[3 * i], in_v.points[3 * j],
                                 in_u.points[3 * i + 1] * in_v.points[3 * j + 2]));
    curve_free(&in_u), curve_free(&in_v);
    return surface;
}

static void surfaces_keep_a_polynomial(void **state) {
    (void)state;
    Surface surface = saddle();
    double u = 0.3, v = 0.7, uv[2] = {0.9, 0.1};
    Jet jet = surface_evaluate(&surface, u, v, 2);
    assert_close(jet.p.z, u * u * v * v * v, 1e-13);
    assert_close(jet.u.z, 2 * u * v * v * v, 1e-12);
    assert_close(jet.v.z, 3 * u * u * v * v, 1e-12);
    assert_close(jet.uu.z, 2 * v * v * v, 1e-11);
    assert_close(jet.uv.z, 6 * u * v * v, 1e-11);
    assert_close(jet.vv.z, 6 * u * u * v, 1e-11);

    surface_project(&(FaceSurface){.spline = surface}, vec_step(jet.p, 0.1, vec_cross(jet.u, jet.v)), 0, 0,
                    uv);
    assert_close(hypot(uv[0] - u, uv[1] - v), 0, 1e-11);

    Curve side = surface_side(&surface, 2);
    assert_close(vec_distance(curve_point(&side, u), vec3(u, 1, u * u)), 0, 1e-13);

    Surface span = surface_make(basis_make(4, 1, NULL, 1), basis_make(3, 1, NULL, 1));
    surface_bezier(&surface, basis_span(&surface.u, u), basis_span(&surface.v, v), span.points);
    assert_close(surface_evaluate(&span, 0.4, 0.4, 0).p.z, u * u * v * v * v, 1e-13);
    curve_free(&side), surface_free(&span), surface_free(&surface);
}

static void hyperbola(void *context, double t, double *point) {
    point[0] = t;
    point[1] = hypot(t - 0.3, *(double *)context);
}

static void approximation_holds_between_its_tests(void **state) {
    (void)state;
    for (int k = 0; k < 5; k++) {
        double neck = pow(10, -k), wanted[2], found[2];
        Curve curve;
        assert_true(curve_approximate(hyperbola, &neck, 2, 1e-7, &curve));
        assert_in_range(curve.basis.count, 2, 150);
        for (int i = 0; i <= 20000; i++) {
            hyperbola(&neck, i / 20000.0, wanted);
            curve_evaluate(&curve, i / 20000.0, 0, found);
            assert_close(found[1], wanted[1], 1.2e-7);
        }
        curve_free(&curve);
    }
}

static void analytic_surfaces_invert(void **state) {
    (void)state;
    for (int type = SURFACE_PLANE; type <= SURFACE_SPHERE; type++) {
        FaceSurface support = {type, .frame = {vec3(1, 2, 3), vec3(0, 0.6, 0.8), vec3(1, 0, 0)}, .radius = 2};
        Jet jet = face_surface_evaluate(&support, 4, 0.5, 2),
            near = face_surface_evaluate(&support, 4 + 1e-6, 0.5, 2);
        double uv[2];
        face_surface_parameters(&support, vec_step(jet.p, 0.1, vec_cross(jet.u, jet.v)), uv);
        assert_close(hypot(uv[0] - 4, uv[1] - 0.5), 0, 1e-13);
        assert_close(vec_distance(vec_step(jet.p, 1e-6, jet.u), near.p), 0, 1e-11);
        assert_close(vec_distance(vec_step(jet.v, 1e-6, jet.uv), near.v), 0, 1e-11);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(curves_keep_a_cubic),        cmocka_unit_test(pieces_of_a_rough_spline_lie_on_it),
        cmocka_unit_test(surfaces_keep_a_polynomial), cmocka_unit_test(approximation_holds_between_its_tests),
        cmocka_unit_test(analytic_surfaces_invert),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
