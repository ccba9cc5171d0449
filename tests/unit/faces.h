/* Faces put together by hand, for the tests of measures and meshes. */
#ifndef TESTS_UNIT_FACES_H
#define TESTS_UNIT_FACES_H

#include "brep/face.h"
#include "spline/approximate.h"
#include "spline/interpolate.h"

enum { TEST_USES = 512 };

/* Starts zeroed but for its support. */
typedef struct {
    FaceSurface surface;
    Face face;
    Coedge coedges[TEST_USES];
    Edge edges[TEST_USES];
    EdgeCurve paths[TEST_USES];
    Curve pcurves[TEST_USES];
    int loop_sizes[TEST_USES];
} TestFace;

/* In (u, v): from (at[0], at[1]) to (at[2], at[3]), or with a radius, round the first point between the
 * angles at[2] and at[3]. */
typedef struct {
    double at[4], radius;
    const FaceSurface *surface;
} PendingCoedge;

static inline void stroke_parameters(void *context, double t, double *uv) {
    const PendingCoedge *stroke = context;
    const double *at = stroke->at;
    double angle = at[2] + t * (at[3] - at[2]);
    uv[0] = at[0] + (stroke->radius > 0 ? stroke->radius * cos(angle) : t * (at[2] - at[0]));
    uv[1] = at[1] + (stroke->radius > 0 ? stroke->radius * sin(angle) : t * (at[3] - at[1]));
}

static inline void stroke_point(void *context, double t, double *point) {
    double uv[2];
    stroke_parameters(context, t, uv);
    vec_store(point, face_surface_evaluate(((const PendingCoedge *)context)->surface, uv[0], uv[1], 0).p);
}

/* Adds a loop, whose edges are followed forward. */
static inline void add_loop(TestFace *test, PendingCoedge *strokes, int count) {
    Face *face = &test->face;
    for (int k = 0, first = face->coedge_count; k < count; k++) {
        int i = face->coedge_count++;
        strokes[k].surface = &test->surface;
        (void)curve_approximate(stroke_parameters, &strokes[k], 2, 1e-10, &test->pcurves[i]);
        (void)curve_approximate(stroke_point, &strokes[k], 3, 1e-9, &test->paths[i].spline);
        test->edges[i] = (Edge){.id = i,
                                .start = i,
                                .end = first + (k + 1) % count,
                                .face_count = 1,
                                .curve = &test->paths[i],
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
    PendingCoedge sides[] = {{.at = {u0, v0, u1, v0}},
                             {.at = {u1, v0, u1, v1}},
                             {.at = {u1, v1, u0, v1}},
                             {.at = {u0, v1, u0, v0}}};
    add_loop(test, sides, 4);
}

static inline void add_hole(TestFace *test, double u, double v, double radius) {
    PendingCoedge halves[] = {{.at = {u, v, 0.3, 0.3 - PI}, .radius = radius},
                              {.at = {u, v, 0.3 - PI, 0.3 - 2 * PI}, .radius = radius}};
    add_loop(test, halves, 2);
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
        edge_curve_free(&test->paths[i]);
    }
    face_surface_free(&test->surface);
    free(test);
}

#endif
