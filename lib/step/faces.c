/* An edge is written with its first face. If it runs along a side of that face's net, it keeps the side's
 * points until its last face: for its own curve, and for the neighbour's net. */
#include "step/faces.h"

#include "base/map.h"
#include "step/geometry.h"
#include "step/net.h"

typedef struct {
    Ref ref; /* 0 until written */
    Row row;
} OpenEdge;

typedef struct {
    int edge; /* in `edges` */
    int side;
} PlacedUse;

enum { REMEMBERED_NETS = 1024 };

struct FaceWriter {
    Part21 *file;
    Rounding rounding;
    LIST(Written) vertices; /* each VERTEX_POINT follows its point */
    LIST(OpenEdge) edges;
    IntList spare_edges;
    Map place_of_edge;
    double vertex_gap;
    int fewest_decimals; /* of any point that an edge depends on */
    struct {
        uint64_t serial;
        NetDecimals decimals;
    } remembered[REMEMBERED_NETS];
    /* Of the current face. */
    NetPoints net;
    LIST(PlacedUse) uses;
    RefList refs, bounds;
};

FaceWriter *faces_open(Part21 *file, const Model *model) {
    FaceWriter *writer = NEW(FaceWriter, 1);
    writer->file = file;
    writer->rounding = rounding_for_model(model);
    writer->net.same = rounding_step(writer->rounding.vertex);
    writer->fewest_decimals = writer->rounding.vertex;
    return writer;
}

void faces_close(FaceWriter *writer) {
    for (size_t k = 0; k < writer->edges.count; k++)
        LIST_FREE(writer->edges.at[k].row.points);
    LIST_FREE(writer->edges);
    LIST_FREE(writer->spare_edges);
    LIST_FREE(writer->vertices);
    LIST_FREE(writer->net.refs);
    LIST_FREE(writer->uses);
    LIST_FREE(writer->refs);
    LIST_FREE(writer->bounds);
    map_free(&writer->place_of_edge);
    free(writer);
}

double faces_vertex_gap(const FaceWriter *writer) {
    return writer->vertex_gap;
}

/* Either side of a gap moves by at most half the diagonal of a step. */
double faces_rounding_gap(const FaceWriter *writer) {
    return sqrt(3) * rounding_step(writer->fewest_decimals);
}

static void note_decimals(FaceWriter *writer, int decimals) {
    if (decimals < writer->fewest_decimals)
        writer->fewest_decimals = decimals;
}

void faces_add_vertex(FaceWriter *writer, const Vertex *vertex) {
    Part21 *file = writer->file;
    Ref point = write_point(file, vertex->point, writer->rounding.vertex);
    part21_end(file, put_ref(file, PUT(part21_begin(file), "VERTEX_POINT('',"), point));
    LIST_PUSH(writer->vertices, (Written){vertex->point, point});
}

static int place_edge(FaceWriter *writer, const Edge *edge) {
    int *place = map_at(&writer->place_of_edge, (uint64_t)edge->id);
    if (*place >= 0)
        return *place;
    if (!writer->spare_edges.count) {
        LIST_PUSH(writer->spare_edges, (int)writer->edges.count);
        LIST_PUSH(writer->edges, (OpenEdge){0});
    }
    *place = writer->spare_edges.at[--writer->spare_edges.count];
    writer->edges.at[*place].ref = 0;
    writer->edges.at[*place].row.points.count = 0;
    return *place;
}

/* Rows within a trimmed net carry its edges too, so they are rounded no further than curves. */
static NetDecimals net_decimals(FaceWriter *writer, const Face *face, bool trimmed) {
    size_t place = face->serial % REMEMBERED_NETS;
    if (writer->remembered[place].serial != face->serial) {
        writer->remembered[place].serial = face->serial;
        writer->remembered[place].decimals = rounding_for_net(&writer->rounding, &face->support->spline);
    }
    NetDecimals decimals = writer->remembered[place].decimals;
    if (trimmed && decimals.inner < writer->rounding.curve)
        decimals.inner = writer->rounding.curve;
    note_decimals(writer, trimmed && decimals.inner < decimals.outer ? decimals.inner : decimals.outer);
    return decimals;
}

static Ref write_net(FaceWriter *writer, const Face *face) {
    NetPoints *net = &writer->net;
    bool trimmed = false;
    for (int k = 0; k < face->use_count; k++)
        trimmed |= writer->uses.at[k].side == NO_SIDE;
    net_start(net, face, net_decimals(writer, face, trimmed));
    for (int k = 0; k < face->use_count; k++) {
        PlacedUse use = writer->uses.at[k];
        if (use.side == NO_SIDE)
            continue;
        net_take_corner(net, use.side, &writer->vertices.at[face->uses[k].edge->start]);
        net_take_corner(net, use.side, &writer->vertices.at[face->uses[k].edge->end]);
        net_take_row(net, use.side, &writer->edges.at[use.edge].row);
    }
    net_write(net, writer->file);
    return write_spline_surface(writer->file, net->surface, net->refs.at);
}

/* The distance from the end of a curve to its vertex. */
static double note_gap(FaceWriter *writer, Vec3 end, const Written *vertex) {
    double gap = vec_distance(end, vertex->point);
    if (gap > writer->vertex_gap)
        writer->vertex_gap = gap;
    return gap;
}

