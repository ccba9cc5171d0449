#include "cut/cover.h"

#include "base/polygon.h"
#include "spline/curvature.h"

#define MOST_TURN 0.5 /* radians, of a normal or a tangent over a piece */
#define SAFETY 1.5    /* on derivatives that are known only at samples */
enum { SAMPLES = 5, MOST_SPANS = 2, DEEPEST = 14, POLYGON_FINENESS = 4, PAIRS_PER_RADIAN = 6 };

/* A cone's own parameters have no value at its apex, so it is unrolled. */
void face_chart(const FaceSurface *surface, Vec3 p, double xy[2]) {
    if (surface->type != SURFACE_SPLINE)
        face_surface_parameters(surface, p, xy);
    if (surface->type == SURFACE_CONE)
        cone_unroll(surface, xy, xy);
}

void coedge_outline(const ZoneComplex *solid, const ZoneFace *face, const ZoneCoedge *coedge,
                    const double t[2], int fineness, RealList *points) {
    const EdgeCurve *curve = &solid->edges.at[coedge->edge].curve;
    const Basis *basis = coedge->pcurve.points ? &coedge->pcurve.basis : &curve->spline.basis;
    bool is_arc = !coedge->pcurve.points && curve->type == CURVE_ARC, is_line = !is_arc && basis->count == 2;
    double pairs = is_arc ? PAIRS_PER_RADIAN * curve->sweep : 2.0 * basis->count;
    int count = is_line ? 2 : 2 * fineness * (1 + (int)(pairs * fabs(t[1] - t[0])));
    /* At a pole the next pcurve starts elsewhere, so a pcurve's end is added too. */
    for (int k = 0; k < count + (coedge->pcurve.points ? 2 : 0); k++) {
        double at = t[0] + (t[1] - t[0]) * fmin(k, count) / count, xy[2] = {0};
        if (coedge->pcurve.points)
            curve_evaluate(&coedge->pcurve, at, 0, xy);
        else
            face_chart(&face->surface, edge_curve_point(curve, at, NULL), xy);
        LIST_PUSH(*points, xy[0]);
        LIST_PUSH(*points, xy[1]);
    }
}

static void add_polygons(Cover *cover, const ZoneFace *face) {
    const ZoneCoedge *coedge = face->coedges.at;
    for (size_t loop = 0; loop < face->loop_sizes.count; loop++) {
        for (int k = 0; k < face->loop_sizes.at[loop]; k++, coedge++)
            coedge_outline(cover->solid, face, coedge, (double[]){!coedge->forward, coedge->forward},
                           POLYGON_FINENESS, &cover->corners);
        LIST_PUSH(cover->loop_starts, (int)cover->corners.count);
    }
    LIST_PUSH(cover->first_loops, (int)cover->loop_starts.count - 1);
}

bool cover_holds(const Cover *cover, int face, Vec3 p, const double uv[2]) {
    double xy[2] = {uv[0], uv[1]};
    face_chart(&cover->solid->faces.at[face].surface, p, xy);
    bool inside = false;
    for (int loop = cover->first_loops.at[face]; loop < cover->first_loops.at[face + 1]; loop++) {
        const int *start = &cover->loop_starts.at[loop];
        polygon_toggle(cover->corners.at + start[0], (size_t)(start[1] - start[0]) / 2, xy[0], &xy[1], 1,
                       &inside);
    }
    return inside;
}

