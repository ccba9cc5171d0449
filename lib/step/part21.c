#include "step/part21.h"

#include <stdarg.h>

#include "step/text.h"

Part21 *part21_open(const char *path, const struct tm *time, Error *error) {
    Spool *spool = spool_open(path, time, error);
    if (!spool)
        return NULL;
    Part21 *file = NEW(Part21, 1);
    file->spool = spool;
    file->error = error;
    file->line = file->end = spool_block(spool);
    file->full = file->line + SPOOL_BLOCK;
    return file;
}

bool part21_close(Part21 *file, bool keep) {
    Error *error = file->error;
    keep = keep && !error->status &&
           spool_send(file->spool, (size_t)(file->line - spool_block(file->spool)), error);
    keep = spool_close(file->spool, keep, error);
    free(file);
    return keep;
}

void part21_next_block(Part21 *file) {
    size_t excess = (size_t)(file->line - file->full);
    if (file->error->status || !spool_send(file->spool, SPOOL_BLOCK, file->error)) {
        file->line = file->end = file->full; /* the slack is never sent, so it is free to scribble on */
        return;
    }
    char *block = memcpy(spool_block(file->spool), file->full, excess);
    file->line = file->end = block + excess;
    file->full = block + SPOOL_BLOCK;
}

char *put_refs(Part21 *file, char *at, const Ref *refs, size_t count) {
    at = put_ref(PUT(at, "("), refs[0]);
    for (size_t k = 1; k < count; k++)
        at = put_ref(put_comma(file, at), refs[k]);
    return PUT(at, ")");
}

static char *put_pattern(Part21 *file, char *at, const char *pattern, va_list arguments) {
    for (const RefList *list; *pattern; pattern++)
        switch (*pattern) {
        case '#':
            at = put_ref(at, va_arg(arguments, Ref));
            break;
        case '[':
            list = va_arg(arguments, const RefList *);
            at = put_refs(file, at, list->at, list->count);
            break;
        case '?':
            at = put_logical(at, va_arg(arguments, int));
            break;
        case '%':
            at = put_real(at, va_arg(arguments, double));
            break;
        case '@':
        case '~':
            at = put_string(at, va_arg(arguments, const char *),
                            *pattern == '~' ? HEADER_CHARACTERS : SIZE_MAX);
            break;
        case '^':
            at = stpcpy(at, va_arg(arguments, const char *));
            break;
        case '\n':
            at = put_newline(file, at);
            break;
        default:
            *at++ = *pattern;
        }
    return at;
}

void part21_line(Part21 *file, const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    put_newline(file, put_pattern(file, file->end, pattern, arguments));
    va_end(arguments);
}

Ref part21_entity(Part21 *file, const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    part21_break(file);
    char *at = put_pattern(file, part21_begin(file), pattern, arguments);
    va_end(arguments);
    put_newline(file, PUT(at, ";"));
    return file->last;
}
