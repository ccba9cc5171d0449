/* Blocks of memory under 64-bit keys, empty when zeroed. A block never moves. */
#ifndef BASE_SHELF_H
#define BASE_SHELF_H

#include "base/map.h"
#include "base/memory.h"

typedef struct {
    Map places;
    LIST(void *) blocks;
    IntList spare; /* places that hold no block */
} Shelf;

/* NULL if there is none. */
void *shelf_find(const Shelf *shelf, uint64_t key);
/* A new block, not yet filled in, in place of any other under the key. */
void *shelf_add(Shelf *shelf, uint64_t key, size_t size) __attribute__((returns_nonnull));
void shelf_remove(Shelf *shelf, uint64_t key);
void shelf_free(Shelf *shelf);

#endif
