#include "warp/outline.h"

#include "base/polygon.h"

/* Of the window: covers the bulge of an edge between its points, and leaves room to project onto. */
#define MARGIN 0.03
/* Of the spacing: a sliver keeps a surface of about this size. */
#define LEAST_SIZE 0.5
enum { LEAST_STEPS = 12, MOST_STEPS = 4000 };

bool face_is_whole(const Face *face) {
    if (face->coedge_count != 4 || face->surface->type != SURFACE_SPLINE)
        return false;
    for (int k = 0; k < 4; k++) {
        const Curve *pcurve = face->coedges[k].pcurve;
        if (pcurve->basis.count != 2)
            return false;
        for (int c = 0; c < 4; c++)
            if (pcurve->points[c] != 0 && pcurve->points[c] != 1)
                return false;
    }
    return true;
}

static bool is_on_side(const Coedge *coedge) {
    return coedge->pcurve && pcurve_side(coedge->pcurve) != NO_SIDE;
}

/* Its first point is also the last one of the coedge `before`. */
static void add_coedge(FaceOutline *outline, const Face *face, const Coedge *before, const Coedge *coedge,
                       double spacing) {
    const EdgeCurve *curve = coedge->edge->curve;
    Vec3 tangent;
    edge_curve_point(curve, 0.5, &tangent);
    double wanted =
        fmax(vec_norm(tangent) / spacing, curve->type == CURVE_SPLINE ? 2 * curve->spline.basis.count : 0);
    int steps = (int)clamp(wanted, LEAST_STEPS, MOST_STEPS);
    bool on_side = is_on_side(coedge);
    LIST_RESERVE(outline->points, 2 * (outline->count + (size_t)steps + 1));
    for (int k = 0; k < steps; k++) {
        pole_safe_parameters(face, coedge, (double)(coedge->forward ? k : steps - k) / steps,
                             outline_point(outline, outline->count++));
        LIST_PUSH(outline->on_side, on_side || (k == 0 && is_on_side(before)));
    }
    if (!outline->pole_count)
        return;
    /* The next coedge may start at the other end of a pole. */
    pole_safe_parameters(face, coedge, coedge->forward, outline_point(outline, outline->count++));
    LIST_PUSH(outline->on_side, false);
}

static void choose_window(FaceOutline *outline, const Face *face, double spacing) {
    const double *start = outline_point(outline, outline->pole_count > 0); /* a pole is a first point */
    Jet jet = face_evaluate(face, start[0], start[1]);
    for (int d = 0; d < 2; d++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t k = 0; k < outline->count; k++)
            low = fmin(low, outline_point(outline, k)[d]), high = fmax(high, outline_point(outline, k)[d]);
        double least = LEAST_SIZE * spacing / vec_norm(d ? jet.v : jet.u);
        if (face->surface->type != SURFACE_PLANE)
            least = fmin(least, 0.1);
        double margin = fmax(MARGIN * (high - low), (least - (high - low)) / 2);
        if (face->surface->type == SURFACE_PLANE)
            margin = fmin(margin, spacing);
        low -= margin, high += margin;
        if (face->surface->type == SURFACE_SPLINE)
            low = clamp(low, 0, 1 - 1e-6), high = clamp(high, low + 1e-6, 1);
        if (face->surface->type == SURFACE_CONE && d == 1)
            low = fmax(low, cone_apex(face->surface));
        outline->low[d] = low, outline->width[d] = high - low;
    }
    for (size_t k = 0; k < outline->count; k++)
        outline_reduce(outline, outline_point(outline, k));
}

void outline_make(FaceOutline *outline, const Face *face, double spacing) {
    outline->count = outline->loop_ends.count = outline->on_side.count = 0;
    outline->pole_count = poles_find(face, outline->poles);
    if (face_is_whole(face)) {
        outline->low[0] = outline->low[1] = 0;
        outline->width[0] = outline->width[1] = 1;
        return;
    }
    const Coedge *first = face->coedges;
    for (int loop = 0; loop < face->loop_count; first += face->loop_sizes[loop++]) {
        for (int k = 0, size = face->loop_sizes[loop]; k < size; k++)
            add_coedge(outline, face, first + (k ? k : size) - 1, first + k, spacing);
        LIST_PUSH(outline->loop_ends, (int)outline->count);
    }
    choose_window(outline, face, spacing);
}

void outline_classify(const FaceOutline *outline, double u, const double *vs, int count, bool *inside) {
    memset(inside, !outline->count, (size_t)count * sizeof(bool));
    for (size_t loop = 0, first = 0; loop < outline->loop_ends.count;
         first = (size_t)outline->loop_ends.at[loop++])
        polygon_toggle(outline_point(outline, first), (size_t)outline->loop_ends.at[loop] - first, u, vs,
                       count, inside);
}

void outline_free(FaceOutline *outline) {
    LIST_FREE(outline->points);
    LIST_FREE(outline->loop_ends);
    LIST_FREE(outline->on_side);
}
