#include "warp/outline.h"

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

static void add_use(Outline *outline, const Face *face, const Coedge *coedge, double spacing) {
    const EdgeCurve *curve = coedge->edge->curve;
    Vec3 tangent;
    edge_curve_point(curve, 0.5, &tangent);
    double wanted =
        fmax(vec_norm(tangent) / spacing, curve->type == CURVE_SPLINE ? 2 * curve->spline.basis.count : 0);
    int steps = (int)clamp(wanted, LEAST_STEPS, MOST_STEPS);
    for (int k = 0; k < steps; k++) {
        OutlinePoint point = {.next = (int)outline->points.count + 1};
        coedge_parameters(face, coedge, (double)(coedge->forward ? k : steps - k) / steps, point.at);
        point.on_side = coedge->pcurve && is_on_side(point.at);
        LIST_PUSH(outline->points, point);
    }
}

static void choose_window(Outline *outline, const Face *face, double spacing) {
    const double *first = outline->points.at[0].at;
    Jet jet = face_surface_evaluate(face->surface, first[0], first[1], 1);
    for (int d = 0; d < 2; d++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t k = 0; k < outline->points.count; k++)
            low = fmin(low, outline->points.at[k].at[d]), high = fmax(high, outline->points.at[k].at[d]);
        double least = LEAST_SIZE * spacing / vec_norm(d ? jet.v : jet.u);
        if (face->surface->type != SURFACE_PLANE)
            least = fmin(least, 0.1);
        double margin = fmax(MARGIN * (high - low), (least - (high - low)) / 2);
        if (face->surface->type == SURFACE_PLANE)
            margin = fmin(margin, spacing);
        low -= margin, high += margin;
        if (face->surface->type == SURFACE_SPLINE)
            low = clamp(low, 0, 1 - 1e-6), high = clamp(high, low + 1e-6, 1);
        outline->low[d] = low, outline->width[d] = high - low;
    }
    for (size_t k = 0; k < outline->points.count; k++)
        for (int d = 0; d < 2; d++)
            outline->points.at[k].at[d] = (outline->points.at[k].at[d] - outline->low[d]) / outline->width[d];
}

void outline_make(Outline *outline, const Face *face, double spacing) {
    outline->points.count = 0;
    if (face_is_whole(face)) {
        outline->low[0] = outline->low[1] = 0;
        outline->width[0] = outline->width[1] = 1;
        return;
    }
    const Coedge *coedge = face->coedges;
    for (int loop = 0; loop < face->loop_count; loop++) {
        int start = (int)outline->points.count;
        for (int k = 0; k < face->loop_sizes[loop]; k++)
            add_use(outline, face, coedge++, spacing);
        outline->points.at[outline->points.count - 1].next = start;
    }
    choose_window(outline, face, spacing);
}

/* A sample is inside if an odd number of segments cross its line of constant u below it. The border of the
 * window is tested just inside, since edges may run along it. */
void outline_mask(const Outline *outline, const Collocation *u, const Collocation *v, bool *inside) {
    memset(inside, 0, (size_t)(u->count * v->count) * sizeof *inside);
    for (int i = 0; i < u->count; i++) {
        double line = clamp(u->sites[i], 1e-7, 1 - 1e-7);
        for (size_t k = 0; k < outline->points.count; k++) {
            const double *a = outline->points.at[k].at,
                         *b = outline->points.at[outline->points.at[k].next].at;
            if ((a[0] < line) == (b[0] < line))
                continue;
            double crossing = a[1] + (b[1] - a[1]) * (line - a[0]) / (b[0] - a[0]);
            for (int j = 0; j < v->count; j++)
                inside[i * v->count + j] ^= clamp(v->sites[j], 1e-7, 1 - 1e-7) > crossing;
        }
    }
}
