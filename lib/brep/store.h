/* The geometry slots of a B-rep stream. A slot and every edge that took its curve hold one reference each, so
 * a curve outlives its slot only while an edge needs it. */
#ifndef BREP_STORE_H
#define BREP_STORE_H

#include <stdint.h>

#include "stream/topology.h"

typedef struct {
    uint64_t serial;
    long references;
    bool is_surface;
    union {
        EdgeCurve curve;
        FaceSurface surface;
    };
} Stored;

typedef LIST(Stored *) Slots;

/* Empty when zeroed. */
typedef struct {
    Slots curves, surfaces;
    uint64_t last_serial;
    void *context;
    void (*forget)(void *context, uint64_t serial); /* may be NULL */
} Store;

/* Takes a curve or a surface record. */
bool store_add(Store *store, const Record *record, Error *error);
void store_release(Store *store, Stored *stored);
void store_free(Store *store);

/* NULL if the slot is empty or out of range. */
static inline Stored *store_find(const Slots *slots, int slot) {
    return slot >= 0 && (size_t)slot < slots->count ? slots->at[slot] : NULL;
}

#endif
