#include "assemble/pending.h"

#include "clip/contour.h"
#include "clip/patch_cut.h"

static EdgeCurve edge_piece(const EdgeCurve *edge, const double t[2]) {
    EdgeCurve curve = *edge;
    if (edge->type == CURVE_SPLINE) {
        curve.spline = curve_piece(&edge->spline, t[0], t[1]);
        return curve;
    }
    curve.frame.x = vec_unit(vec_sub(edge_curve_point(edge, t[0], NULL), edge->frame.origin));
    curve.sweep *= t[1] - t[0];
    return curve;
}

EdgeCurve coedge_curve(const PendingFace *face, const PendingCoedge *coedge) {
    if (coedge->side >= 0)
        return (EdgeCurve){.spline =
                               side_piece(&face->surface.spline, coedge->side, coedge->reversed, coedge->t)};
    return coedge->trim ? (EdgeCurve){.spline = curve_select(coedge->trim, 0, 3)}
                        : edge_piece(coedge->shape_edge, coedge->t);
}

Curve coedge_pcurve(const PendingCoedge *coedge) {
    if (coedge->pcurve)
        return curve_piece(coedge->pcurve, coedge->t[0], coedge->t[1]);
    return coedge->side >= 0 ? side_pcurve(coedge->side, coedge->reversed, coedge->t)
                             : curve_select(coedge->trim, CONTOUR_UV, 2);
}

void pending_face_flip(PendingFace *face) {
    face->same_sense = !face->same_sense;
    PendingCoedge *loop = face->coedges;
    for (int k = 0; k < face->loop_count; loop += face->loop_sizes[k++])
        for (PendingCoedge *a = loop, *b = loop + face->loop_sizes[k] - 1; a <= b; a++, b--) {
            PendingCoedge first = *a, last = *b;
            first.forward = !first.forward;
            last.forward = !last.forward;
            *a = last;
            *b = first;
        }
}
