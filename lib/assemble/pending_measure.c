/* Sizes and distances of pending faces. */
#include "assemble/pending.h"
#include "base/polygon.h"
#include "base/segment.h"
#include "cut/cover.h"
#include "spline/project.h"

enum { BOX_CHORDS = 8, DISTANCE_CHORDS = 64 }; /* along an edge */
#define CHORD_BULGE 0.1 /* of the diagonal of a face's box: more than its edges leave their chords */

FaceMeasure pending_face_measure(const PendingFace *face) {
    int count = face->coedge_count;
    struct {
        EdgeCurve curve;
        Curve pcurve;
        Edge edge;
    } *made = memory_zeroed((size_t)count, sizeof *made);
    Coedge *coedges = NEW(Coedge, count);
    for (int k = 0; k < count; k++) {
        const PendingCoedge *coedge = &face->coedges[k];
        made[k].curve = coedge_curve(face, coedge);
        made[k].edge = (Edge){.curve = &made[k].curve, .shift = coedge->shift};
        coedges[k] = (Coedge){.edge = &made[k].edge, .forward = coedge->forward};
        if (face->surface.type == SURFACE_SPLINE) {
            made[k].pcurve = coedge_pcurve(coedge);
            coedges[k].pcurve = &made[k].pcurve;
        }
    }
    FaceMeasure measure = face_estimate(&(Face){.role = face->role,
                                                .same_sense = face->same_sense,
                                                .surface = &face->surface,
                                                .shift = face->shift,
                                                .loop_count = face->loop_count,
                                                .coedge_count = count,
                                                .loop_sizes = face->loop_sizes,
                                                .coedges = coedges});
    for (int k = 0; k < count; k++) {
        edge_curve_free(&made[k].curve);
        curve_free(&made[k].pcurve);
    }
    free(made);
    free(coedges);
    return measure;
}

/* Of the elementary surfaces, only spheres and tori leave the hull of their edges. */
Box pending_face_box(const PendingFace *face) {
    if (face->surface.type == SURFACE_SPLINE)
        return surface_box(&face->surface.spline);
    Box box = box_empty();
    for (const PendingCoedge *coedge = face->coedges; coedge < face->coedges + face->loop_sizes[0];
         coedge++) {
        EdgeCurve curve = coedge_curve(face, coedge);
        for (int k = 0; k <= BOX_CHORDS; k++)
            box_add(&box, vec_add(edge_curve_point(&curve, (double)k / BOX_CHORDS, NULL),
                                  vec_sub(coedge->shift, face->shift)));
        edge_curve_free(&curve);
    }
    bool bulges = face->surface.type == SURFACE_SPHERE || face->surface.type == SURFACE_TORUS;
    box_pad(&box, (bulges ? 1 : CHORD_BULGE) * box_diagonal(&box));
    return box;
}

/* The nearer of the edges and of the foot on the surface, if the loops hold that. */
double pending_face_distance(const PendingFace *face, Vec3 p) {
    bool is_spline = face->surface.type == SURFACE_SPLINE, inside = false;
    double xy[2], corners[DISTANCE_CHORDS + 1][2], distance = INFINITY;
    p = vec_sub(p, face->shift);
    Foot foot = is_spline ? surface_nearest(&face->surface.spline, p, xy)
                          : surface_project(&face->surface, p, 0, 0, xy);
    face_chart(&face->surface, foot.point, xy);
    for (const PendingCoedge *coedge = face->coedges; coedge < face->coedges + face->coedge_count; coedge++) {
        EdgeCurve curve = coedge_curve(face, coedge);
        Curve pcurve = is_spline ? coedge_pcurve(coedge) : (Curve){0};
        Vec3 before = {0};
        for (int k = 0; k <= DISTANCE_CHORDS; k++) {
            double t = (double)k / DISTANCE_CHORDS;
            Vec3 point = vec_add(edge_curve_point(&curve, t, NULL), vec_sub(coedge->shift, face->shift));
            if (is_spline)
                curve_evaluate(&pcurve, t, 0, corners[k]);
            face_chart(&face->surface, point, corners[k]);
            distance = fmin(distance, segment_distance(p, k ? before : point, point));
            before = point;
        }
        polyline_toggle(corners[0], DISTANCE_CHORDS + 1, xy[0], &xy[1], 1, &inside);
        edge_curve_free(&curve);
        curve_free(&pcurve);
    }
    return inside ? fmin(distance, vec_distance(p, foot.point)) : distance;
}
