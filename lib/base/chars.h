/* Growing strings of bytes, and lists of strings; both are empty when zeroed. Appending keeps a NUL after the
 * last byte. */
#ifndef BASE_CHARS_H
#define BASE_CHARS_H

#include <stdarg.h>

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

void chars_vprintf(CharList *chars, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
void chars_printf(CharList *chars, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* As sprintf. The caller frees the result. */
char *text_format(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
/* The place of the first `length` bytes of the text among `words`, which end in NULL; or -1. Ignores case. */
int word_index(const char *text, size_t length, const char *const *words);

typedef LIST(char *) TextList;

/* In the order of strcmp. */
void text_list_sort(TextList *list);
/* The place of a text in a sorted list, or -1. */
long text_list_find(const TextList *list, const char *text);
/* Frees the texts too. */
void text_list_free(TextList *list);

#endif
