#include "drive/text.h"

#include <stdarg.h>
#include <stdio.h>

char *text_format(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    size_t size = length > 0 ? (size_t)length + 1 : 1;
    char *text = NEW(char, size);
    va_start(arguments, format);
    (void)vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

static int compare(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void text_list_sort(TextList *list) {
    if (list->count)
        qsort(list->at, list->count, sizeof *list->at, compare);
}

long text_list_find(const TextList *list, const char *text) {
    char **found = list->count ? bsearch(&text, list->at, list->count, sizeof *list->at, compare) : NULL;
    return found ? found - list->at : -1;
}

void text_list_free(TextList *list) {
    for (size_t k = 0; k < list->count; k++)
        free(list->at[k]);
    LIST_FREE(*list);
}
