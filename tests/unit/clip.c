/* Cuts of the surfaces z = x^2 + s y^2 over [-1, 1]^2, whose pieces have known areas in plan. */
#include "check.h"
#include "clip/contour.h"
#include "clip/patch_cut.h"

typedef struct {
    int faces, loops;
    double area; /* in x and y */
    double clearance;
} Outcome;

static Surface graph(double s) {
    static const double LINE[] = {-1, 0, 1}, SQUARE[] = {1, -1, 1};
    Surface surface = surface_make(basis_make(2, 1, NULL, 1), basis_make(2, 1, NULL, 1));
    for (int k = 0; k < 9; k++)
        vec_store(surface.points + 3 * k, vec3(LINE[k / 3], LINE[k % 3], SQUARE[k / 3] + s * SQUARE[k % 3]));
    return surface;
}

/* Half the integral of x dy - y dx along a piece. */
static double swept_area(const Surface *surface, const PatchCut *cut, const TrimPiece *piece) {
    enum { STEPS = 4000 };
    Curve curve = piece->curve;
    if (piece->side != NO_SIDE) {
        const SplitPoint *points = cut->sides[(int)piece->side].split->points + piece->index;
        curve = side_piece(surface, piece->side, false, (const double[]){points[0].t, points[1].t});
    }
    double area = 0;
    for (int k = 0; k < STEPS; k++)
        area +=
            vec_cross(curve_point(&curve, (double)k / STEPS), curve_point(&curve, (k + 1.0) / STEPS)).z / 2;
    if (piece->side != NO_SIDE)
        curve_free(&curve);
    return piece->forward ? area : -area;
}

static Outcome cut_graph(double s, int count, const Quadric *half_spaces) {
    Surface surface = graph(s);
    Clipper clipper = {.tolerances = {1, 1e-9, 1e-5, 5e-8, 1e-7}, .clearance = clearance_ample()};
    memcpy(clipper.functions, half_spaces, (size_t)count * sizeof *half_spaces);
    CurveSplit splits[4];
    PatchCut cut = {0};
    for (int side = 0; side < 4; side++) {
        Curve curve = surface_side(&surface, side);
        splits[side] = curve_split(&clipper, &curve, (1U << count) - 1, NULL);
        cut.sides[side].split = &splits[side];
        curve_free(&curve);
    }
    patch_cut(&clipper, &surface, (1U << count) - 1, 0, &cut);
    Outcome outcome = {.faces = cut.face_count, .clearance = clearance_least(&clipper.clearance)};
    for (int k = 0; k < cut.face_count; k++)
        outcome.loops += cut.loop_counts[k];
    for (int k = 0; k < cut.piece_count; k++)
        outcome.area += swept_area(&surface, &cut, &cut.pieces[k]);
    for (int side = 0; side < 4; side++)
        free(splits[side].points);
    patch_cut_free(&cut);
    surface_free(&surface);
    return outcome;
}

/* Keeps the points with normal . p <= limit. */
static Quadric plane(double x, double y, double z, double limit) {
    return (Quadric){.linear = vec3(x, y, z), .constant = -limit};
}

static void assert_outcome(Outcome outcome, int faces, int loops, double area) {
    assert_true(outcome.clearance > 1e-7);
    assert_int_equal(outcome.faces, faces);
    assert_int_equal(outcome.loops, loops);
    assert_close(outcome.area, area, 3e-6);
}

static void closed_contours_bound_discs_and_holes(void **state) {
    (void)state;
    for (int k = 0; k < 5; k++) {
        double height = 0.8 * pow(0.1, k);
        assert_outcome(cut_graph(1, 1, (Quadric[]){plane(0, 0, 1, height)}), 1, 1, PI * height);
        assert_outcome(cut_graph(1, 1, (Quadric[]){plane(0, 0, -1, -height)}), 1, 2, 4 - PI * height);
    }
    assert_outcome(cut_graph(1, 2, (Quadric[]){plane(0, 0, 1, 0.8), plane(0, 0, -1, -0.3)}), 1, 2, PI / 2);
}

static void round_bounds_cut_circles(void **state) {
    (void)state;
    Quadric cylinder = {.centre = vec3(0.2, -0.1, 0), .square = vec3(1, 1, 0), .constant = -0.25};
    assert_outcome(cut_graph(-1, 1, &cylinder), 1, 1, PI / 4);
    /* r^2 + r^4 = 3/4 has r^2 = 1/2. */
    Quadric sphere = {.square = vec3(1, 1, 1), .constant = -0.75};
    assert_outcome(cut_graph(1, 1, &sphere), 1, 1, PI / 2);
}

