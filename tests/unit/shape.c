/* Skins and built-in shapes against closed forms, the box of a shape, and what shape_check refuses. */
#include <stdio.h>
#include <unistd.h>

#include "brep/zones.h"
#include "check.h"
#include "shape/primitives.h"
#include "shape/records.h"

enum { SEALS_B = 1 << PART_SHEET | 1 << PART_NETWORK_B, SEALS_A = 1 << PART_SHEET | 1 << PART_NETWORK_A };

static const int FILLS[] = {FILL_LATTICE, SEALS_B, SEALS_A, FILL_SOLID};
static const Block BOX = {.clip = CLIP_BOX, .size = {{10, 12, 14}}};

static ZoneComplexes make(const Block *block, const Skin *skin) {
    ZoneComplexes solids = {0};
    Error error = {0};
    LIST_PUSH(solids, (ZoneComplex){0});
    if (!primitive_make(block, skin, 0.1, solids.at, &error) || !shape_check(&solids, &error))
        fail_msg("%s", error.message);
    return solids;
}

/* A layer under a side, and what the shape without it keeps of one coordinate. */
typedef struct {
    const char *side;
    int axis, end;
} Layer;

/* The volume in which no more than the parts of `allowed` are solid: the shape less all other layers. */
static double volume_within(const Block *block, const Layer *layers, const int *fills, int count,
                            int allowed) {
    double range[3][2] = {{0, block->size.x}, {0, block->size.y}, {0, block->size.z}};
    if (block->clip != CLIP_BOX) {
        range[0][0] = block->bore / 2;
        range[0][1] = 5;
    }
    for (int k = 0; k < count; k++)
        if (fills[k] & ~allowed)
            range[layers[k].axis][layers[k].end] += layers[k].end ? -0.75 : 0.75;
    double low = range[0][0], high = range[0][1], height = range[2][1] - range[2][0];
    return block->clip == CLIP_BOX      ? (high - low) * (range[1][1] - range[1][0]) * height
           : block->clip == CLIP_SPHERE ? 4 * PI / 3 * pow(high, 3)
                                        : PI * (high * high - low * low) * height;
}

static void check_volumes(const Block *block, const Layer *layers, const int *fills, int count,
                          const Skin *skin) {
    ZoneComplexes solids = make(block, skin);
    const ZoneComplex *solid = solids.at;
    double *volumes = NEW(double, solid->fills.count), *areas = NEW(double, solid->faces.count);
    zone_complex_measure(solid, volumes, areas);
    for (int k = 0; k < COUNT_OF(FILLS); k++) {
        double sum = 0;
        for (size_t zone = 1; zone < solid->fills.count; zone++)
            sum += solid->fills.at[zone] & ~FILLS[k] ? 0 : volumes[zone];
        assert_close(sum, volume_within(block, layers, fills, count, FILLS[k]), 1e-7);
    }
    for (size_t f = 0; f < solid->faces.count; f++) {
        const ZoneFace *face = &solid->faces.at[f];
        assert_true(areas[f] > 0.5);
        if (face->zones[IN_FRONT]) {
            assert_int_not_equal(solid->fills.at[face->zones[BEHIND]],
                                 solid->fills.at[face->zones[IN_FRONT]]);
            assert_int_equal(face->label.number, 0);
        } else {
            assert_string_equal(face->label.name, layers[face->label.number - 1].side);
        }
    }
    free(volumes);
    free(areas);
    zone_complexes_free(&solids);
}

static void try_every_skin(const Block *block, const Layer *layers, int count) {
    for (int choice = 0; choice < 1 << 2 * count; choice++) {
        char lists[OPENING_COUNT][40] = {""};
        int fills[6];
        Skin skin = {.thickness = 0.75};
        for (int k = 0; k < count; k++) {
            int opening = choice >> 2 * k & 3;
            fills[k] = FILLS[opening];
            if (opening == OPENING_COUNT)
                continue;
            size_t length = strlen(lists[opening]);
            (void)snprintf(lists[opening] + length, sizeof lists[0] - length, "%s,", layers[k].side);
            skin.sides[opening] = lists[opening];
        }
        check_volumes(block, layers, fills, count, &skin);
    }
}

static void every_skin_has_its_volumes(void **state) {
    (void)state;
    static const Layer FLAT[] = {{"x-", 0, 0}, {"x+", 0, 1}, {"y-", 1, 0},
                                 {"y+", 1, 1}, {"z-", 2, 0}, {"z+", 2, 1}};
    static const Layer ROUND[] = {{"side", 0, 1}, {"z-", 2, 0}, {"z+", 2, 1}, {"bore", 0, 0}};
    try_every_skin(&BOX, FLAT, 6);
    try_every_skin(&(Block){.clip = CLIP_CYLINDER, .size = BOX.size}, ROUND, 3);
    try_every_skin(&(Block){.clip = CLIP_CYLINDER, .size = BOX.size, .bore = 3}, ROUND, 4);
    try_every_skin(&(Block){.clip = CLIP_SPHERE, .size = BOX.size}, ROUND, 1);
}

