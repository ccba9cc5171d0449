#include "shape/zones.h"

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
