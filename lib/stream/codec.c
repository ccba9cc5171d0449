#include "stream/codec.h"

#include "base/limits.h"

_Static_assert(MAX_RECORD_BYTES == 64 << 20 && MAX_TEXTS == 4096 && MAX_TEXT_BYTES == 65535 &&
                   MAX_KIND_BYTES == 31,
               "the messages below state these limits");

const char *record_size_fault(size_t ints, size_t reals, size_t texts, size_t text_bytes) {
    if (texts > MAX_TEXTS)
        return "has more than the limit of 4096 texts";
    if (ints > MAX_RECORD_BYTES || reals > MAX_RECORD_BYTES ||
        RECORD_HEAD_BYTES + ints * sizeof(int) + reals * sizeof(double) + text_bytes > MAX_RECORD_BYTES)
        return "is larger than the limit of 64 MiB";
    return NULL;
}

const char *record_fault(const Record *record) {
    const char *c = record->kind;
    while ((*c >= 'a' && *c <= 'z') ||
           (c > record->kind && ((*c >= '0' && *c <= '9') || *c == '-' || *c == '_')))
        c++;
    size_t text_bytes = (size_t)(c - record->kind) + 1;
    if (*c || c == record->kind || text_bytes > MAX_KIND_BYTES + 1)
        return "has no valid kind (a letter a-z, then up to 30 of a-z, 0-9, - and _)";
    for (size_t i = 0; i < record->text_count; i++) {
        size_t length = strlen(record->texts[i]);
        if (length > MAX_TEXT_BYTES)
            return "has a text longer than the limit of 65535 bytes";
        text_bytes += length + 1;
    }
    for (size_t i = 0; i < record->real_count; i++)
        if (!isfinite(record->reals[i]))
            return "holds a number that is not finite";
    return record_size_fault(record->int_count, record->real_count, record->text_count, text_bytes);
}
