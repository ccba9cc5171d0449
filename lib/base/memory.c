#include "base/memory.h"

#include <stdint.h>
#include <stdio.h>

static void *checked(void *block) {
    if (!block) {
        (void)fputs("tpms2step: out of memory; try fewer cells or a wider tolerance\n", stderr);
        exit(1);
    }
    return block;
}

void *memory_zeroed(size_t count, size_t size) {
    return checked(calloc(count ? count : 1, size));
}

void *memory_resize(void *old, size_t count, size_t size) {
    return checked(count > SIZE_MAX / size ? NULL : realloc(old, (count ? count : 1) * size));
}

void *memory_copy(const void *source, size_t count, size_t size) {
    void *copy = memory_resize(NULL, count, size);
    return count ? memcpy(copy, source, count * size) : copy;
}

char *text_copy(const char *text) {
    return memory_copy(text, strlen(text) + 1, 1);
}

void *memory_grow(void *old, size_t *capacity, size_t needed, size_t size) {
    size_t ample = *capacity + *capacity / 2 + 4;
    *capacity = needed > ample ? needed : ample;
    return memory_resize(old, *capacity, size);
}

void *memory_unset(size_t count, size_t size) {
    return memset(memory_zeroed(count, size), -1, count * size);
}