static void add_edge_pieces(Cover *cover, int edge, double from, double to, double cell, int depth) {
    EdgePiece piece = {box_empty(), edge, {from, to}, 0, 0};
    Vec3 tangent = {0}, before = {0};
    double step = (to - from) / (SAMPLES - 1);
    for (int k = 0; k < SAMPLES; k++, before = tangent) {
        /* The last sample stays short of a knot, after which the curve may have a corner. */
        double t = from + step * (k + 1 < SAMPLES ? k : k - 1e-9);
        box_add(&piece.box, edge_curve_point(&cover->solid->edges.at[edge].curve, t, &tangent));
        piece.speed = fmax(piece.speed, vec_norm(tangent));
        piece.acceleration = fmax(piece.acceleration, k ? 2 * vec_distance(tangent, before) / step : 0);
    }
    if (depth < DEEPEST && (piece.speed * (to - from) > cell ||
                            piece.acceleration * (to - from) > 2 * MOST_TURN * piece.speed)) {
        add_edge_pieces(cover, edge, from, (from + to) / 2, cell, depth + 1);
        add_edge_pieces(cover, edge, (from + to) / 2, to, cell, depth + 1);
        return;
    }
    piece.speed += piece.acceleration * step / 2;
    box_pad(&piece.box, piece.acceleration * step * step / 8 + 1e-6 * cell);
    LIST_PUSH(cover->edge_pieces, piece);
}

static void cover_edge(Cover *cover, int edge, double cell) {
    const EdgeCurve *curve = &cover->solid->edges.at[edge].curve;
    const Basis *basis = &curve->spline.basis;
    if (curve->type == CURVE_ARC)
        add_edge_pieces(cover, edge, 0, 1, cell, 0);
    for (int k = basis->degree; curve->type == CURVE_SPLINE && k < basis->count; k++)
        if (basis->knots[k] < basis->knots[k + 1])
            add_edge_pieces(cover, edge, basis->knots[k], basis->knots[k + 1], cell, 0);
}

static int spans_within(const FaceSurface *surface, int direction, double low, double high) {
    const Basis *basis = direction ? &surface->spline.v : &surface->spline.u;
    int count = 1;
    for (int k = basis->degree + 1; surface->type == SURFACE_SPLINE && k < basis->count; k++)
        count += basis->knots[k] > basis->knots[k - 1] && basis->knots[k] > low && basis->knots[k] < high;
    return count;
}

/* Samples lie in the middles of a grid of rectangles, which keeps them off a pole or an apex. Each stands for
 * its rectangle, by its derivatives. Sets how far the normal turns along u and v. */
static FacePiece measure_piece(const FaceSurface *surface, const double low[2], const double high[2],
                               double turns[2]) {
    FacePiece piece = {box_empty(), .uv = {(low[0] + high[0]) / 2, (low[1] + high[1]) / 2}};
    double du = (high[0] - low[0]) / SAMPLES, dv = (high[1] - low[1]) / SAMPLES;
    turns[0] = turns[1] = 0;
    for (int i = 0; i < SAMPLES; i++)
        for (int j = 0; j < SAMPLES; j++) {
            Jet jet = face_surface_evaluate(surface, low[0] + (i + 0.5) * du, low[1] + (j + 0.5) * dv, 2);
            ShapeOperator shape = jet_shape_operator(&jet, true);
            piece.curvature = fmax(piece.curvature, SAFETY * greatest_curvature(&shape));
            turns[0] = fmax(turns[0], SAMPLES * du * vec_norm(shape_operator_apply(&shape, jet.u)));
            turns[1] = fmax(turns[1], SAMPLES * dv * vec_norm(shape_operator_apply(&shape, jet.v)));
            double bulge =
                SAFETY *
                (vec_norm(jet.uu) * du * du + 2 * vec_norm(jet.uv) * du * dv + vec_norm(jet.vv) * dv * dv) /
                8;
            Vec3 reach;
            for (int k = 0; k < 3; k++)
                reach.at[k] = (fabs(jet.u.at[k]) * du + fabs(jet.v.at[k]) * dv) / 2 + bulge;
            box_add(&piece.box, vec_sub(jet.p, reach));
            box_add(&piece.box, vec_add(jet.p, reach));
        }
    return piece;
}

