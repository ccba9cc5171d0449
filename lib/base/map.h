/* A hash map from 64-bit keys to integers, empty when zeroed. */
#ifndef BASE_MAP_H
#define BASE_MAP_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t *keys; /* key + 1, so that 0 marks a free place */
    int *values;
    size_t count, capacity;
} Map;

/* The value of `key`, or -1. Keys are below UINT64_MAX. */
int map_get(const Map *map, uint64_t key);
/* Where the value of `key` is kept, starting as -1. Valid until the map next changes. */
int *map_at(Map *map, uint64_t key);
void map_remove(Map *map, uint64_t key);
void map_free(Map *map);

#endif