static void ridges_and_corners_pierce_the_patch(void **state) {
    (void)state;
    assert_outcome(cut_graph(1, 2, (Quadric[]){plane(0, 0, 1, 0.5), plane(1, 0, 0, 0)}), 1, 1, PI / 4);
    Quadric corner[] = {plane(1, 0, 0, 0.5), plane(0, 1, 0, 0.5), plane(0, 0, 1, 0.5)};
    /* The disc, less two segments that meet at the corner. */
    assert_outcome(cut_graph(1, 3, corner), 1, 1, PI / 2 - 2 * (PI / 8 - 0.25));
}

static void planes_through_vertices_and_edges_make_no_slivers(void **state) {
    (void)state;
    assert_outcome(cut_graph(-1, 1, (Quadric[]){plane(sqrt(0.5), sqrt(0.5), 0, 1e-12)}), 1, 1, 2);
    assert_outcome(cut_graph(-1, 1, (Quadric[]){plane(1, 0, 0, 1 - 1e-12)}), 1, 1, 4);
    assert_outcome(cut_graph(-1, 1, (Quadric[]){plane(1, 0, 0, -1 + 1e-12)}), 0, 0, 0);
}

/* Twice the area where x^2 - y^2 > h and 0 < x < 1. */
static double beyond_hyperbola(double h) {
    return 2 * (sqrt(1 - h) - h * acosh(1 / sqrt(h)));
}

static void branches_near_a_saddle_stay_apart(void **state) {
    (void)state;
    for (int k = 1; k <= 6; k++) {
        double height = pow(0.1, k);
        assert_outcome(cut_graph(-1, 1, (Quadric[]){plane(0, 0, -1, -height)}), 2, 2,
                       beyond_hyperbola(height));
        assert_outcome(cut_graph(-1, 1, (Quadric[]){plane(0, 0, 1, height)}), 1, 1,
                       4 - beyond_hyperbola(height));
    }
}

static void tangent_cuts_have_no_clearance(void **state) {
    (void)state;
    assert_close(cut_graph(-0.5, 1, (Quadric[]){plane(0, 0, 1, 0)}).clearance, 0, 1e-9); /* at a saddle */
    assert_close(cut_graph(1, 1, (Quadric[]){plane(0, 0, 1, 0)}).clearance, 0, 1e-9);    /* at a pit */
    assert_close(cut_graph(0, 1, (Quadric[]){plane(0, 0, 1, 0)}).clearance, 0, 1e-9);    /* along a line */
    assert_close(cut_graph(1, 1, (Quadric[]){plane(0, 0, 1, 1)}).clearance, 0, 1e-9);    /* to the edges */
}

/* z = e + t (t - 0.3) starts on the plane z = 0, to within rounding of either sign, dips, and crosses it. */
static void a_root_at_an_end_hides_no_other(void **state) {
    (void)state;
    Clipper clipper = {.functions = {plane(0, 0, 1, 0)}, .tolerances = {1, 1e-9, 1e-5, 5e-8, 1e-7}};
    for (int k = 0; k < 6; k++) {
        double e = (k % 3 - 1) * 1e-17, points[] = {0, 0, e, 0.5, 0, -0.15, 1, 0, 0.7};
        Curve curve = {basis_make(2, 1, NULL, 1), 3, points};
        if (k >= 3)
            curve_reverse(&curve);
        CurveSplit split = curve_split(&clipper, &curve, 1, NULL);
        assert_int_equal(split.count, 2);
        assert_close(split.points[1].t, k < 3 ? 0.3 : 0.7, 1e-13);
        free(split.points);
        basis_free(&curve.basis);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(closed_contours_bound_discs_and_holes),
        cmocka_unit_test(round_bounds_cut_circles),
        cmocka_unit_test(ridges_and_corners_pierce_the_patch),
        cmocka_unit_test(planes_through_vertices_and_edges_make_no_slivers),
        cmocka_unit_test(branches_near_a_saddle_stay_apart),
        cmocka_unit_test(tangent_cuts_have_no_clearance),
        cmocka_unit_test(a_root_at_an_end_hides_no_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
