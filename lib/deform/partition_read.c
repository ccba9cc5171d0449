/* The new vertices come before all others. The segments of an edge take its place, and new edges come just
 * before the subfaces of their face. */
#include "deform/partition_read.h"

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
    Path path;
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
static Edge make_segment(Splitter *splitter, const Edge *edge, int segment, Path *path) {
    SplitPoint ends[2];
    splits_segment(&splitter->partition->splits, edge, segment, ends);
    *path = *edge->path;
    if (path->type == PATH_SPLINE) {
        path->spline = curve_between(&edge->path->spline, ends);
    } else {
        path->spline = (Curve){0};
        path->frame.x = vec_unit(vec_sub(path_point(edge->path, ends[0].t, NULL), path->frame.origin));
        path->sweep *= ends[1].t - ends[0].t;
    }
    return (Edge){*first_id(splitter, edge) + segment,
                  vertex_id(splitter, ends[0].vertex),
                  vertex_id(splitter, ends[1].vertex),
                  edge->uses,
                  path,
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
static Support support_over(const Support *support, const Domain *domain) {
    Support part = support_copy(support);
    for (int d = 0; d < 2 && part.type == SUPPORT_SPLINE; d++)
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
        Path path;
        Edge segment = make_segment(splitter, edge, k, &path);
        ok = splitter->visitor->edge(splitter->visitor->context, &segment, error);
        path_free(&path);
    }
    return ok;
}

static bool visit_subface(Splitter *splitter, const Face *face, Subface *subface, Error *error) {
    const Splits *splits = &splitter->partition->splits;
    subface_update(subface, splits, face);
    int count = (int)subface->coedges.count;
    Support support = support_over(face->support, &subface->domain);
    Segment *segments = NEW(Segment, count);
    Use *uses = NEW(Use, count);
    for (int k = 0; k < count; k++) {
        const Coedge *coedge = &subface->coedges.at[k];
        Use whole = coedge_use(splits, face, coedge);
        segments[k].edge = make_segment(splitter, whole.edge, coedge->segment, &segments[k].path);
        uses[k] = (Use){&segments[k].edge, whole.forward, .last = whole.last};
        if (support.type == SUPPORT_SPLINE) {
            segments[k].pcurve = pcurve_over(whole.pcurve, coedge->ends, &subface->domain);
            uses[k].pcurve = &segments[k].pcurve;
        }
    }
    Face part = *face;
    part.id = splitter->faces++;
    part.support = &support;
    part.loop_count = (int)subface->loop_sizes.count;
    part.loop_sizes = subface->loop_sizes.at;
    part.use_count = count;
    part.uses = uses;
    bool ok = splitter->visitor->face(splitter->visitor->context, &part, error);
    for (int k = 0; k < count; k++) {
        path_free(&segments[k].path);
        curve_free(&segments[k].pcurve);
    }
    free(segments);
    free(uses);
    support_free(&support);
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
