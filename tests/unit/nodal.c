/* The trigonometric surfaces, against formulas that are written out here a second time. */
#include "tpms/nodal.h"

#include "base/memory.h"
#include "check.h"

typedef struct {
    const char *name;
    int euler, symmetries; /* the second is the order of the space group within one cell */
    double low, high;      /* published levels, to four decimals */
} Known;

enum { GYROID, DIAMOND, PRIMITIVE, IWP, NEOVIUS, FRD, FISCHER_KOCH, LIDINOID, SPLIT_P, SURFACES };

static const Known KNOWN[SURFACES] = {
    {"gyroid", -8, 96, -1.4142, 1.4142},
    {"diamond", -16, 384, -1, 1},
    {"primitive", -4, 96, -1, 1},
    {"iwp", -12, 96, -3, 3},
    {"neovius", -16, 96, -0.75, 0.75},
    {"frd", -40, 192, -1.0982, 1},
    {"fischer-koch-s", -40, 96, -0.7492, 0.7492},
    {"lidinoid", -64, 96, -0.3479, 0.3},
    {"split-p", -32, 48, -0.9705, 0.6},
};

/* From the sines and cosines of the coordinates: one of three cyclic shifts. */
static double third(int surface, const double *s, const double *c, int x) {
    int y = (x + 1) % 3, z = (x + 2) % 3;
    double c2x = 2 * c[x] * c[x] - 1, c2y = 2 * c[y] * c[y] - 1, s2x = 2 * s[x] * c[x];
    switch (surface) {
    case GYROID:
        return s[x] * c[y];
    case DIAMOND:
        return s[x] * s[y] * s[z] / 3 + s[x] * c[y] * c[z];
    case PRIMITIVE:
        return c[x];
    case IWP:
        return 2 * c[x] * c[y] - c2x;
    case NEOVIUS:
        return 3 * c[x] + 4 * c[x] * c[y] * c[z] / 3;
    case FRD:
        return 4 * c[x] * c[y] * c[z] / 3 - c2x * c2y;
    case FISCHER_KOCH:
        return c2x * s[y] * c[z];
    case LIDINOID:
        return s2x * c[y] * s[z] - c2x * c2y + 0.1;
    default:
        return 1.1 * s2x * c[y] * s[z] - 0.2 * c2x * c2y - 0.4 * c2x;
    }
}

static double formula(int surface, Vec3 p) {
    double s[3], c[3];
    for (int k = 0; k < 3; k++)
        s[k] = sin(2 * PI * p.at[k]), c[k] = cos(2 * PI * p.at[k]);
    return third(surface, s, c, 0) + third(surface, s, c, 1) + third(surface, s, c, 2);
}

static const Tpms *find(int surface) {
    const Tpms *tpms = nodal_find(KNOWN[surface].name);
    assert_non_null(tpms);
    return tpms;
}

static Vec3 random_point(uint64_t *seed) {
    double x = random_unit(seed), y = random_unit(seed), z = random_unit(seed);
    return vec3(x, y, z);
}

/* From -1 at the lower end of the levels to 1 at the upper. */
static double level_at(const Tpms *tpms, double share) {
    Range range = tpms->range[WALL_LEVEL];
    return (range.low + range.high + share * (range.high - range.low)) / 2;
}

static void lists_the_published_surfaces(void **state) {
    (void)state;
    for (int surface = 0; surface < SURFACES; surface++) {
        const Tpms *tpms = find(surface);
        assert_string_equal(nodal_name(surface), KNOWN[surface].name);
        assert_ptr_equal(tpms, find(surface));
        assert_int_equal(tpms->euler, KNOWN[surface].euler);
        assert_int_equal(tpms->exact_seams, surface <= PRIMITIVE);
        assert_close(tpms->range[WALL_LEVEL].low, KNOWN[surface].low, 5e-5);
        assert_close(tpms->range[WALL_LEVEL].high, KNOWN[surface].high, 5e-5);
    }
    assert_null(nodal_name(-1));
    assert_null(nodal_find("nothing"));
}

static void evaluates_the_formula_and_its_gradient(void **state) {
    (void)state;
    uint64_t seed = 1;
    const double h = 1e-4;
    for (int trial = 0; trial < 50 * SURFACES; trial++) {
        int surface = trial % SURFACES;
        const Tpms *tpms = find(surface);
        Vec3 p = random_point(&seed), way = vec_unit(vec_step(random_point(&seed), -0.5, vec3(1, 1, 1)));
        Vec3 gradient;
        double rise = formula(surface, vec_step(p, h, way)) - formula(surface, vec_step(p, -h, way));
        assert_close(nodal_evaluate(tpms, p, &gradient), formula(surface, p), 1e-13);
        assert_close(vec_dot(gradient, way), rise / (2 * h), 1e-4);
    }
}

