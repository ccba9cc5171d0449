#include "shape/zones.h"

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
