/* Allocation and growing arrays. Running out of memory is the one failure that ends the process from
 * inside the library (status 1, through exit), so these never return NULL. Release with free(). */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

void *memory_zeroed(size_t count, size_t size) __attribute__((returns_nonnull));
/* For ints, or structs of them, that start as -1. */
void *memory_unset(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resize(void *old, size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_copy(const void *source, size_t count, size_t size) __attribute__((returns_nonnull));
char *text_copy(const char *text) __attribute__((returns_nonnull));
void *memory_grow(void *old, size_t *capacity, size_t needed, size_t size) __attribute__((returns_nonnull));

#define NEW(type, count) ((type *)memory_zeroed((size_t)(count), sizeof(type)))
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof(array)[0]))

/* A growing array, empty when zeroed. The macros evaluate `list` more than once. */
#define LIST(type)                                                                                           \
    struct {                                                                                                 \
        type *at;                                                                                            \
        size_t count, capacity;                                                                              \
    }
#define LIST_RESERVE(list, needed)                                                                           \
    ((size_t)(needed) > (list).capacity || !(list).at                                                        \
         ? (void)((list).at = memory_grow((list).at, &(list).capacity, (size_t)(needed), sizeof *(list).at)) \
         : (void)0)
/* The value must not read the list itself. */
#define LIST_PUSH(list, ...)                                                                                 \
    (LIST_RESERVE(list, (list).count + 1), (void)((list).at[(list).count++] = (__VA_ARGS__)))
#define LIST_FREE(list) (free((list).at), (list).at = NULL, (void)((list).count = (list).capacity = 0))

typedef LIST(int) IntList;
typedef LIST(double) RealList;

#endif
