/* Results of work on geometry that repeats, under keys made from serials. A full cache starts afresh, so
 * geometry that never repeats costs a fixed amount of memory. */
#ifndef BREP_CACHE_H
#define BREP_CACHE_H

#include "base/blob_map.h"
#include "brep/measure.h"

/* For results of a few numbers each, of which this holds tens of thousands. */
enum { SMALL_CACHE_BYTES = 4 * 1048576 };

/* Empty when zeroed. */
typedef struct {
    BlobMap blob_map;
    size_t bytes;
    size_t limit; /* of the bytes; 0 for the default */
} Cache;

/* A key for the pair. Keys have 63 well-mixed bits, so two that should differ do, but for a chance far below
 * that of a hardware fault. */
uint64_t key_join(uint64_t key, uint64_t value);
uint64_t key_join_reals(uint64_t key, const double *values, size_t count);
/* The same for faces on splines that differ only by their shift. */
uint64_t face_key(const Face *face);

/* NULL if there is none. A block stays valid until the next cache_add. */
void *cache_find(const Cache *cache, uint64_t key);
/* A new block, to be filled in. */
void *cache_add(Cache *cache, uint64_t key, size_t size);
/* The measure of a face, taken once for all faces on splines that differ only by their shift. */
FaceMeasure cached_measure(Cache *cache, const Face *face, FaceMeasure (*measure)(const Face *face));
void cache_free(Cache *cache);

#endif