static Ref write_spline(FaceWriter *writer, const Edge *edge, const Row *row) {
    const Curve *curve = &edge->path->spline;
    size_t count = (size_t)curve->basis.count;
    int decimals = writer->rounding.curve;
    const Written *start = &writer->vertices.at[edge->start], *end = &writer->vertices.at[edge->end];
    Vec3 first = vec_add(vec_load(curve->points), edge->shift);
    Vec3 last = vec_add(vec_load(curve->points + 3 * (count - 1)), edge->shift);
    bool starts_there = note_gap(writer, first, start) <= rounding_step(decimals) / 2;
    bool ends_there = note_gap(writer, last, end) <= rounding_step(decimals) / 2;
    Vec3 chord = vec_sub(end->point, start->point);
    if (count == 2 && vec_norm(chord) > 0)
        return write_line(writer->file, start->ref, chord);
    LIST_RESERVE(writer->refs, count);
    Ref *refs = writer->refs.at;
    int direction = row_match(row, curve->points, count, 3, edge->shift, writer->net.same);
    for (size_t k = 0; direction && k < count; k++)
        refs[k] = row->points.at[direction > 0 ? k : count - 1 - k].ref;
    if (!direction) {
        note_decimals(writer, decimals);
        refs[0] = starts_there ? start->ref : write_point(writer->file, first, decimals);
        for (size_t k = 1; k + 1 < count; k++)
            refs[k] =
                write_point(writer->file, vec_add(vec_load(curve->points + 3 * k), edge->shift), decimals);
        refs[count - 1] = ends_there ? end->ref : write_point(writer->file, last, decimals);
    }
    return write_spline_curve(writer->file, &curve->basis, refs);
}

static Ref write_arc(FaceWriter *writer, const Edge *edge) {
    note_gap(writer, vec_add(path_point(edge->path, 0, NULL), edge->shift),
             &writer->vertices.at[edge->start]);
    note_gap(writer, vec_add(path_point(edge->path, 1, NULL), edge->shift), &writer->vertices.at[edge->end]);
    return write_circle(writer->file, edge->path, edge->shift, writer->rounding.vertex);
}

static Ref write_edge(FaceWriter *writer, const Edge *edge, const Row *row) {
    Part21 *file = writer->file;
    Ref curve = edge->path->type == PATH_ARC ? write_arc(writer, edge) : write_spline(writer, edge, row);
    char *at = PUT(part21_begin(file), "EDGE_CURVE('',");
    at = PUT(put_ref(file, at, writer->vertices.at[edge->start].ref + 1), ",");
    at = PUT(put_ref(file, at, writer->vertices.at[edge->end].ref + 1), ",");
    return part21_end(file, PUT(put_ref(file, at, curve), ",.T."));
}

static Ref write_bound(FaceWriter *writer, const Face *face, int first, int count, bool flipped) {
    Part21 *file = writer->file;
    LIST_RESERVE(writer->refs, count);
    for (int k = 0; k < count; k++) {
        char *at = PUT(part21_begin(file), "ORIENTED_EDGE('',*,*,");
        at = PUT(put_ref(file, at, writer->edges.at[writer->uses.at[first + k].edge].ref), ",");
        writer->refs.at[k] = part21_end(file, put_logical(at, face->uses[first + k].forward));
    }
    char *at = PUT(part21_begin(file), "EDGE_LOOP('',");
    Ref loop = part21_end(file, put_refs(file, at, writer->refs.at, (size_t)count));
    at = part21_begin(file);
    at = first ? PUT(at, "FACE_BOUND('',") : PUT(at, "FACE_OUTER_BOUND('',");
    return part21_end(file, put_logical(PUT(put_ref(file, at, loop), ","), !flipped));
}

static Ref write_face(FaceWriter *writer, const Face *face, Ref surface, bool flipped) {
    Part21 *file = writer->file;
    LIST_RESERVE(writer->bounds, face->loop_count);
    for (int loop = 0, first = 0; loop < face->loop_count; first += face->loop_sizes[loop++])
        writer->bounds.at[loop] = write_bound(writer, face, first, face->loop_sizes[loop], flipped);
    char *at = PUT(part21_begin(file), "ADVANCED_FACE('',");
    at = PUT(put_refs(file, at, writer->bounds.at, (size_t)face->loop_count), ",");
    at = PUT(put_ref(file, at, surface), ",");
    return part21_end(file, put_logical(at, face->same_sense != flipped));
}

Ref faces_add(FaceWriter *writer, const Face *face, bool flipped) {
    LIST_RESERVE(writer->uses, face->use_count);
    for (int k = 0; k < face->use_count; k++)
        writer->uses.at[k] = (PlacedUse){place_edge(writer, face->uses[k].edge), use_side(&face->uses[k])};
    Ref surface =
        face->support->type == SUPPORT_SPLINE
            ? write_net(writer, face)
            : write_elementary_surface(writer->file, face->support, face->shift, writer->rounding.vertex);
    for (int k = 0; k < face->use_count; k++) {
        PlacedUse use = writer->uses.at[k];
        OpenEdge *edge = &writer->edges.at[use.edge];
        if (edge->ref)
            continue;
        if (use.side != NO_SIDE)
            net_give_row(&writer->net, use.side, &edge->row);
        edge->ref = write_edge(writer, face->uses[k].edge, &edge->row);
    }
    Ref ref = write_face(writer, face, surface, flipped);
    for (int k = 0; k < face->use_count; k++)
        if (face->uses[k].last) {
            map_remove(&writer->place_of_edge, (uint64_t)face->uses[k].edge->id);
            LIST_PUSH(writer->spare_edges, writer->uses.at[k].edge);
        }
    return ref;
}
