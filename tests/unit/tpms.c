/* The exact surfaces against their closed forms, and the layout, names and densities of all surfaces. */
#include "base/sets.h"
#include "files.h"
#include "spline/curvature.h"
#include "tpms/layout.h"
#include "tpms/nodal.h"
#include "tpms/thickness.h"
#include "tpms/walls.h"
#include "tpms/weierstrass.h"

static const struct {
    const char *name;
    double area, fold, nodal_distance;
    int euler, patches, symmetries;
} EXACT[] = {{"gyroid", 3.091443798779, 0.188236, 0.0014, -8, 24, 96},
             {"diamond", 3.837784713513, 0.148302, 0.0008, -16, 48, 384},
             {"primitive", 2.345102884044, 0.231855, 0.013, -4, 12, 96}};

static const Tpms *find(const char *name, int form) {
    const Tpms *tpms = tpms_find(name, form, &(Error){0});
    assert_non_null(tpms);
    return tpms;
}

static Vec3 point_at(const Tpms *tpms, double offset, double u, double v) {
    return tpms->wall(tpms, 0, WALL_OFFSET, offset, u, v).point;
}

/* By central differences, good to about 1e-7. */
static Jet jet_at(const Tpms *tpms, double offset, double u, double v) {
    const double h = 1e-4;
    Vec3 p[3][3];
    for (int k = 0; k < 9; k++) {
        int i = k / 3, j = k % 3;
        p[i][j] = point_at(tpms, offset, u + (i - 1) * h, v + (j - 1) * h);
    }
    return (Jet){p[1][1],
                 vec_scale(vec_sub(p[2][1], p[0][1]), 0.5 / h),
                 vec_scale(vec_sub(p[1][2], p[1][0]), 0.5 / h),
                 vec_scale(vec_step(vec_add(p[2][1], p[0][1]), -2, p[1][1]), 1 / (h * h)),
                 vec_scale(vec_sub(vec_add(p[2][2], p[0][0]), vec_add(p[2][0], p[0][2])), 0.25 / (h * h)),
                 vec_scale(vec_step(vec_add(p[1][2], p[1][0]), -2, p[1][1]), 1 / (h * h))};
}

static void exact_surfaces_are_minimal_and_lie_along_their_formulas(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int s = 0; s < COUNT_OF(EXACT); s++) {
        const Tpms *tpms = find(EXACT[s].name, -1), *nodal = find(EXACT[s].name, FORM_NODAL);
        for (int count = 0; count < 200; count++) {
            double u = random_unit(&seed), v = random_unit(&seed);
            Jet jet = jet_at(tpms, 0, u, v);
            ShapeOperator bend = jet_shape_operator(&jet, true);
            Vec3 normal = tpms->wall(tpms, 0, WALL_OFFSET, 0, u, v).normal, gradient;
            assert_close(mean_curvature(&bend), 0, 1e-5);
            assert_close(vec_distance(bend.normal, normal), 0, 1e-6);
            double value = nodal_evaluate(nodal, jet.p, &gradient);
            assert_close(value / vec_norm(gradient), 0, EXACT[s].nodal_distance);
            assert_close(vec_dot(normal, vec_unit(gradient)), 1, 0.02);
        }
        Jet centre = jet_at(tpms, 0, 0.5, 0.5);
        ShapeOperator bend = jet_shape_operator(&centre, true);
        assert_close(1 / greatest_curvature(&bend), EXACT[s].fold, 1e-6);
        assert_close(tpms->range[WALL_OFFSET].high, EXACT[s].fold, 1e-6);
    }
}

/* Simpson's rule. */
static double patch_area(const Tpms *tpms, double offset) {
    enum { N = 40 };
    double area = 0;
    for (int i = 0; i <= N; i++)
        for (int j = 0; j <= N; j++) {
            Jet jet = jet_at(tpms, offset, (double)i / N, (double)j / N);
            area += (i % N ? 2 + 2 * (i % 2) : 1) * (j % N ? 2 + 2 * (j % 2) : 1) *
                    vec_norm(vec_cross(jet.u, jet.v));
        }
    return area / (9 * N * N);
}

static void areas_and_volumes_match_the_closed_forms(void **state) {
    (void)state;
    for (int s = 0; s < COUNT_OF(EXACT); s++) {
        const Tpms *tpms = find(EXACT[s].name, -1);
        double d = 0.1, area = EXACT[s].area, euler = EXACT[s].euler;
        assert_close(EXACT[s].patches * patch_area(tpms, 0), area, 1e-5);
        assert_close(EXACT[s].patches * patch_area(tpms, d), area + 2 * PI * euler * d * d, 1e-5);
        assert_close(tpms->share_below(tpms, WALL_OFFSET, d), 0.5 + area * d + 2 * PI / 3 * euler * d * d * d,
                     1e-12);
    }
}

