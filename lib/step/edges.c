#include "step/edges.h"

#include "step/geometry.h"

void edges_free(EdgeWriter *writer) {
    LIST_FREE(writer->vertices);
    LIST_FREE(writer->refs);
    pcurves_free(&writer->pcurves);
}

void edges_add_vertex(EdgeWriter *writer, const Vertex *vertex) {
    Part21 *file = writer->file;
    Ref point = write_point(file, vertex->point, writer->rounding.vertex);
    part21_end(file, put_ref(PUT(part21_begin(file), "VERTEX_POINT('',"), point));
    LIST_PUSH(writer->vertices, (WrittenPoint){vertex->point, point});
}

/* The end of the curve is not yet shifted. */
static void note_gap(EdgeWriter *writer, const Edge *edge, Vec3 end, int vertex) {
    double gap = vec_distance(vec_add(end, edge->shift), writer->vertices.at[vertex].point);
    if (gap > writer->vertex_gap)
        writer->vertex_gap = gap;
}

/* The first and last control points are the vertices. An edge along a whole side shares the others with it.
 */
static Ref write_spline(EdgeWriter *writer, const Edge *edge, const SideRow *row, double chord) {
    const Curve *curve = &edge->curve->spline;
    size_t last = (size_t)curve->basis.count - 1;
    int direction = row_match(row, curve->points, last + 1, 3, edge->shift, writer->rounding.same);
    int decimals = direction ? 0 : rounding_for_curve(&writer->rounding, chord);
    LIST_RESERVE(writer->refs, last + 1);
    Ref *refs = writer->refs.at;
    refs[0] = writer->vertices.at[edge->start].ref;
    refs[last] = writer->vertices.at[edge->end].ref;
    for (size_t k = 1; k < last; k++)
        refs[k] = direction ? row->points.at[direction > 0 ? k : last - k].ref
                            : write_point(writer->file, vec_add(vec_load(curve->points + 3 * k), edge->shift),
                                          decimals);
    return write_spline_curve(writer->file, &curve->basis, 1, refs);
}

void edges_open(EdgeWriter *writer, OpenEdge *open, const Edge *edge) {
    const EdgeCurve *curve = edge->curve;
    const Curve *spline = &curve->spline;
    bool arc = curve->type == CURVE_ARC;
    Vec3 from = arc ? edge_curve_point(curve, 0, NULL) : vec_load(spline->points);
    Vec3 to = arc ? edge_curve_point(curve, 1, NULL)
                  : vec_load(spline->points + 3 * (size_t)(spline->basis.count - 1));
    note_gap(writer, edge, from, edge->start);
    note_gap(writer, edge, to, edge->end);
    const WrittenPoint *start = &writer->vertices.at[edge->start];
    Vec3 chord = vec_sub(writer->vertices.at[edge->end].point, start->point);
    if (arc) {
        open->curve = write_circle(writer->file, curve, edge->shift, writer->rounding.vertex);
        open->range = curve->sweep;
    } else if (spline->basis.count == 2 && vec_norm(chord) > 0 && vec_distance(from, to) > 0) {
        open->curve = write_line(writer->file, start->ref, chord);
        open->range = vec_distance(from, to); /* not the chord, whose last bits differ between translates */
    } else {
        open->curve = write_spline(writer, edge, &open->row, vec_norm(chord));
        open->range = 1;
    }
    open->ref = part21_reserve(writer->file);
}

/* Two pieces of one surface need the pcurve between them only once; readers take two for a seam. */
void edges_add_pcurve(EdgeWriter *writer, OpenEdge *open, const Face *face, const Coedge *coedge, int side,
                      Ref surface) {
    if (!coedge->pcurve)
        return;
    Part21 *file = writer->file;
    Ref representation =
        pcurves_representation(&writer->pcurves, file, face, coedge, side != NO_SIDE, open->range);
    if (open->pcurve_count && open->surface == surface &&
        (open->representation == representation || face->role == ROLE_CAP))
        return;
    open->surface = surface;
    open->representation = representation;
    char *at = PUT(put_ref(PUT(part21_begin(file), "PCURVE('',"), surface), ",");
    open->pcurves[open->pcurve_count++] = part21_end(file, put_ref(at, representation));
}

void edges_close(EdgeWriter *writer, OpenEdge *open, const Edge *edge) {
    Part21 *file = writer->file;
    Ref curve = open->curve;
    if (open->pcurve_count) {
        char *at = PUT(put_ref(PUT(part21_begin(file), "SURFACE_CURVE('',"), curve), ",");
        curve = part21_end(file, PUT(put_refs(file, at, open->pcurves, open->pcurve_count), ",.CURVE_3D."));
    }
    char *at = PUT(part21_begin_reserved(file, open->ref), "EDGE_CURVE('',");
    at = PUT(put_ref(at, writer->vertices.at[edge->start].ref + 1), ",");
    at = PUT(put_ref(at, writer->vertices.at[edge->end].ref + 1), ",");
    part21_end(file, PUT(put_ref(at, curve), ",.T."));
    open->ref = 0;
    open->pcurve_count = open->row.points.count = 0;
}
