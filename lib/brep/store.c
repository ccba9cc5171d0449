#include "brep/store.h"

bool store_add(Store *store, const Record *record, Error *error) {
    CurveRecord curve;
    SurfaceRecord surface;
    bool is_surface = record_is(record, &SURFACE);
    if (!(is_surface ? record_decode(record, &SURFACE, &surface, error)
                     : record_decode(record, &CURVE, &curve, error)))
        return false;
    Slots *slots = is_surface ? &store->surfaces : &store->curves;
    int slot = is_surface ? surface.slot : curve.slot;
    while (slots->count <= (size_t)slot)
        LIST_PUSH(*slots, NULL);
    store_release(store, slots->at[slot]);
    Stored *stored = slots->at[slot] = memory_resize(NULL, 1, sizeof *stored);
    if (is_surface)
        *stored = (Stored){++store->last_serial, 1, true, .surface = face_surface_copy(&surface.surface)};
    else
        *stored = (Stored){++store->last_serial, 1, false, .curve = edge_curve_copy(&curve.curve)};
    return true;
}

void store_release(Store *store, Stored *stored) {
    if (!stored || --stored->references)
        return;
    if (store->forget)
        store->forget(store->context, stored->serial);
    if (stored->is_surface)
        face_surface_free(&stored->surface);
    else
        edge_curve_free(&stored->curve);
    free(stored);
}

void store_free(Store *store) {
    for (size_t i = 0; i < store->curves.count; i++)
        store_release(store, store->curves.at[i]);
    for (size_t i = 0; i < store->surfaces.count; i++)
        store_release(store, store->surfaces.at[i]);
    LIST_FREE(store->curves);
    LIST_FREE(store->surfaces);
}
