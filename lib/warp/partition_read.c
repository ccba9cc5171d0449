/* The new vertices come before all others. The segments of an edge take its place, and new edges come just
 * before the subfaces of their face. */
#include "warp/partition_read.h"

/* In (u, v): a control point this close to a side of its subface's surface lies on it. */
#define ON_SIDE 1e-10

typedef struct {
    const Partition *partition;
    const BrepVisitor *visitor;
    int edges, faces; /* so far */
    size_t next_edge, next_subface;
    IntList first_ids[2]; /* of the segments: by the place of an old edge, and by the number of a new one */
} Splitter;

/* A segment of an edge in a loop, which owns its curves. */
typedef struct {
    Edge edge;
    EdgeCurve curve;
    Curve pcurve;
} Segment;

static int vertex_id(const Splitter *splitter, int id) {
    return id < 0 ? -1 - id : id + (int)splitter->partition->splits.vertices.count;
}

static int *first_id(Splitter *splitter, const Edge *edge) {
    IntList *ids = &splitter->first_ids[edge->id < 0];
    int index = edge->id < 0 ? -1 - edge->id : edge->place;
    LIST_RESERVE(*ids, index + 1);
    return &ids->at[index];
}

static Curve curve_between(const Curve *curve, const SplitPoint ends[2]) {
    return ends[1].t - ends[0].t == 1 ? curve_copy(curve) : curve_piece(curve, ends[0].t, ends[1].t);
}

/* The caller frees the path. */
static Edge make_segment(Splitter *splitter, const Edge *edge, int segment, EdgeCurve *curve) {
    SplitPoint ends[2];
    splits_segment(&splitter->partition->splits, edge, segment, ends);
    *curve = *edge->curve;
    if (curve->type == CURVE_SPLINE) {
        curve->spline = curve_between(&edge->curve->spline, ends);
    } else {
        curve->spline = (Curve){0};
        curve->frame.x =
            vec_unit(vec_sub(edge_curve_point(edge->curve, ends[0].t, NULL), curve->frame.origin));
        curve->sweep *= ends[1].t - ends[0].t;
    }
    return (Edge){*first_id(splitter, edge) + segment,
                  vertex_id(splitter, ends[0].vertex),
                  vertex_id(splitter, ends[1].vertex),
                  edge->face_count,
                  curve,
                  .shift = edge->shift};
}

/* The part of a surface between two values of one parameter, which is stretched to [0, 1]. */
static Surface surface_strip(const Surface *surface, int direction, double low, double high) {
    const Basis *along = direction ? &surface->v : &surface->u,
                *across = direction ? &surface->u : &surface->v;
    Curve row = curve_make(basis_copy(along), 3);
    Surface strip = {0};
    for (int j = 0; j < across->count; j++) {
        for (int i = 0; i < along->count; i++)
            vec_store(
                row.points + 3 * i,
                vec_load(surface->points + 3 * (direction ? j * along->count + i : i * across->count + j)));
        Curve piece = curve_piece(&row, low, high);
        int count = piece.basis.count;
        if (j == 0)
            strip = surface_make(basis_copy(direction ? across : &piece.basis),
                                 basis_copy(direction ? &piece.basis : across));
        for (int i = 0; i < count; i++)
            vec_store(strip.points + 3 * (direction ? j * count + i : i * across->count + j),
                      vec_load(piece.points + 3 * i));
        curve_free(&piece);
    }
    curve_free(&row);
    return strip;
}

/* A cut becomes a side of the spline surfaces on both sides, so that it is refitted like any other seam. */
static FaceSurface support_over(const FaceSurface *surface, const Domain *domain) {
    FaceSurface part = face_surface_copy(surface);
    for (int d = 0; d < 2 && part.type == SURFACE_SPLINE; d++)
        if (domain->high[d] - domain->low[d] < 1) {
            Surface strip = surface_strip(&part.spline, d, domain->low[d], domain->high[d]);
            surface_free(&part.spline);
            part.spline = strip;
        }
    return part;
}

static Curve pcurve_over(const Curve *pcurve, const SplitPoint ends[2], const Domain *domain) {
    Curve part = curve_between(pcurve, ends);
    for (int k = 0; k < 2 * part.basis.count; k++) {
        double at = (part.points[k] - domain->low[k % 2]) / (domain->high[k % 2] - domain->low[k % 2]);
        part.points[k] = fabs(at) < ON_SIDE ? 0 : fabs(at - 1) < ON_SIDE ? 1 : at;
    }
    return part;
}