static void symmetries_are_those_of_the_formulas(void **state) {
    (void)state;
    const Vec3 p = {{0.1234, 0.3571, 0.7919}};
    for (int s = 0; s < COUNT_OF(EXACT); s++) {
        const Tpms *tpms = find(EXACT[s].name, -1), *nodal = find(EXACT[s].name, FORM_NODAL);
        assert_int_equal(tpms->symmetry_count, EXACT[s].symmetries);
        for (int k = 0; k < tpms->symmetry_count; k++)
            assert_close(nodal_evaluate(nodal, affine_point(&tpms->symmetries[k].map, p), NULL),
                         tpms->symmetries[k].side * nodal_evaluate(nodal, p, NULL), 1e-13);
    }
}

static Vec3 placed_side(const Tpms *tpms, const CellLayout *layout, const Link *link, int end, double t) {
    const Place *place = &layout->places.at[link->place[end]];
    double uv[2];
    side_parameters(link->side[end], end && link->reversed ? 1 - t : t, uv);
    Vec3 p = affine_point(&place->map, tpms->wall(tpms, place->quad, WALL_OFFSET, 0.01, uv[0], uv[1]).point);
    return vec_step(p, end, vec3(link->shift[0], link->shift[1], link->shift[2]));
}

static int corner_of(const Link *link, int end, int t) {
    double uv[2];
    side_parameters(link->side[end], end && link->reversed ? 1 - t : t, uv);
    return 4 * link->place[end] + (int)(2 * uv[0] + uv[1]);
}

/* Returns the number of places. */
static int check_layout(const Tpms *tpms) {
    CellLayout layout;
    assert_true(layout_make(tpms, &layout, &(Error){0}));
    int faces = (int)layout.places.count, vertices = 0, *parent = NEW(int, 4 * faces);
    for (int k = 0; k < 4 * faces; k++)
        parent[k] = k;
    for (size_t k = 0; k < layout.links.count; k++) {
        const Link *link = &layout.links.at[k];
        assert_close(
            vec_distance(placed_side(tpms, &layout, link, 0, 0.3), placed_side(tpms, &layout, link, 1, 0.3)),
            0, 1e-12);
        for (int t = 0; t < 2; t++)
            set_join(parent, corner_of(link, 0, t), corner_of(link, 1, t));
    }
    for (int k = 0; k < 4 * faces; k++)
        vertices += parent[k] == k;
    assert_int_equal(layout.links.count, 2 * faces);
    assert_int_equal(vertices - 2 * faces + faces, tpms->euler);
    free(parent);
    layout_free(&layout);
    return faces;
}

static void places_close_up_with_the_right_euler_characteristic(void **state) {
    (void)state;
    for (int s = 0; s < COUNT_OF(EXACT); s++)
        assert_int_equal(check_layout(find(EXACT[s].name, -1)), EXACT[s].patches);
    for (int s = 0; nodal_name(s); s++)
        check_layout(find(nodal_name(s), FORM_NODAL));
}

/* By the maximum principle, the border of the margin is enough. */
static void the_gauss_map_stays_within_its_stated_reach(void **state) {
    (void)state;
    enum { STEPS = 4000 }; /* |t| changes by less than 5e-4 in one */
    for (int k = 0; k <= STEPS; k++) {
        double t = -WALL_MARGIN + (1 + 2 * WALL_MARGIN) * k / STEPS;
        assert_true(cabs(weierstrass_at(1 + WALL_MARGIN, t).t) < WEIERSTRASS_REACH - 5e-4);
    }
    assert_close(cabs(weierstrass_at(1, 1).t), (sqrt(3) - 1) / sqrt(2), 1e-14);
}

static void fourth_derivatives_stay_below_their_bound(void **state) {
    (void)state;
    const double h = 2e-3, factors[] = {1, -4, 6, -4, 1};
    uint64_t seed = 2;
    for (int count = 0; count < 600; count++) {
        const Tpms *tpms = find(EXACT[count % 3].name, -1);
        double offset = 0.28 * (random_unit(&seed) - 0.5), start[2], speed[2], bend[2];
        CurveBounds track = {.overshoot = WALL_MARGIN};
        for (int c = 0; c < 2; c++) {
            start[c] = count % 2 ? random_unit(&seed) : round(random_unit(&seed));
            speed[c] = 2 * random_unit(&seed) - 1, bend[c] = count % 5 * 20 * random_unit(&seed);
            track.derivatives[c][0] = fabs(speed[c]) + 2 * h * bend[c];
            track.derivatives[c][1] = bend[c];
        }
        Vec3 sum = {0};
        for (int k = 0; k < 5; k++) {
            double t = (k - 2) * h;
            sum = vec_step(sum, factors[k],
                           point_at(tpms, offset, start[0] + t * (speed[0] + t * bend[0] / 2),
                                    start[1] + t * (speed[1] + t * bend[1] / 2)));
        }
        assert_true(vec_norm(sum) / pow(h, 4) <= tpms->fourth_bound(tpms, offset, &track));
    }
}

