#include "base/blob_map.h"

void *blob_map_find(const BlobMap *blob_map, uint64_t key) {
    int place = map_get(&blob_map->places, key);
    return place < 0 ? NULL : blob_map->blocks.at[place];
}

void *blob_map_add(BlobMap *blob_map, uint64_t key, size_t size) {
    int *place = map_at(&blob_map->places, key);
    if (*place < 0 && blob_map->spare.count) {
        *place = blob_map->spare.at[--blob_map->spare.count];
    } else if (*place < 0) {
        *place = (int)blob_map->blocks.count;
        LIST_PUSH(blob_map->blocks, NULL);
    }
    return blob_map->blocks.at[*place] = memory_resize(blob_map->blocks.at[*place], size, 1);
}

void blob_map_remove(BlobMap *blob_map, uint64_t key) {
    int place = map_get(&blob_map->places, key);
    if (place < 0)
        return;
    free(blob_map->blocks.at[place]);
    blob_map->blocks.at[place] = NULL;
    LIST_PUSH(blob_map->spare, place);
    map_remove(&blob_map->places, key);
}

void blob_map_free(BlobMap *blob_map) {
    for (size_t k = 0; k < blob_map->blocks.count; k++)
        free(blob_map->blocks.at[k]);
    LIST_FREE(blob_map->blocks);
    LIST_FREE(blob_map->spare);
    map_free(&blob_map->places);
}