static void a_closed_skin_is_two_boxes(void **state) {
    (void)state;
    ZoneComplexes solids = make(&BOX, &(Skin){.thickness = 1});
    assert_int_equal(solids.at->faces.count, 12);
    assert_int_equal(solids.at->edges.count, 24);
    assert_int_equal(solids.at->vertices.count, 16);
    zone_complexes_free(&solids);
}

static void pieces_of_a_side_share_a_group(void **state) {
    (void)state;
    ZoneComplexes solids = make(&BOX, &(Skin){1, {NULL, "x", "y"}});
    for (size_t f = 0; f < solids.at->faces.count; f++)
        for (size_t g = 0; g < f; g++) {
            const ZoneFace *a = &solids.at->faces.at[f], *b = &solids.at->faces.at[g];
            if (a->label.number)
                assert_int_equal(a->group == b->group, a->label.number == b->label.number);
        }
    zone_complexes_free(&solids);
}

static void sides_are_names_or_numbers(void **state) {
    (void)state;
    SkinFace faces[] = {{1, "x-", 0}, {2, "x+", 0}, {3, "z+", 0}, {4, NULL, 0}, {5, "bore", 0}, {6, "z+", 0}};
    assert_true(skin_resolve(&(Skin){1, {" Z+ ", "X, 4", "4;Bore"}}, faces, 6, &(Error){0}));
    const int expected[] = {SEALS_B, SEALS_B, FILL_LATTICE, FILL_LATTICE, SEALS_A, FILL_LATTICE};
    for (int k = 0; k < 6; k++)
        assert_int_equal(faces[k].fill, expected[k]);
    static const char *const WRONG[][2] = {{"y", "no side 'y'; name x-, x+, z+, bore, or a face from 1 to 6"},
                                           {"7", "no face '7'"},
                                           {"0", "not a side"},
                                           {"99999999999999", "not a side"},
                                           {"sides", "did you mean side?"},
                                           {"+x", "did you mean x+?"},
                                           {" ,", "names no side"}};
    for (int k = 0; k < COUNT_OF(WRONG); k++) {
        Error error = {0};
        assert_false(skin_resolve(&(Skin){1, {WRONG[k][0]}}, faces, 6, &error));
        assert_non_null(strstr(error.message, WRONG[k][1]));
    }
    assert_string_equal(skin_plane_side(vec3(0, -1, 1e-7)), "y-");
    assert_null(skin_plane_side(vec_unit(vec3(0, -1, 1e-3))));
}

static void assert_box(const ZoneComplexes *solids, Vec3 low, Vec3 high) {
    Box box = shape_box(solids);
    assert_close(vec_distance(box.low, low), 0, 1e-7);
    assert_close(vec_distance(box.high, high), 0, 1e-7);
}

static void boxes_of_round_shapes_are_tight(void **state) {
    (void)state;
    for (int clip = CLIP_CYLINDER; clip <= CLIP_SPHERE; clip++) {
        ZoneComplexes solids = make(&(Block){.clip = clip, .size = BOX.size}, &(Skin){0});
        assert_box(&solids, vec3(0, 1, clip == CLIP_SPHERE ? 2 : 0),
                   vec3(10, 11, clip == CLIP_SPHERE ? 12 : 14));
        zone_complexes_free(&solids);
    }
}

/* The box with a biquadratic dome as its top, whose middle control point is raised by 4, and its summit by 1.
 */
static ZoneComplexes make_dome(void) {
    ZoneComplexes solids = make(&BOX, &(Skin){0});
    ZoneComplex *solid = solids.at;
    ZoneFace *top = &solid->faces.at[5];
    assert_string_equal(top->label.name, "z+");
    top->surface =
        (FaceSurface){.spline = surface_make(basis_make(2, 1, NULL, 1), basis_make(2, 1, NULL, 1))};
    for (size_t i = 0; i < 3; i++)
        for (size_t j = 0; j < 3; j++)
            vec_store(top->surface.spline.points + 3 * (3 * i + j),
                      vec3(5 * (double)i, 6 * (double)j, i == 1 && j == 1 ? 18 : 14));
    for (size_t k = 0; k < top->coedges.count; k++) {
        const int *ends = solid->edges.at[top->coedges.at[k].edge].ends;
        Vec3 a = solid->vertices.at[ends[0]], b = solid->vertices.at[ends[1]];
        top->coedges.at[k].pcurve =
            curve_segment(2, (double[]){a.x / 10, a.y / 12}, (double[]){b.x / 10, b.y / 12});
    }
    return solids;
}

