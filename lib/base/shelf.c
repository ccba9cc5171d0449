#include "base/shelf.h"

void *shelf_find(const Shelf *shelf, uint64_t key) {
    int place = map_get(&shelf->places, key);
    return place < 0 ? NULL : shelf->blocks.at[place];
}

void *shelf_add(Shelf *shelf, uint64_t key, size_t size) {
    int *place = map_at(&shelf->places, key);
    if (*place < 0 && shelf->spare.count) {
        *place = shelf->spare.at[--shelf->spare.count];
    } else if (*place < 0) {
        *place = (int)shelf->blocks.count;
        LIST_PUSH(shelf->blocks, NULL);
    }
    return shelf->blocks.at[*place] = memory_resize(shelf->blocks.at[*place], size, 1);
}

void shelf_remove(Shelf *shelf, uint64_t key) {
    int place = map_get(&shelf->places, key);
    if (place < 0)
        return;
    free(shelf->blocks.at[place]);
    shelf->blocks.at[place] = NULL;
    LIST_PUSH(shelf->spare, place);
    map_remove(&shelf->places, key);
}

void shelf_free(Shelf *shelf) {
    for (size_t k = 0; k < shelf->blocks.count; k++)
        free(shelf->blocks.at[k]);
    LIST_FREE(shelf->blocks);
    LIST_FREE(shelf->spare);
    map_free(&shelf->places);
}
