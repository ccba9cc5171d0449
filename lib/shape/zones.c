#include "shape/zones.h"

#include "base/sets.h"

void zone_coedge_parameters(const ZoneComplex *solid, const ZoneFace *face, const ZoneCoedge *coedge,
                            double t, double uv[2]) {
    if (coedge->pcurve.points)
        curve_evaluate(&coedge->pcurve, t, 0, uv);
    else
        face_surface_parameters(&face->surface,
                                edge_curve_point(&solid->edges.at[coedge->edge].curve, t, NULL), uv);
}

int *zone_find_shells(const ZoneComplex *solid, int *count) {
    int edges = (int)solid->edges.count, *parent = sets_make(edges), *shells = NEW(int, edges);
    bool *is_outer = NEW(bool, edges);
    for (const ZoneFace *face = solid->faces.at; face < solid->faces.at + solid->faces.count; face++)
        for (size_t k = 0; zone_face_is_outer(face) && k < face->coedges.count; k++) {
            set_join(parent, face->coedges.at[0].edge, face->coedges.at[k].edge);
            is_outer[face->coedges.at[k].edge] = true;
        }
    *count = 0;
    for (int k = 0; k < edges; k++) {
        shells[k] = is_outer[k] ? set_find(parent, k) : -1;
        *count += shells[k] == k;
    }
    free(is_outer);
    free(parent);
    return shells;
}

int zone_add_line(ZoneComplex *solid, int start, int end) {
    Curve line = curve_segment(3, solid->vertices.at[start].at, solid->vertices.at[end].at);
    LIST_PUSH(solid->edges, (ZoneEdge){{start, end}, {.type = CURVE_SPLINE, .spline = line}});
    return (int)solid->edges.count - 1;
}

bool zone_faces_alike(const ZoneFace *a, const ZoneFace *b) {
    const FaceSurface *s = &a->surface, *t = &b->surface;
    return s->type == t->type && s->type != SURFACE_SPLINE && a->same_sense == b->same_sense &&
           vec_equal(s->frame.origin, t->frame.origin) && vec_equal(s->frame.z, t->frame.z) &&
           vec_equal(s->frame.x, t->frame.x) && s->radius == t->radius && s->minor == t->minor &&
           s->angle == t->angle;
}

void zone_complex_free(ZoneComplex *solid) {
    for (size_t e = 0; e < solid->edges.count; e++)
        edge_curve_free(&solid->edges.at[e].curve);
    for (size_t f = 0; f < solid->faces.count; f++) {
        ZoneFace *face = &solid->faces.at[f];
        for (size_t k = 0; k < face->coedges.count; k++)
            curve_free(&face->coedges.at[k].pcurve);
        face_surface_free(&face->surface);
        free(face->label.name);
        LIST_FREE(face->loop_sizes);
        LIST_FREE(face->coedges);
    }
    LIST_FREE(solid->vertices);
    LIST_FREE(solid->edges);
    LIST_FREE(solid->faces);
    LIST_FREE(solid->fills);
}

void zone_complexes_free(ZoneComplexes *solids) {
    for (size_t k = 0; k < solids->count; k++)
        zone_complex_free(&solids->at[k]);
    LIST_FREE(*solids);
}