static void add_face_pieces(Cover *cover, int face, const double low[2], const double high[2], int depth) {
    const FaceSurface *surface = &cover->solid->faces.at[face].surface;
    double excess[2];
    FacePiece piece = measure_piece(surface, low, high, excess);
    for (int d = 0; d < 2; d++)
        excess[d] =
            fmax(excess[d] / MOST_TURN, (double)spans_within(surface, d, low[d], high[d]) / MOST_SPANS);
    int d = excess[1] > excess[0];
    if (excess[d] > 1 && depth < DEEPEST) {
        add_face_pieces(cover, face, low, (double[]){d ? high[0] : piece.uv[0], d ? piece.uv[1] : high[1]},
                        depth + 1);
        add_face_pieces(cover, face, (double[]){d ? low[0] : piece.uv[0], d ? piece.uv[1] : low[1]}, high,
                        depth + 1);
        return;
    }
    piece.face = face;
    LIST_PUSH(cover->face_pieces, piece);
}

/* A plane face is one piece, in the box of its edges. Others are covered over the parameters that their edges
 * span. */
static void cover_face(Cover *cover, int index, const int *first_pieces) {
    const ZoneFace *face = &cover->solid->faces.at[index];
    Box box = box_empty(), range = box_empty();
    for (const ZoneCoedge *coedge = face->coedges.at; coedge < face->coedges.at + face->coedges.count;
         coedge++)
        for (int k = first_pieces[coedge->edge]; k < first_pieces[coedge->edge + 1]; k++) {
            const EdgePiece *piece = &cover->edge_pieces.at[k];
            box_merge(&box, &piece->box);
            for (int n = 0; n < SAMPLES && face->surface.type != SURFACE_PLANE; n++) {
                double t = piece->t[0] + (piece->t[1] - piece->t[0]) * (n + 1e-6) / (SAMPLES - 1 + 2e-6);
                Vec3 uv = {0};
                zone_coedge_parameters(cover->solid, face, coedge, t, uv.at);
                box_add(&range, uv);
            }
        }
    if (face->surface.type == SURFACE_PLANE) {
        LIST_PUSH(cover->face_pieces, (FacePiece){box, index, {0, 0}, 0});
        return;
    }
    Vec3 size = box_size(&range), low = vec_step(range.low, -0.01, size),
         high = vec_step(range.high, 0.01, size);
    for (int d = 0; d < 2 && face->surface.type == SURFACE_SPLINE; d++)
        low.at[d] = fmax(low.at[d], 0), high.at[d] = fmin(high.at[d], 1);
    add_face_pieces(cover, index, low.at, high.at, 0);
}

Cover cover_make(const ZoneComplex *solid, double cell) {
    Cover cover = {solid, .first_loops = {0}};
    int *first_pieces = NEW(int, solid->edges.count + 1);
    for (int edge = 0; edge < (int)solid->edges.count; edge++) {
        cover_edge(&cover, edge, cell);
        first_pieces[edge + 1] = (int)cover.edge_pieces.count;
    }
    LIST_PUSH(cover.loop_starts, 0);
    LIST_PUSH(cover.first_loops, 0);
    cover.box = box_empty();
    for (int face = 0; face < (int)solid->faces.count; face++) {
        add_polygons(&cover, &solid->faces.at[face]);
        cover_face(&cover, face, first_pieces);
    }
    free(first_pieces);
    for (FacePiece *piece = cover.face_pieces.at; piece < cover.face_pieces.at + cover.face_pieces.count;
         piece++) {
        box_pad(&piece->box, 2 * solid->gap + 1e-6 * cell);
        box_merge(&cover.box, &piece->box);
    }
    cover.faces =
        box_tree_make((const Box *)cover.face_pieces.at, sizeof(FacePiece), cover.face_pieces.count);
    cover.edges =
        box_tree_make((const Box *)cover.edge_pieces.at, sizeof(EdgePiece), cover.edge_pieces.count);
    return cover;
}

void cover_free(Cover *cover) {
    LIST_FREE(cover->face_pieces);
    LIST_FREE(cover->edge_pieces);
    box_tree_free(&cover->faces);
    box_tree_free(&cover->edges);
    LIST_FREE(cover->corners);
    LIST_FREE(cover->loop_starts);
    LIST_FREE(cover->first_loops);
}