static void has_the_symmetries_of_the_formula(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int surface = 0; surface < SURFACES; surface++) {
        const Tpms *tpms = find(surface);
        assert_int_equal(tpms->symmetry_count, KNOWN[surface].symmetries);
        for (int g = 0; g < tpms->symmetry_count; g++) {
            const Symmetry *symmetry = &tpms->symmetries[g];
            Vec3 p = random_point(&seed);
            assert_close(formula(surface, affine_point(&symmetry->map, p)),
                         symmetry->side * formula(surface, p), 1e-13);
        }
    }
}

/* The sine of the angle from S_u to S_v about the normal, and the area that they span. */
typedef struct {
    WallPoint at;
    double sine, area;
} Frame;

static Frame frame_at(const Tpms *tpms, int quad, int kind, double value, double u, double v) {
    const double h = 1e-5;
    Vec3 along_u = vec_sub(tpms->wall(tpms, quad, kind, value, u + h, v).point,
                           tpms->wall(tpms, quad, kind, value, u - h, v).point);
    Vec3 along_v = vec_sub(tpms->wall(tpms, quad, kind, value, u, v + h).point,
                           tpms->wall(tpms, quad, kind, value, u, v - h).point);
    WallPoint at = tpms->wall(tpms, quad, kind, value, u, v);
    double area = vec_dot(vec_cross(along_u, along_v), at.normal);
    return (Frame){at, area / (vec_norm(along_u) * vec_norm(along_v)), area / (4 * h * h)};
}

static void check_level(int surface, double share, double least_sine) {
    const Tpms *tpms = find(surface);
    double level = level_at(tpms, share);
    for (int quad = 0; quad < tpms->quad_count; quad++)
        for (int i = 0; i <= 12; i++)
            for (int j = 0; j <= 12; j++) {
                Frame frame = frame_at(tpms, quad, WALL_LEVEL, level, i / 12.0, j / 12.0);
                assert_close(formula(surface, frame.at.point), level, 1e-13);
                if (!(frame.sine > least_sine))
                    fail_msg("%s at level %g has an angle with sine %g", tpms->name, level, frame.sine);
            }
}

static void walls_lie_on_the_level_without_folds(void **state) {
    (void)state;
    for (int surface = 0; surface < SURFACES; surface++) {
        for (int step = -4; step <= 4; step++)
            check_level(surface, 0.2 * step, 0.25);
        check_level(surface, -0.95, 0.05);
        check_level(surface, 0.95, 0.05);
    }
}

/* The quads of one cell on one level: 3 x 3 points each, at parameters that mirror into themselves. */
typedef struct {
    int quad;
    Vec3 at[3][3];
} Face;
typedef LIST(Face) FaceList;

static bool same_in_lattice(Vec3 a, Vec3 b) {
    for (int k = 0; k < 3; k++)
        if (!(fabs(a.at[k] - b.at[k] - round(a.at[k] - b.at[k])) < 1e-12))
            return false;
    return true;
}

static Face face_at(const Tpms *tpms, int quad, double level) {
    Face face = {.quad = quad};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            face.at[i][j] = tpms->wall(tpms, quad, WALL_LEVEL, level, i / 2.0, j / 2.0).point;
    return face;
}

static bool has_centre(const FaceList *faces, Vec3 centre) {
    for (size_t f = 0; f < faces->count; f++)
        if (same_in_lattice(faces->at[f].at[1][1], centre))
            return true;
    return false;
}

static FaceList cell_faces(const Tpms *tpms, double level) {
    FaceList faces = {0};
    for (int quad = 0; quad < tpms->quad_count; quad++) {
        Face first = face_at(tpms, quad, level), face = first;
        for (int g = 0; g < tpms->symmetry_count; g++) {
            for (int k = 0; k < 9; k++)
                face.at[k / 3][k % 3] = affine_point(&tpms->symmetries[g].map, first.at[k / 3][k % 3]);
            if (tpms->symmetries[g].side > 0 && !has_centre(&faces, face.at[1][1]))
                LIST_PUSH(faces, face);
        }
    }
    return faces;
}

