#include "assemble/draft.h"

#include "clip/contour.h"
#include "clip/patch_cut.h"

static Path ridge_stretch(const Path *ridge, const double t[2]) {
    Path path = *ridge;
    if (ridge->type == PATH_SPLINE) {
        path.spline = curve_piece(&ridge->spline, t[0], t[1]);
        return path;
    }
    path.frame.x = vec_unit(vec_sub(path_point(ridge, t[0], NULL), ridge->frame.origin));
    path.sweep *= t[1] - t[0];
    return path;
}

Path stroke_path(const Draft *draft, const Stroke *stroke) {
    if (stroke->side >= 0)
        return (Path){.spline =
                          side_stretch(&draft->support.spline, stroke->side, stroke->reversed, stroke->t)};
    return stroke->trim ? (Path){.spline = curve_select(stroke->trim, 0, 3)}
                        : ridge_stretch(stroke->ridge, stroke->t);
}

Curve stroke_pcurve(const Stroke *stroke) {
    return stroke->side >= 0 ? side_stretch_parameters(stroke->side, stroke->reversed, stroke->t)
                             : curve_select(stroke->trim, CONTOUR_UV, 2);
}

void draft_flip(Draft *draft) {
    draft->same_sense = !draft->same_sense;
    Stroke *loop = draft->strokes;
    for (int k = 0; k < draft->loop_count; loop += draft->loop_sizes[k++])
        for (Stroke *a = loop, *b = loop + draft->loop_sizes[k] - 1; a <= b; a++, b--) {
            Stroke first = *a, last = *b;
            first.forward = !first.forward;
            last.forward = !last.forward;
            *a = last;
            *b = first;
        }
}
