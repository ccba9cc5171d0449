/* Faces put together by hand, for the tests of measures and meshes. */
#ifndef TESTS_UNIT_FACES_H
#define TESTS_UNIT_FACES_H

#include "brep/face.h"
#include "spline/approximate.h"
#include "spline/interpolate.h"

enum { TEST_COEDGES = 512 };

/* Starts zeroed but for its surface. */
typedef struct {
    FaceSurface surface;
    Face face;
    Coedge coedges[TEST_COEDGES];
    Edge edges[TEST_COEDGES];
    EdgeCurve curves[TEST_COEDGES];
    Curve pcurves[TEST_COEDGES];
    int loop_sizes[TEST_COEDGES];
} TestFace;

/* In (u, v): from (at[0], at[1]) to (at[2], at[3]), or with a radius, round the first point between the
 * angles at[2] and at[3]. */
typedef struct {
    double at[4], radius;
    const FaceSurface *surface;
} TestCoedge;

static inline void test_coedge_uv(void *context, double t, double *uv) {
    const TestCoedge *coedge = context;
    const double *at = coedge->at;
    double angle = at[2] + t * (at[3] - at[2]);
    uv[0] = at[0] + (coedge->radius > 0 ? coedge->radius * cos(angle) : t * (at[2] - at[0]));
    uv[1] = at[1] + (coedge->radius > 0 ? coedge->radius * sin(angle) : t * (at[3] - at[1]));
}

static inline void test_coedge_point(void *context, double t, double *point) {
    double uv[2];
    test_coedge_uv(context, t, uv);
    vec_store(point, face_surface_evaluate(((const TestCoedge *)context)->surface, uv[0], uv[1], 0).p);
}

/* Adds a loop, whose edges are followed forward. */
static inline void add_loop(TestFace *test, TestCoedge *coedges, int count) {
    Face *face = &test->face;
    for (int k = 0, first = face->coedge_count; k < count; k++) {
        int i = face->coedge_count++;
        coedges[k].surface = &test->surface;
        (void)curve_approximate(test_coedge_uv, &coedges[k], 2, 1e-10, &test->pcurves[i]);
        (void)curve_approximate(test_coedge_point, &coedges[k], 3, 1e-9, &test->curves[i].spline);
        test->edges[i] = (Edge){.id = i,
                                .start = i,
                                .end = first + (k + 1) % count,
                                .face_count = 1,
                                .curve = &test->curves[i],
                                .serial = (uint64_t)i + 1};
        test->coedges[i] = (Coedge){&test->edges[i], true, true,
                                    test->surface.type == SURFACE_SPLINE ? &test->pcurves[i] : NULL, 0};
    }
    test->loop_sizes[face->loop_count++] = count;
    face->same_sense = true;
    face->surface = &test->surface;
    face->coedges = test->coedges;
    face->loop_sizes = test->loop_sizes;
}

static inline void add_rectangle(TestFace *test, double u0, double v0, double u1, double v1) {
    TestCoedge sides[] = {{.at = {u0, v0, u1, v0}},
                          {.at = {u1, v0, u1, v1}},
                          {.at = {u1, v1, u0, v1}},
                          {.at = {u0, v1, u0, v0}}};
    add_loop(test, sides, 4);
}

static inline void add_hole(TestFace *test, double u, double v, double radius) {
    TestCoedge halves[] = {{.at = {u, v, 0.3, 0.3 - PI}, .radius = radius},
                           {.at = {u, v, 0.3 - PI, 0.3 - 2 * PI}, .radius = radius}};
    add_loop(test, halves, 2);
}

/* A loop round the rectangle that leaves out one side, as it does where that side is a pole or an apex. */
static inline void add_three_sides(TestFace *test, double u0, double v0, double u1, double v1, int missing) {
    double corners[4][2] = {{u0, v0}, {u1, v0}, {u1, v1}, {u0, v1}};
    TestCoedge sides[3];
    for (int k = 0; k < 3; k++) {
        const double *from = corners[(missing + k + 1) % 4], *to = corners[(missing + k + 2) % 4];
        sides[k] = (TestCoedge){.at = {from[0], from[1], to[0], to[1]}};
    }
    add_loop(test, sides, 3);
}

/* Half of the unit sphere above z = 0, where y > 0, with its pole on this side and its normal outward. */
static inline FaceSurface quarter_ball(int pole, int spans) {
    Surface surface = surface_make(basis_make(9, spans, NULL, 1), basis_make(9, spans, NULL, 1));
    int count = surface.u.count;
    double *sites = NEW(double, count);
    basis_sites(&surface.u, sites);
    for (int i = 0; i < count; i++) {
        double *row = surface.points + 3 * (size_t)i * (size_t)count;
        for (int j = 0; j < count; j++) {
            double u = sites[i], v = sites[j], turns[] = {1 - u, 1 - v, u, v, 1 - u};
            double around = PI * turns[pole], up = PI / 2 * turns[pole + 1];
            vec_store(row + 3 * (size_t)j, vec3(cos(up) * cos(around), cos(up) * sin(around), sin(up)));
        }
        basis_interpolate(&surface.v, sites, 3, row);
    }
    basis_interpolate(&surface.u, sites, 3 * count, surface.points);
    free(sites);
    return (FaceSurface){.type = SURFACE_SPLINE, .spline = surface};
}

/* The spline (u, v, height(u, v)); exact if the height is a polynomial of that degree. */
static inline FaceSurface graph_of(double (*height)(double u, double v), int degree, int spans) {
    Surface surface = surface_make(basis_make(degree, spans, NULL, 1), basis_make(degree, spans, NULL, 1));
    int count = surface.u.count;
    double *sites = NEW(double, count);
    basis_sites(&surface.u, sites);
    for (int i = 0; i < count; i++) {
        double *row = surface.points + 3 * (size_t)i * (size_t)count;
        for (int j = 0; j < count; j++)
            vec_store(row + 3 * (size_t)j, vec3(sites[i], sites[j], height(sites[i], sites[j])));
        basis_interpolate(&surface.v, sites, 3, row);
    }
    basis_interpolate(&surface.u, sites, 3 * count, surface.points);
    free(sites);
    return (FaceSurface){.type = SURFACE_SPLINE, .spline = surface};
}

static inline TestFace *test_face(FaceSurface surface) {
    TestFace *test = NEW(TestFace, 1);
    test->surface = surface;
    return test;
}

static inline void test_face_free(TestFace *test) {
    for (int i = 0; i < test->face.coedge_count; i++) {
        curve_free(&test->pcurves[i]);
        edge_curve_free(&test->curves[i]);
    }
    face_surface_free(&test->surface);
    free(test);
}

#endif
