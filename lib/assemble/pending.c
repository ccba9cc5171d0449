#include "assemble/pending.h"

#include "clip/contour.h"
#include "clip/patch_cut.h"

static EdgeCurve ridge_stretch(const EdgeCurve *ridge, const double t[2]) {
    EdgeCurve curve = *ridge;
    if (ridge->type == CURVE_SPLINE) {
        curve.spline = curve_piece(&ridge->spline, t[0], t[1]);
        return curve;
    }
    curve.frame.x = vec_unit(vec_sub(edge_curve_point(ridge, t[0], NULL), ridge->frame.origin));
    curve.sweep *= t[1] - t[0];
    return curve;
}

EdgeCurve stroke_path(const PendingFace *draft, const PendingCoedge *stroke) {
    if (stroke->side >= 0)
        return (EdgeCurve){
            .spline = side_stretch(&draft->surface.spline, stroke->side, stroke->reversed, stroke->t)};
    return stroke->trim ? (EdgeCurve){.spline = curve_select(stroke->trim, 0, 3)}
                        : ridge_stretch(stroke->ridge, stroke->t);
}

Curve stroke_pcurve(const PendingCoedge *stroke) {
    return stroke->side >= 0 ? side_stretch_parameters(stroke->side, stroke->reversed, stroke->t)
                             : curve_select(stroke->trim, CONTOUR_UV, 2);
}

void draft_flip(PendingFace *draft) {
    draft->same_sense = !draft->same_sense;
    PendingCoedge *loop = draft->strokes;
    for (int k = 0; k < draft->loop_count; loop += draft->loop_sizes[k++])
        for (PendingCoedge *a = loop, *b = loop + draft->loop_sizes[k] - 1; a <= b; a++, b--) {
            PendingCoedge first = *a, last = *b;
            first.forward = !first.forward;
            last.forward = !last.forward;
            *a = last;
            *b = first;
        }
}
