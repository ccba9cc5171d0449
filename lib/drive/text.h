/* Texts on the heap. */
#ifndef DRIVE_TEXT_H
#define DRIVE_TEXT_H

#include "base/memory.h"

typedef LIST(char *) TextList;

/* As sprintf. The caller frees the result. */
char *text_format(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
/* In the order of strcmp. */
void text_list_sort(TextList *list);
/* The place of a text in a sorted list, or -1. */
long text_list_find(const TextList *list, const char *text);
/* Frees the texts too. */
void text_list_free(TextList *list);

#endif