/* How many faces have this point among their nine. */
static int faces_at(const FaceList *faces, Vec3 p) {
    int count = 0;
    for (size_t f = 0; f < faces->count; f++)
        for (int k = 0; k < 9; k++)
            count += same_in_lattice(faces->at[f].at[k / 3][k % 3], p);
    return count;
}

static void cages_close_with_the_euler_characteristic(void **state) {
    (void)state;
    for (int surface = 0; surface < SURFACES; surface++) {
        FaceList faces = cell_faces(find(surface), level_at(find(surface), 0.7));
        double vertices = 0;
        for (size_t f = 0; f < faces.count; f++)
            for (int k = 0; k < 9; k++) {
                int count = faces_at(&faces, faces.at[f].at[k / 3][k % 3]);
                if (k % 2 == 1)
                    assert_int_equal(count, 2);
                else if (k != 4)
                    vertices += 1.0 / count;
            }
        /* Quads have twice as many edges as faces. */
        assert_close(vertices - (double)faces.count, KNOWN[surface].euler, 1e-9);
        assert_in_range(faces.count, 1, -12 * KNOWN[surface].euler);
        LIST_FREE(faces);
    }
}

/* Whether p is the point at (u, v) of some quad, after one of the eight symmetries of the square. */
static bool is_like_point(const Tpms *tpms, double level, double u, double v, Vec3 p) {
    for (int k = 0; k < 8 * tpms->quad_count; k++) {
        double a = k & 1 ? 1 - u : u, b = k & 2 ? 1 - v : v;
        Vec3 q = tpms->wall(tpms, k / 8, WALL_LEVEL, level, k & 4 ? b : a, k & 4 ? a : b).point;
        for (int g = 0; g < tpms->symmetry_count; g++)
            if (tpms->symmetries[g].side > 0 && same_in_lattice(affine_point(&tpms->symmetries[g].map, q), p))
                return true;
    }
    return false;
}

static void swapping_the_sides_keeps_the_cage(void **state) {
    (void)state;
    int swaps = 0;
    for (int surface = 0; surface < SURFACES; surface++) {
        const Tpms *tpms = find(surface);
        for (int g = 0; g < tpms->symmetry_count; g++)
            for (int quad = 0; quad < tpms->quad_count && tpms->symmetries[g].side < 0; quad++, swaps++) {
                Vec3 p = tpms->wall(tpms, quad, WALL_LEVEL, 0.3, 0.1, 0.35).point;
                assert_true(is_like_point(tpms, -0.3, 0.1, 0.35, affine_point(&tpms->symmetries[g].map, p)));
            }
    }
    assert_true(swaps > 0);
}

/* Counts points of a sequence that fills the cell evenly; good to about 1e-4. */
static void shares_match_a_count_of_points(void **state) {
    (void)state;
    enum { POINTS = 1000000, LEVELS = 7 };
    const Vec3 stride = vec3(0.8191725133961645, 0.6710436067037893, 0.5497004779019703);
    for (int surface = 0; surface < SURFACES; surface++) {
        const Tpms *tpms = find(surface);
        double levels[LEVELS], below[LEVELS] = {0};
        for (int k = 0; k < LEVELS; k++)
            levels[k] = level_at(tpms, 0.33 * (k - 3));
        for (int i = 0; i < POINTS; i++) {
            double value = formula(surface, vec_scale(stride, i));
            for (int k = 0; k < LEVELS; k++)
                below[k] += value < levels[k];
        }
        for (int k = 0; k < LEVELS; k++)
            assert_close(tpms->share_below(tpms, WALL_LEVEL, levels[k]), below[k] / POINTS, 4e-4);
    }
}

/* The volume that a wall sweeps per unit of its value, by the midpoint rule on n x n points a quad. */
static double sweep_rate(const Tpms *tpms, const FaceList *faces, int kind, double value, int n) {
    double rate = 0;
    for (int quad = 0; quad < tpms->quad_count; quad++) {
        double sum = 0;
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) {
                Frame frame = frame_at(tpms, quad, kind, value, (i + 0.5) / n, (j + 0.5) / n);
                Vec3 gradient;
                nodal_evaluate(tpms, frame.at.point, &gradient);
                sum += frame.area / (kind == WALL_LEVEL ? vec_norm(gradient) : 1) / (n * n);
            }
        for (size_t f = 0; f < faces->count; f++)
            rate += faces->at[f].quad == quad ? sum : 0;
    }
    return rate;
}

