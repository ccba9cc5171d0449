#include "base/chars.h"

#include <stdio.h>
#include <strings.h>

void chars_vprintf(CharList *chars, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    size_t size = length > 0 ? (size_t)length : 0;
    LIST_RESERVE(*chars, chars->count + size + 1);
    (void)vsnprintf(chars->at + chars->count, size + 1, format, arguments);
    chars->count += size;
}

void chars_printf(CharList *chars, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    chars_vprintf(chars, format, arguments);
    va_end(arguments);
}

char *text_format(const char *format, ...) {
    CharList text = {0};
    va_list arguments;
    va_start(arguments, format);
    chars_vprintf(&text, format, arguments);
    va_end(arguments);
    return text.at;
}

int word_index(const char *text, size_t length, const char *const *words) {
    for (int k = 0; words[k]; k++)
        if (strncasecmp(text, words[k], length) == 0 && !words[k][length])
            return k;
    return -1;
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
