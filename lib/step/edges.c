#include "step/edges.h"

#include "step/geometry.h"

/* As a share of the side. An importer finds a stretch by projecting its vertices, and may snap one that is
 * near an end of the curve. */
#define SHORTEST_STRETCH 1e-3

void edges_free(EdgeWriter *writer) {
    LIST_FREE(writer->vertices);
    LIST_FREE(writer->refs);
}

void edges_add_vertex(EdgeWriter *writer, const Vertex *vertex) {
    Part21 *file = writer->file;
    Ref point = write_point(file, vertex->point, writer->rounding.vertex);
    part21_end(file, put_ref(PUT(part21_begin(file), "VERTEX_POINT('',"), point));
    LIST_PUSH(writer->vertices, (Written){vertex->point, point});
}

/* The distance from a vertex to the end of the curve, which is not yet shifted. */
static double note_gap(EdgeWriter *writer, const Edge *edge, Vec3 end, int vertex) {
    double gap = vec_distance(vec_add(end, edge->shift), writer->vertices.at[vertex].point);
    if (gap > writer->vertex_gap)
        writer->vertex_gap = gap;
    return gap;
}

static Ref write_row(EdgeWriter *writer, const Basis *basis, const Row *row, int direction) {
    size_t count = row->points.count;
    LIST_RESERVE(writer->refs, count);
    for (size_t k = 0; k < count; k++)
        writer->refs.at[k] = row->points.at[direction > 0 ? k : count - 1 - k].ref;
    return write_spline_curve(writer->file, basis, writer->refs.at);
}

static bool is_stretch(const Face *face, const Edge *edge, int side, double from, double to, double same) {
    Curve whole = surface_side(&face->support->spline, side);
    if (from > to)
        curve_reverse(&whole);
    Curve piece = from < to ? curve_piece(&whole, from, to) : curve_piece(&whole, 1 - from, 1 - to);
    const Curve *given = &edge->path->spline;
    bool equal = basis_equal(&piece.basis, &given->basis);
    for (size_t k = 0; equal && k < (size_t)piece.basis.count; k++)
        equal = vec_distance(vec_add(vec_load(piece.points + 3 * k), face->shift),
                             vec_add(vec_load(given->points + 3 * k), edge->shift)) <= same;
    curve_free(&piece);
    curve_free(&whole);
    return equal;
}

/* 1 or -1 if the edge is a stretch of the side, running with it or against it; else 0. */
static int stretch_direction(EdgeWriter *writer, const Face *face, const Use *use, int side) {
    if (side == NO_SIDE || use->pcurve->basis.count != 2)
        return 0;
    double from = use->pcurve->points[side % 2], to = use->pcurve->points[2 + side % 2];
    double low = from < to ? from : to, high = from < to ? to : from;
    if (high - low < SHORTEST_STRETCH || (low != 0 && low < SHORTEST_STRETCH) ||
        (high != 1 && high > 1 - SHORTEST_STRETCH))
        return 0;
    uint64_t serials[3] = {use->edge->serial, use->pcurve_serial, face->serial};
    uint64_t *remembered = writer->stretches[serials[0] % REMEMBERED_STRETCHES];
    if (memcmp(remembered, serials, sizeof serials) != 0 &&
        !is_stretch(face, use->edge, side, from, to, writer->rounding.same))
        return 0;
    memcpy(remembered, serials, sizeof serials);
    return from < to ? 1 : -1;
}

static Ref write_own_points(EdgeWriter *writer, const Edge *edge, const double gaps[2], double chord) {
    const Curve *curve = &edge->path->spline;
    size_t last = (size_t)curve->basis.count - 1;
    int decimals = rounding_for_curve(&writer->rounding, chord);
    LIST_RESERVE(writer->refs, last + 1);
    for (size_t k = 0; k <= last; k++) {
        bool at_vertex = (k == 0 || k == last) && gaps[k > 0] <= rounding_step(decimals) / 2;
        Vec3 point = vec_add(vec_load(curve->points + 3 * k), edge->shift);
        writer->refs.at[k] = at_vertex ? writer->vertices.at[k ? edge->end : edge->start].ref
                                       : write_point(writer->file, point, decimals);
    }
    return write_spline_curve(writer->file, &curve->basis, writer->refs.at);
}

/* An edge along a side takes the curve of the whole side, whose points are in the file already. Its vertices
 * bound it. */
static Ref write_spline(EdgeWriter *writer, const Face *face, const Use *use, int side, const Row *row,
                        bool *same_sense) {
    const Edge *edge = use->edge;
    const Curve *curve = &edge->path->spline;
    size_t count = (size_t)curve->basis.count;
    double gaps[2] = {note_gap(writer, edge, vec_load(curve->points), edge->start),
                      note_gap(writer, edge, vec_load(curve->points + 3 * (count - 1)), edge->end)};
    const Written *start = &writer->vertices.at[edge->start];
    Vec3 chord = vec_sub(writer->vertices.at[edge->end].point, start->point);
    if (count == 2 && vec_norm(chord) > 0)
        return write_line(writer->file, start->ref, chord);
    int direction = row_match(row, curve->points, count, 3, edge->shift, writer->rounding.same);
    if (direction)
        return write_row(writer, &curve->basis, row, direction);
    direction = stretch_direction(writer, face, use, side);
    if (!direction)
        return write_own_points(writer, edge, gaps, vec_norm(chord));
    const Surface *surface = &face->support->spline;
    *same_sense = direction > 0;
    return write_row(writer, side % 2 ? &surface->v : &surface->u, row, 1);
}

static Ref write_arc(EdgeWriter *writer, const Edge *edge) {
    note_gap(writer, edge, path_point(edge->path, 0, NULL), edge->start);
    note_gap(writer, edge, path_point(edge->path, 1, NULL), edge->end);
    return write_circle(writer->file, edge->path, edge->shift, writer->rounding.vertex);
}

Ref edges_add(EdgeWriter *writer, const Face *face, const Use *use, int side, const Row *row) {
    Part21 *file = writer->file;
    const Edge *edge = use->edge;
    bool same_sense = true;
    Ref curve = edge->path->type == PATH_ARC ? write_arc(writer, edge)
                                             : write_spline(writer, face, use, side, row, &same_sense);
    char *at = PUT(part21_begin(file), "EDGE_CURVE('',");
    at = PUT(put_ref(at, writer->vertices.at[edge->start].ref + 1), ",");
    at = PUT(put_ref(at, writer->vertices.at[edge->end].ref + 1), ",");
    return part21_end(file, put_logical(PUT(put_ref(at, curve), ","), same_sense));
}