static void names_ignore_case_and_punctuation(void **state) {
    (void)state;
    const char *const pairs[][2] = {{"G", "gyroid"},
                                    {"Schwarz_P", "primitive"},
                                    {"schwarz-d", "diamond"},
                                    {"Schoen Gyroid", "gyroid"},
                                    {"I-WP", "iwp"},
                                    {"F-RD", "frd"},
                                    {"Fischer Koch S", "fischer-koch-s"},
                                    {"SplitP", "split-p"},
                                    {"C(P)", "neovius"}};
    for (int k = 0; k < COUNT_OF(pairs); k++)
        assert_string_equal(find(pairs[k][0], -1)->name, pairs[k][1]);
    const char *const unknown[] = {"", "-", "gyro", "gyroids", "schwarz", "g\xc3\xa4"};
    for (int k = 0; k < COUNT_OF(unknown); k++) {
        Error refusal = {0};
        assert_null(tpms_find(unknown[k], -1, &refusal));
        assert_mentions(refusal.message, "unknown surface");
    }
    Error error = {0};
    assert_null(tpms_find("iwp", FORM_MINIMAL, &error));
    assert_mentions(error.message, "no minimal form");
}

static void densities_are_met_or_refused_with_their_range(void **state) {
    (void)state;
    const Tpms *gyroid = find("gyroid", -1);
    double walls[2], area = EXACT[0].area;
    DensityRule sheet = density_rule(gyroid, (int[]){PART_SHEET}, 1);
    assert_true(density_solve(&sheet, 0.3, walls, &(Error){0}));
    assert_close(2 * (area * walls[1] - 16 * PI / 3 * pow(walls[1], 3)), 0.3, 1e-12);
    assert_close(walls[0], -walls[1], 0);
    DensityRule lone = density_rule(gyroid, (int[]){PART_NETWORK_B}, 1);
    assert_true(density_solve(&lone, 0.15, walls, &(Error){0}));
    assert_int_equal(lone.wall_count, 1);
    assert_close(area * walls[0] - 16 * PI / 3 * pow(walls[0], 3), 0.35, 1e-12);
    assert_true(density_solve(&lone, 0.5, walls, &(Error){0}));
    assert_close(walls[0], 0, 0);
    DensityRule list = density_rule(gyroid, (int[]){PART_NETWORK_A, PART_SHEET}, 2);
    assert_true(density_solve(&list, 0.35, walls, &(Error){0}));
    assert_close(area * walls[1] - 16 * PI / 3 * pow(walls[1], 3), 0.15, 1e-12);
    Error error = {0};
    assert_false(density_solve(&sheet, 0.99, walls, &error));
    assert_mentions(error.message, "to 0.935");
}

static void ranges_are_printed_inward(void **state) {
    (void)state;
    assert_string_equal(range_text((Range){-1.23456, 1.23456}, 1).text, "-1.234 to 1.234");
    assert_string_equal(range_text((Range){1.23416e-5, 0.99999}, 1).text, "0.00001235 to 0.9999");
    assert_string_equal(range_text((Range){0, 0.186399}, 1e5).text, "0 to 18630");
    Range range = {0.99 * -3, 0.99 * 3}; /* in binary a little short of 2.97 */
    assert_string_equal(range_text(range, 1).text, "-2.97 to 2.97");
    assert_true(range_accepts(range, -2.97) && range_accepts(range, 2.97));
    assert_false(range_accepts(range, 2.970001) || range_accepts(range, NAN));
}

/* The levels -c and c of cos x + cos y + cos z are closest along a cube's diagonal, and farthest apart on the
 * line y = 0, z = pi. */
static void thickness_between_levels_is_the_true_distance(void **state) {
    (void)state;
    Model model = {.wall_kind = WALL_LEVEL, .wall_count = 2, .cell = {{10, 10, 10}}, .walls = {-0.3, 0.3}};
    const Tpms *tpms = find("primitive", FORM_NODAL);
    Thickness thickness = thickness_measure(tpms, &model);
    assert_close(thickness.least, 10 * sqrt(3) * asin(0.1) / PI, 1e-5);
    assert_close(thickness.greatest, 10 * asin(0.3) / PI, 1e-5);
    model.cell = vec3(10, 11, 10);
    assert_close(thickness_measure(tpms, &model).greatest, 11 * asin(0.3) / PI, 1e-5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exact_surfaces_are_minimal_and_lie_along_their_formulas),
        cmocka_unit_test(areas_and_volumes_match_the_closed_forms),
        cmocka_unit_test(symmetries_are_those_of_the_formulas),
        cmocka_unit_test(places_close_up_with_the_right_euler_characteristic),
        cmocka_unit_test(the_gauss_map_stays_within_its_stated_reach),
        cmocka_unit_test(fourth_derivatives_stay_below_their_bound),
        cmocka_unit_test(names_ignore_case_and_punctuation),
        cmocka_unit_test(densities_are_met_or_refused_with_their_range),
        cmocka_unit_test(ranges_are_printed_inward),
        cmocka_unit_test(thickness_between_levels_is_the_true_distance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
