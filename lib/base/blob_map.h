/* Blocks of memory under 64-bit keys, empty when zeroed. A block never moves. */
#ifndef BASE_BLOB_MAP_H
#define BASE_BLOB_MAP_H

#include "base/map.h"
#include "base/memory.h"

typedef struct {
    Map places;
    LIST(void *) blocks;
    IntList spare; /* places that hold no block */
} BlobMap;

/* NULL if there is none. */
void *blob_map_find(const BlobMap *blob_map, uint64_t key);
/* A new block, not yet filled in, in place of any other under the key. */
void *blob_map_add(BlobMap *blob_map, uint64_t key, size_t size) __attribute__((returns_nonnull));
void blob_map_remove(BlobMap *blob_map, uint64_t key);
void blob_map_free(BlobMap *blob_map);

#endif
