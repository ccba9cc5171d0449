#include "brep/cache.h"

enum {
    CACHE_BYTES = 32 * 1048576, /* room for the distinct faces of any cell */
    ENTRY_BYTES = 64            /* what the index and the allocator add to a block */
};

uint64_t key_join(uint64_t key, uint64_t value) {
    key = key * 0x9e3779b97f4a7c15U + value + 1;
    for (int round = 0; round < 2; round++)
        key = (key ^ key >> 31) * 0xd1342543de82ef95U;
    return (key ^ key >> 32) >> 1;
}

uint64_t key_join_reals(uint64_t key, const double *values, size_t count) {
    for (size_t k = 0; k < count; k++) {
        uint64_t bits;
        memcpy(&bits, &values[k], sizeof bits);
        key = key_join(key, bits);
    }
    return key;
}

uint64_t face_key(const Face *face) {
    uint64_t key = key_join(face->same_sense, face->serial);
    for (int k = 0; k < face->loop_count; k++)
        key = key_join(key, (uint64_t)face->loop_sizes[k]);
    for (const Coedge *coedge = face->coedges; coedge < face->coedges + face->coedge_count; coedge++)
        key = key_join(key_join(key, coedge->edge->serial), 2 * coedge->pcurve_serial + coedge->forward);
    return key;
}

void *cache_find(const Cache *cache, uint64_t key) {
    return blob_map_find(&cache->blob_map, key);
}

void *cache_add(Cache *cache, uint64_t key, size_t size) {
    if (cache->bytes + size > (cache->limit ? cache->limit : CACHE_BYTES))
        cache_free(cache);
    cache->bytes += size + ENTRY_BYTES;
    return blob_map_add(&cache->blob_map, key, size);
}

void cache_free(Cache *cache) {
    blob_map_free(&cache->blob_map);
    cache->bytes = 0;
}

FaceMeasure cached_measure(Cache *cache, const Face *face, FaceMeasure (*measure)(const Face *face)) {
    if (face->surface->type != SURFACE_SPLINE)
        return measure(face);
    uint64_t key = face_key(face);
    FaceMeasure *known = cache_find(cache, key);
    if (!known) {
        known = cache_add(cache, key, sizeof *known);
        *known = measure(face);
    }
    return *known;
}