static void shares_grow_with_the_area_of_the_wall(void **state) {
    (void)state;
    for (int surface = 0; surface < SURFACES; surface++) {
        const Tpms *tpms = find(surface);
        FaceList faces = cell_faces(tpms, 0);
        assert_close(tpms->share_below(tpms, WALL_OFFSET, 0), tpms->share_below(tpms, WALL_LEVEL, 0), 0);
        for (int k = 0; k < 6; k++) {
            int kind = k % 2;
            double value = (k < 2 ? 0 : 0.7) * (k < 4 ? tpms->range[kind].low : tpms->range[kind].high),
                   h = 1e-5;
            double slope =
                (tpms->share_below(tpms, kind, value + h) - tpms->share_below(tpms, kind, value - h)) /
                (2 * h);
            /* Richardson's extrapolation. */
            double rate =
                (4 * sweep_rate(tpms, &faces, kind, value, 32) - sweep_rate(tpms, &faces, kind, value, 16)) /
                3;
            assert_close(slope / rate, 1, 3e-4);
        }
        LIST_FREE(faces);
    }
}

/* The least ratio of an offset's area to the area that it is raised on. */
static double least_stretch(const Tpms *tpms, double offset) {
    double least = INFINITY;
    for (int quad = 0; quad < tpms->quad_count; quad++)
        for (int i = 0; i <= 24; i++)
            for (int j = 0; j <= 24; j++) {
                double ratio = frame_at(tpms, quad, WALL_OFFSET, offset, i / 24.0, j / 24.0).area /
                               frame_at(tpms, quad, WALL_OFFSET, 0, i / 24.0, j / 24.0).area;
                assert_false(isnan(ratio));
                least = fmin(least, ratio);
            }
    return least;
}

/* The least distance from points of an offset to points of level 0: less than the offset where it meets
 * itself. */
static double least_clearance(const Tpms *tpms, double offset) {
    enum { SIDE = 6 };
    LIST(WallPoint) points = {0};
    for (int quad = 0; quad < tpms->quad_count; quad++)
        for (int i = 0; i <= SIDE; i++)
            for (int j = 0; j <= SIDE; j++)
                LIST_PUSH(points, tpms->wall(tpms, quad, WALL_OFFSET, 0, (double)i / SIDE, (double)j / SIDE));
    double least = INFINITY;
    for (int g = 0; g < tpms->symmetry_count; g++)
        for (size_t a = 0; a < points.count; a++) {
            Vec3 p = affine_point(&tpms->symmetries[g].map,
                                  vec_step(points.at[a].point, offset, points.at[a].normal));
            for (size_t b = 0; b < points.count; b++) {
                Vec3 way = vec_sub(p, points.at[b].point);
                least = fmin(least, vec_norm(vec_sub(way, vec3(rint(way.x), rint(way.y), rint(way.z)))));
            }
        }
    LIST_FREE(points);
    return least;
}

static void offsets_end_where_a_wall_folds_or_meets_itself(void **state) {
    (void)state;
    for (int k = 0; k < 2 * SURFACES; k++) {
        const Tpms *tpms = find(k / 2);
        double limit = k % 2 ? tpms->range[WALL_OFFSET].high : tpms->range[WALL_OFFSET].low;
        assert_true(least_stretch(tpms, 0.9999 * limit) > 0);
        assert_close(least_clearance(tpms, 0.9999 * limit), fabs(0.9999 * limit), 1e-12);
        assert_true(least_stretch(tpms, 1.01 * limit) < 0 ||
                    least_clearance(tpms, 1.02 * limit) < fabs(1.019 * limit));
    }
    /* The primitive is sharpest at (1/4, 0, 1/2): both curvatures are 2 pi in size. */
    assert_close(find(PRIMITIVE)->range[WALL_OFFSET].high, 1 / (2 * PI), 1e-7);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lists_the_published_surfaces),
        cmocka_unit_test(evaluates_the_formula_and_its_gradient),
        cmocka_unit_test(has_the_symmetries_of_the_formula),
        cmocka_unit_test(walls_lie_on_the_level_without_folds),
        cmocka_unit_test(cages_close_with_the_euler_characteristic),
        cmocka_unit_test(swapping_the_sides_keeps_the_cage),
        cmocka_unit_test(shares_match_a_count_of_points),
        cmocka_unit_test(shares_grow_with_the_area_of_the_wall),
        cmocka_unit_test(offsets_end_where_a_wall_folds_or_meets_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
