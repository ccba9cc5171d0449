#include "brep/store.h"

/* Copies an array to `place` and points it there. Returns the place after it. */
static double *adopt(double *place, double **array, size_t count) {
    *array = memcpy(place, *array, count * sizeof *place);
    return place + count;
}

static Stored *refill(Store *store, Slots *slots, int slot, size_t numbers) {
    while (slots->count <= (size_t)slot)
        LIST_PUSH(*slots, NULL);
    store_release(store, slots->at[slot]);
    Stored *stored = memory_resize(NULL, 1, sizeof *stored + numbers * sizeof(double));
    stored->serial = ++store->last_serial;
    stored->references = 1;
    slots->at[slot] = stored;
    return stored;
}

void store_curve(Store *store, const CurveRecord *record) {
    const Curve *given = &record->curve.spline;
    bool spline = record->curve.type == CURVE_SPLINE;
    size_t knots = spline ? basis_knot_count(&given->basis) : 0;
    size_t reals = spline ? (size_t)given->dimension * (size_t)given->basis.count : 0;
    Stored *stored = refill(store, &store->curves, record->slot, knots + reals);
    stored->curve = record->curve;
    if (spline) {
        Curve *kept = &stored->curve.spline;
        adopt(adopt(stored->numbers, &kept->basis.knots, knots), &kept->points, reals);
    }
}

void store_surface(Store *store, const SurfaceRecord *record) {
    const Surface *given = &record->surface.spline;
    bool spline = record->surface.type == SURFACE_SPLINE;
    size_t u = spline ? basis_knot_count(&given->u) : 0, v = spline ? basis_knot_count(&given->v) : 0;
    size_t reals = spline ? 3 * (size_t)given->u.count * (size_t)given->v.count : 0;
    Stored *stored = refill(store, &store->surfaces, record->slot, u + v + reals);
    stored->surface = record->surface;
    if (spline) {
        Surface *kept = &stored->surface.spline;
        adopt(adopt(adopt(stored->numbers, &kept->u.knots, u), &kept->v.knots, v), &kept->points, reals);
    }
}

void store_release(Store *store, Stored *stored) {
    if (!stored || --stored->references)
        return;
    if (store->forget)
        store->forget(store->context, stored->serial);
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
