/* Integrals over faces, and the bending of surfaces, against closed forms. */
#include "brep/measure.h"
#include "base/gauss.h"
#include "check.h"
#include "faces.h"
#include "spline/curvature.h"

static const Frame TILTED = {{{1, 2, 3}}, {{0, 0.6, 0.8}}, {{1, 0, 0}}};

static double bowl(double u, double v) {
    return (u - 0.5) * (u - 0.5) + (v - 0.5) * (v - 0.5);
}

static double ripples(double u, double v) {
    return 0.05 * sin(20 * u) * cos(17 * v);
}

static double flux_of(const FaceMeasure *measure) {
    return 3 * face_volume(measure, vec3(0, 0, 0));
}

static void gauss_rules_are_exact_to_their_degree(void **state) {
    (void)state;
    for (int n = 1; n <= MAX_GAUSS_POINTS; n++) {
        const GaussRule *rule = gauss_rule(n);
        double sum = 0;
        for (int i = 0; i < n; i++)
            sum += rule->weights[i] * pow(rule->nodes[i], 2 * n - 1);
        assert_close(sum, 0.5 / n, 1e-14);
    }
}

static void plane_with_holes(void **state) {
    (void)state;
    TestFace *test = test_face((FaceSurface){.type = SURFACE_PLANE, .frame = TILTED});
    add_rectangle(test, -1, 0, 9, 4);
    add_hole(test, 2, 2, 1.5);
    add_hole(test, 7, 1, 0.5);
    FaceMeasure found = face_measure(&test->face);
    double area = 40 - PI * 2.5;
    assert_close(found.area, area, 1e-7);
    assert_close(flux_of(&found), area * 3.6, 1e-7);
    double moment_u = 40 * 4 - PI * (2.25 * 2 + 0.25 * 7), moment_v = 40 * 2 - PI * (2.25 * 2 + 0.25);
    assert_close(found.moment.x, area + moment_u, 1e-6);
    assert_close(found.flux.y, 0.6 * (2 * area + 0.8 * moment_v), 1e-6);
    assert_close(vec_distance(found.vector_area, vec_scale(TILTED.z, area)), 0, 1e-7);
    test_face_free(test);
}

static void half_cylinder(void **state) {
    (void)state;
    TestFace *test = test_face((FaceSurface){.type = SURFACE_CYLINDER, .frame = TILTED, .radius = 2});
    add_rectangle(test, PI / 2, 0, 3 * PI / 2, 5);
    FaceMeasure found = face_measure(&test->face);
    assert_close(found.area, 10 * PI, 1e-7);
    assert_close(vec_distance(found.vector_area, vec3(-20, 0, 0)), 0, 1e-7);
    assert_close(flux_of(&found), 20 * PI - 20, 1e-7);
    /* x = 1 + 2 cos u, and n_x dA = 2 cos u du dv. */
    assert_close(found.moment.x, 10 * (PI - 4), 1e-7);
    assert_close(found.square_flux.x, 10 * (-2 + 2 * PI - 16.0 / 3), 1e-7);
    test_face_free(test);
}

static void piece_of_a_sphere(void **state) {
    (void)state;
    TestFace *test = test_face((FaceSurface){.type = SURFACE_SPHERE, .frame = TILTED, .radius = 3});
    add_rectangle(test, PI / 2, 0, 3 * PI / 2, PI / 6);
    FaceMeasure found = face_measure(&test->face);
    Vec3 shadow = vec_step(vec3(-18 * (PI / 12 + sqrt(3) / 8), 0, 0), 9 * PI / 8, TILTED.z);
    assert_close(found.area, 4.5 * PI, 1e-7);
    assert_close(vec_distance(found.vector_area, shadow), 0, 1e-7);
    assert_close(flux_of(&found), 13.5 * PI + vec_dot(TILTED.origin, shadow), 1e-7);
    test_face_free(test);
}

/* Checks both measures of a face that is turned through half a circle about the frame's axis. `shadow` is its
 * vector area along z, and `flux` that of the position from the frame's origin. */
static void assert_half_turn(TestFace *test, double area, double shadow, double flux) {
    test->face.role = ROLE_CAP;
    for (int rough = 0; rough < 2; rough++) {
        FaceMeasure found = (rough ? face_estimate : face_measure)(&test->face);
        double within = (rough ? 1e-5 : 1e-7) * area;
        assert_close(found.area, area, within);
        assert_close(vec_dot(found.vector_area, test->surface.frame.z), shadow, within);
        assert_close(3 * face_volume(&found, vec_scale(test->surface.frame.origin, -1)), flux, within);
    }
    test_face_free(test);
}

static void cones_tori_and_tall_pieces_of_spheres(void **state) {
    (void)state;
    /* The apex is 4 below the origin, and the cone's lines pass the origin at 2.4. */
    FaceSurface cone = {.type = SURFACE_CONE, .frame = TILTED, .radius = 3, .angle = atan(0.75)};
    TestFace *test = test_face(cone);
    add_rectangle(test, PI / 2, 0, 3 * PI / 2, 4);
    assert_half_turn(test, 22.5 * PI, -13.5 * PI, 2.4 * 22.5 * PI);
    test = test_face(cone);
    add_three_sides(test, PI / 2, -4, 3 * PI / 2, 0, 0);
    assert_half_turn(test, 7.5 * PI, -4.5 * PI, 2.4 * 7.5 * PI);

    /* The upper half, where x n = minor + radius cos v. */
    test = test_face(
        (FaceSurface){.type = SURFACE_TORUS, .frame = TILTED, .radius = 3, .minor = 2, .angle = PI / 2});
    add_rectangle(test, PI / 2, 0, 3 * PI / 2, PI);
    assert_half_turn(test, 6 * PI * PI, 12 * PI, 18 * PI * PI);

    test = test_face((FaceSurface){.type = SURFACE_SPHERE, .frame = TILTED, .radius = 2});
    add_rectangle(test, PI / 2, -1.15, 3 * PI / 2, 1.15);
    assert_half_turn(test, 8 * PI * sin(1.15), 0, 16 * PI * sin(1.15));
}

