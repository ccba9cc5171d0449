/* The signed distance from a shape's lattice zones, against closed forms. */
#include "cut/distance.h"
#include "check.h"
#include "shape/primitives.h"

/* From the distances along directions at right angles, each negative inside. */
static double combine(double a, double b, double c) {
    double most = fmax(a, fmax(b, c));
    return most < 0 ? most : vec_norm(vec3(fmax(a, 0), fmax(b, 0), fmax(c, 0)));
}

/* Of a block of 20 x 20 x 10. */
static double true_distance(const Block *block, double skin, Vec3 p) {
    Vec3 q = vec_sub(p, vec3(10, 10, 5));
    if (block->clip == CLIP_SPHERE)
        return vec_norm(q) - 5 + skin;
    if (block->clip == CLIP_BOX)
        return combine(fabs(q.x) - 10 + skin, fabs(q.y) - 10 + skin, fabs(q.z) - 5 + skin);
    return combine(fabs(hypot(q.x, q.y) - 7) - 3 + skin, fabs(q.z) - 5 + skin, -INFINITY);
}

static void box_tube_and_sphere_with_and_without_a_skin(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int k = 0; k < 6; k++) {
        Block block = {.clip = (int[]){CLIP_BOX, CLIP_CYLINDER, CLIP_SPHERE}[k / 2],
                       .size = vec3(20, 20, 10)};
        block.bore = block.clip == CLIP_CYLINDER ? 8 : 0;
        Skin skin = {.thickness = k % 2};
        ZoneComplexes solids = {0};
        LIST_PUSH(solids, (ZoneComplex){0});
        assert_true(primitive_make(&block, &skin, 0, solids.at, &(Error){0}));
        ShapeDistance shape = distance_make(&solids, 5);
        for (int n = 0; n < 3000; n++) {
            Vec3 p;
            for (int c = 0; c < 3; c++)
                p.at[c] = -4 + random_unit(&seed) * (block.size.at[c] + 8);
            BoundaryFoot foot = distance_find(&shape, p);
            assert_close(foot.distance, true_distance(&block, skin.thickness, p), 1e-4);
            assert_close(true_distance(&block, skin.thickness, foot.point), 0, 1e-3);
        }
        distance_free(&shape);
        zone_complexes_free(&solids);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(box_tube_and_sphere_with_and_without_a_skin)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
