/* A growing string of bytes, empty when zeroed. Appending keeps a NUL after the last byte. */
#ifndef BASE_CHARS_H
#define BASE_CHARS_H

#include "base/memory.h"

typedef LIST(char) CharList;

static inline void chars_append(CharList *chars, const void *bytes, size_t size) {
    if (!chars->at || chars->count + size >= chars->capacity)
        chars->at = memory_grow(chars->at, &chars->capacity, chars->count + size + 1, 1);
    if (size)
        memcpy(chars->at + chars->count, bytes, size);
    chars->count += size;
    chars->at[chars->count] = '\0';
}

static inline void chars_add(CharList *chars, const char *text) {
    chars_append(chars, text, strlen(text));
}

#endif