static bool split_vertex(void *context, const Vertex *vertex, Error *error) {
    const Splitter *splitter = context;
    const BrepVisitor *visitor = splitter->visitor;
    const Splits *splits = &splitter->partition->splits;
    for (size_t k = 0; vertex->id == 0 && k < splits->vertices.count; k++)
        if (!visitor->vertex(visitor->context, &(Vertex){(int)k, splits->vertices.at[k]}, error))
            return false;
    return visitor->vertex(visitor->context, &(Vertex){vertex_id(splitter, vertex->id), vertex->point},
                           error);
}

static bool split_edge(void *context, const Edge *edge, Error *error) {
    Splitter *splitter = context;
    int count = splits_segment_count(&splitter->partition->splits, edge);
    *first_id(splitter, edge) = splitter->edges;
    splitter->edges += count;
    bool ok = true;
    for (int k = 0; ok && k < count; k++) {
        EdgeCurve curve;
        Edge segment = make_segment(splitter, edge, k, &curve);
        ok = splitter->visitor->edge(splitter->visitor->context, &segment, error);
        edge_curve_free(&curve);
    }
    return ok;
}

static bool visit_subface(Splitter *splitter, const Face *face, Subface *subface, Error *error) {
    const Splits *splits = &splitter->partition->splits;
    subface_update(subface, splits, face);
    int count = (int)subface->coedges.count;
    FaceSurface surface = support_over(face->surface, &subface->domain);
    Segment *segments = NEW(Segment, count);
    Coedge *coedges = NEW(Coedge, count);
    for (int k = 0; k < count; k++) {
        const SubCoedge *coedge = &subface->coedges.at[k];
        Coedge whole = parent_coedge(splits, face, coedge);
        segments[k].edge = make_segment(splitter, whole.edge, coedge->segment, &segments[k].curve);
        coedges[k] = (Coedge){&segments[k].edge, whole.forward, .last = whole.last};
        if (surface.type == SURFACE_SPLINE) {
            segments[k].pcurve = pcurve_over(whole.pcurve, coedge->ends, &subface->domain);
            coedges[k].pcurve = &segments[k].pcurve;
        }
    }
    Face part = *face;
    part.id = splitter->faces++;
    part.surface = &surface;
    part.loop_count = (int)subface->loop_sizes.count;
    part.loop_sizes = subface->loop_sizes.at;
    part.coedge_count = count;
    part.coedges = coedges;
    bool ok = splitter->visitor->face(splitter->visitor->context, &part, error);
    for (int k = 0; k < count; k++) {
        edge_curve_free(&segments[k].curve);
        curve_free(&segments[k].pcurve);
    }
    free(segments);
    free(coedges);
    face_surface_free(&surface);
    return ok;
}

static bool split_face(void *context, const Face *face, Error *error) {
    Splitter *splitter = context;
    const Splits *splits = &splitter->partition->splits;
    const Subfaces *subfaces = &splitter->partition->subfaces;
    size_t first = splitter->next_subface;
    bool ok = true;
    while (ok && splitter->next_edge < splits->edges.count &&
           splits->edges.at[splitter->next_edge]->face == face->id)
        ok = split_edge(splitter, &splits->edges.at[splitter->next_edge++]->edge, error);
    while (ok && splitter->next_subface < subfaces->count &&
           subfaces->at[splitter->next_subface].face == face->id)
        ok = visit_subface(splitter, face, &subfaces->at[splitter->next_subface++], error);
    if (ok && first == splitter->next_subface) {
        Subface whole = subface_make(face);
        ok = visit_subface(splitter, face, &whole, error);
        subface_free(&whole);
    }
    return ok;
}

static bool pass_body(void *context, const Body *body, Error *error) {
    const BrepVisitor *visitor = ((Splitter *)context)->visitor;
    return visitor->body(visitor->context, body, error);
}

static bool pass_shell(void *context, const Shell *shell, Error *error) {
    const BrepVisitor *visitor = ((Splitter *)context)->visitor;
    return visitor->shell(visitor->context, shell, error);
}

static bool pass_other(void *context, const Record *record, Error *error) {
    const BrepVisitor *visitor = ((Splitter *)context)->visitor;
    return visitor->other(visitor->context, record, error);
}

bool partition_read(StreamReader *reader, Partition *partition, const BrepVisitor *visitor, Error *error) {
    Splitter splitter = {partition, .visitor = visitor};
    BrepVisitor splitting = {&splitter,  pass_body,  pass_shell,         split_vertex,
                             split_edge, split_face, .other = pass_other};
    BrepSummary summary;
    bool ok = brep_read(reader, partition->splits.vertices.count ? &splitting : visitor, &summary, error);
    LIST_FREE(splitter.first_ids[0]);
    LIST_FREE(splitter.first_ids[1]);
    return ok;
}
