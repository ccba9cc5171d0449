#include "base/map.h"

#include "base/memory.h"

static size_t home(const Map *map, uint64_t stored) {
    uint64_t mixed = (stored ^ stored >> 32) * 0x9e3779b97f4a7c15U;
    return (size_t)(mixed >> 32) & (map->capacity - 1);
}

/* Where `stored` is, or the free place where it belongs. */
static size_t probe(const Map *map, uint64_t stored) {
    size_t i = home(map, stored);
    while (map->keys[i] && map->keys[i] != stored)
        i = (i + 1) & (map->capacity - 1);
    return i;
}

static void grow(Map *map) {
    Map old = *map;
    map->capacity = old.capacity ? 2 * old.capacity : 64;
    map->keys = NEW(uint64_t, map->capacity);
    map->values = NEW(int, map->capacity);
    for (size_t k = 0; k < old.capacity; k++)
        if (old.keys[k]) {
            size_t i = probe(map, old.keys[k]);
            map->keys[i] = old.keys[k];
            map->values[i] = old.values[k];
        }
    map_free(&old);
}

int map_get(const Map *map, uint64_t key) {
    if (!map->count)
        return -1;
    size_t i = probe(map, key + 1);
    return map->keys[i] ? map->values[i] : -1;
}

int *map_at(Map *map, uint64_t key) {
    if (3 * map->count >= 2 * map->capacity)
        grow(map);
    size_t i = probe(map, key + 1);
    if (!map->keys[i]) {
        map->keys[i] = key + 1;
        map->values[i] = -1;
        map->count++;
    }
    return &map->values[i];
}

/* Later entries of the same run move up into the hole, so that no search stops short of them. */
void map_remove(Map *map, uint64_t key) {
    if (!map->count)
        return;
    size_t mask = map->capacity - 1, hole = probe(map, key + 1);
    if (!map->keys[hole])
        return;
    for (size_t i = (hole + 1) & mask; map->keys[i]; i = (i + 1) & mask)
        if (((i - home(map, map->keys[i])) & mask) >= ((i - hole) & mask)) {
            map->keys[hole] = map->keys[i];
            map->values[hole] = map->values[i];
            hole = i;
        }
    map->keys[hole] = 0;
    map->count--;
}

void map_free(Map *map) {
    free(map->keys);
    free(map->values);
    *map = (Map){0};
}