static void spline_with_a_pole_on_any_side(void **state) {
    (void)state;
    for (int pole = 0; pole < 4; pole++) {
        TestFace *test = test_face(quarter_ball(pole, 3));
        test->surface.frame.z = vec3(0, 0, 1);
        add_three_sides(test, 0, 0, 1, 1, pole);
        assert_half_turn(test, PI, PI / 2, PI);
    }
}

/* z = r^2 over a disc, whose loop runs clockwise, as seen on a face that points down. */
static void disc_of_a_paraboloid(void **state) {
    (void)state;
    static const int SPACES[][2] = {{7, 1}, {5, 2}, {3, 9}, {2, 40}};
    for (int k = 0; k < COUNT_OF(SPACES); k++) {
        TestFace *test = test_face(graph_of(bowl, SPACES[k][0], SPACES[k][1]));
        double r = 0.45;
        add_hole(test, 0.5, 0.5, r);
        test->face.same_sense = false;
        FaceMeasure found = face_measure(&test->face);
        assert_close(found.area / (PI / 6 * (pow(1 + 4 * r * r, 1.5) - 1)), 1, 1e-7);
        assert_close(flux_of(&found), PI * pow(r, 4) / 2, 1e-9);
        assert_close(vec_distance(found.vector_area, vec3(0, 0, -PI * r * r)), 0, 1e-9);
        assert_close(found.moment.x / found.area, 0.5, 1e-7);
        assert_close(found.square_flux.z, -PI * pow(r, 6) / 3, 1e-9);
        FaceMeasure rough = face_estimate(&test->face), raised = {0};
        for (int i = 0; i < FACE_INTEGRALS; i++)
            assert_close(rough.at[i], found.at[i], 1e-6);
        measure_add_shifted(&raised, &found, vec3(0, 0, 2));
        assert_close(raised.square_flux.z, -PI * (pow(2 + r * r, 3) - 8) / 3, 1e-8);
        test_face_free(test);
    }
}

/* The holes, measured one by one as faces, make up what the face with all of them lacks. */
static void holes_in_a_rippled_spline(void **state) {
    (void)state;
    TestFace *test = test_face(graph_of(ripples, 3, 40));
    add_rectangle(test, 0, 0, 1, 1);
    double whole = face_measure(&test->face).area, holes = 0;
    for (int row = 0; row < 10; row++)
        for (int column = 0; column < 10; column++) {
            add_hole(test, 0.05 + 0.1 * column, 0.05 + 0.1 * row, 0.04);
            Face hole = test->face;
            hole.coedges += hole.coedge_count - 2;
            hole.coedge_count = 2;
            hole.loop_sizes += hole.loop_count - 1;
            hole.loop_count = 1;
            holes -= face_measure(&hole).area;
        }
    FaceMeasure found = face_measure(&test->face);
    assert_close(found.area / (whole - holes), 1, 1e-7);
    assert_close(found.vector_area.z, 1 - 100 * PI * 0.04 * 0.04, 1e-7);
    test_face_free(test);
}

static void bend_of_a_cylinder_and_a_paraboloid(void **state) {
    (void)state;
    Jet jet = face_surface_evaluate(&(FaceSurface){.type = SURFACE_CYLINDER, .frame = TILTED, .radius = 2}, 1,
                                    2, 2);
    ShapeOperator outside = jet_shape_operator(&jet, true), inside = jet_shape_operator(&jet, false);
    assert_close(mean_curvature(&outside), 0.25, 1e-14);
    assert_close(greatest_curvature(&inside), 0.5, 1e-14);
    assert_close(shape_operator_distance(&outside, &inside), 1, 1e-14);

    FaceSurface surface = graph_of(bowl, 2, 1);
    jet = face_surface_evaluate(&surface, 0.8, 0.9, 2); /* where the slope is 1 */
    ShapeOperator bend = jet_shape_operator(&jet, false);
    assert_close(greatest_curvature(&bend), sqrt(2), 1e-12);
    assert_close(mean_curvature(&bend), 0.75 * sqrt(2), 1e-12);
    face_surface_free(&surface);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gauss_rules_are_exact_to_their_degree),
        cmocka_unit_test(plane_with_holes),
        cmocka_unit_test(half_cylinder),
        cmocka_unit_test(piece_of_a_sphere),
        cmocka_unit_test(cones_tori_and_tall_pieces_of_spheres),
        cmocka_unit_test(spline_with_a_pole_on_any_side),
        cmocka_unit_test(disc_of_a_paraboloid),
        cmocka_unit_test(holes_in_a_rippled_spline),
        cmocka_unit_test(bend_of_a_cylinder_and_a_paraboloid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
