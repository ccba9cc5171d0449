#include "warp/subface.h"

static SplitVertices *points_of(const Splits *splits, const Edge *edge) {
    int list = map_get(&splits->list_of_edge, (uint32_t)edge->id);
    return list < 0 ? NULL : &splits->lists.at[list];
}

int splits_add(Splits *splits, const Edge *edge, double t) {
    if (!points_of(splits, edge)) {
        *map_at(&splits->list_of_edge, (uint32_t)edge->id) = (int)splits->lists.count;
        LIST_PUSH(splits->lists, (SplitVertices){0});
    }
    SplitVertices *points = points_of(splits, edge);
    SplitVertex point = {t, -1 - (int)splits->vertices.count};
    LIST_PUSH(splits->vertices, edge_evaluate(edge, t, NULL));
    LIST_PUSH(*points, point);
    for (SplitVertex *at = points->at + points->count - 1; at > points->at && at[-1].t > t; at--)
        at[0] = at[-1], at[-1] = point;
    return point.vertex;
}

int splits_segment_count(const Splits *splits, const Edge *edge) {
    const SplitVertices *points = points_of(splits, edge);
    return points ? (int)points->count + 1 : 1;
}

void splits_segment(const Splits *splits, const Edge *edge, int segment, SplitVertex ends[2]) {
    const SplitVertices *points = points_of(splits, edge);
    ends[0] = points && segment > 0 ? points->at[segment - 1] : (SplitVertex){0, edge->start};
    ends[1] = points && segment < (int)points->count ? points->at[segment] : (SplitVertex){1, edge->end};
}

void splits_free(Splits *splits) {
    for (size_t k = 0; k < splits->edges.count; k++) {
        edge_curve_free(&splits->edges.at[k]->curve);
        curve_free(&splits->edges.at[k]->pcurve);
        free(splits->edges.at[k]);
    }
    for (size_t k = 0; k < splits->lists.count; k++)
        LIST_FREE(splits->lists.at[k]);
    LIST_FREE(splits->vertices);
    LIST_FREE(splits->edges);
    LIST_FREE(splits->lists);
    map_free(&splits->list_of_edge);
}

Coedge parent_coedge(const Splits *splits, const Face *face, const SubCoedge *coedge) {
    if (coedge->parent >= 0)
        return face->coedges[coedge->parent];
    const IsoEdge *iso = splits->edges.at[-1 - coedge->parent];
    return (Coedge){&iso->edge, coedge->forward, .last = !coedge->forward, .pcurve = &iso->pcurve};
}

Subface subface_make(const Face *face) {
    Subface subface = {face->id, .domain.high = {1, 1}};
    for (int k = 0; k < face->coedge_count; k++) {
        const Coedge *parent = &face->coedges[k];
        LIST_PUSH(subface.coedges, (SubCoedge){k, parent->forward,
                                               .ends = {{0, parent->edge->start}, {1, parent->edge->end}}});
    }
    for (int loop = 0; loop < face->loop_count; loop++)
        LIST_PUSH(subface.loop_sizes, face->loop_sizes[loop]);
    return subface;
}

void subface_update(Subface *subface, const Splits *splits, const Face *face) {
    Subface old = *subface;
    *subface = (Subface){old.face, .domain = old.domain};
    const SubCoedge *coedge = old.coedges.at;
    for (size_t loop = 0; loop < old.loop_sizes.count; loop++) {
        size_t first = subface->coedges.count;
        for (const SubCoedge *end = coedge + old.loop_sizes.at[loop]; coedge < end; coedge++) {
            const Edge *edge = parent_coedge(splits, face, coedge).edge;
            for (int k = 0, count = splits_segment_count(splits, edge); k < count; k++) {
                SubCoedge part = *coedge;
                part.segment = coedge->forward ? k : count - 1 - k;
                splits_segment(splits, edge, part.segment, part.ends);
                if (part.ends[0].t >= coedge->ends[0].t && part.ends[1].t <= coedge->ends[1].t)
                    LIST_PUSH(subface->coedges, part);
            }
        }
        LIST_PUSH(subface->loop_sizes, (int)(subface->coedges.count - first));
    }
    subface_free(&old);
}

void subface_free(Subface *subface) {
    LIST_FREE(subface->coedges);
    LIST_FREE(subface->loop_sizes);
}