static void a_spline_face_survives_the_stream(void **state) {
    (void)state;
    for (int csv = 0; csv < 2; csv++) {
        ZoneComplexes solids = make_dome(), copy = {0};
        Error error = {0};
        solids.at->faces.at[5].label.colour = 0x123456;
        int file = scratch_file(&error);
        StreamWriter *writer = stream_create_on(output_adopt(dup(file), "copy"), csv, NULL);
        assert_true(stream_finish(writer,
                                  stream_begin(writer, &(Header){.stage = STAGE_SHAPE}, &error) &&
                                      shape_write(writer, &solids, &error),
                                  &error));
        assert_int_equal(lseek(file, 0, SEEK_SET), 0);
        StreamReader *reader = stream_open(input_adopt(file, "copy"), STAGE_BIT(STAGE_SHAPE), &error);
        if (!reader || !shape_read(reader, &copy, &error)) {
            fail_msg("%s", error.message);
            return;
        }
        stream_close(reader);
        double volumes[2], areas[6];
        zone_complex_measure(copy.at, volumes, areas);
        assert_close(volumes[1], 10 * 12 * (14 + 4.0 / 9), 1e-9);
        assert_box(&copy, vec3(0, 0, 0), vec3(10, 12, 15));
        assert_int_equal(copy.at->faces.at[5].label.colour, 0x123456);
        zone_complexes_free(&solids);
        zone_complexes_free(&copy);
    }
}

static void reverse_loop(ZoneFace *face) {
    ZoneCoedge old[4];
    memcpy(old, face->coedges.at, sizeof old);
    for (int k = 0; k < 4; k++)
        face->coedges.at[k] = (ZoneCoedge){old[3 - k].edge, !old[3 - k].forward, old[3 - k].pcurve};
}

/* Returns what the message must say, or NULL past the last fault. */
static const char *spoil(ZoneComplex *solid, int fault) {
    ZoneFace *face = &solid->faces.at[1], *dome = &solid->faces.at[5];
    switch (fault) {
    case 0:
        solid->edges.at[3].ends[1] = 8;
        return "vertex that is not there";
    case 1:
        solid->vertices.at[2].x += 1e-4;
        return "does not end at its vertex";
    case 2:
        face->coedges.at[1].edge = -1;
        return "edge that is not there";
    case 3:
        face->coedges.at[1].forward ^= true;
        return "does not close";
    case 4:
        face->loop_sizes.at[0] = 5;
        return "more than it uses";
    case 5:
        curve_free(&dome->coedges.at[0].pcurve);
        return "must have pcurves";
    case 6:
        curve_reverse(&dome->coedges.at[0].pcurve);
        return "farther from an edge";
    case 7:
        face->surface.frame.origin.x += 1e-3;
        return "farther from an edge";
    case 8:
        face->zones[IN_FRONT] = 2;
        return "zone that is not there";
    case 9:
        face->group = 0;
        return "first face of its group";
    case 10:
        reverse_loop(face);
        return "once each way";
    case 11:
        face->same_sense = false;
        return "to the right of its loops";
    case 12:
        for (size_t f = 0; f < solid->faces.count; f++) {
            reverse_loop(&solid->faces.at[f]);
            solid->faces.at[f].same_sense = false;
        }
        return "inside out";
    case 13:
        solid->fills.at[1] = 8;
        return "unknown fill";
    case 14:
        LIST_PUSH(solid->fills, FILL_SOLID);
        return "has no face";
    case 15:
        (void)zone_add_line(solid, 0, 7);
        return "once each way";
    default:
        return NULL;
    }
}

static void every_fault_is_named(void **state) {
    (void)state;
    const char *expected = "";
    for (int fault = 0; expected; fault++) {
        ZoneComplexes solids = make_dome();
        Error error = {0};
        expected = spoil(solids.at, fault);
        if ((shape_check(&solids, &error) && shape_check_senses(&solids, &error)) != !expected ||
            (expected && !strstr(error.message, expected)))
            fail_msg("fault %d: '%s'", fault, error.message);
        zone_complexes_free(&solids);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_skin_has_its_volumes),
        cmocka_unit_test(a_closed_skin_is_two_boxes),
        cmocka_unit_test(pieces_of_a_side_share_a_group),
        cmocka_unit_test(sides_are_names_or_numbers),
        cmocka_unit_test(boxes_of_round_shapes_are_tight),
        cmocka_unit_test(a_spline_face_survives_the_stream),
        cmocka_unit_test(every_fault_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
