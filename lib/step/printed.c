#include "step/printed.h"

enum { CACHE_LINE = 64 };

Printed *printed_find(PrintedNets *nets, uint64_t serial, int axis, double shift, NetDecimals decimals,
                      size_t count) {
    uint64_t bits;
    memcpy(&bits, &shift, sizeof bits);
    uint64_t key = ((bits ^ bits >> 32) + 2 * serial + (uint64_t)decimals.inner) * 0x9e3779b97f4a7c15U;
    PrintedAxis *entry = &nets->axes[axis][key >> (64 - PRINTED_BITS)];
    if (entry->serial != serial || entry->shift != shift || entry->decimals.inner != decimals.inner ||
        entry->decimals.outer != decimals.outer) {
        entry->serial = serial;
        entry->shift = shift;
        entry->decimals = decimals;
        LIST_RESERVE(entry->numbers, count);
        memset(entry->numbers.at, 0, count * sizeof(Printed));
    }
    /* The last use was a row of cells ago, so the text has left the nearest caches. */
    for (size_t k = 0; k < count; k += CACHE_LINE / sizeof(Printed))
        __builtin_prefetch(entry->numbers.at + k);
    return entry->numbers.at;
}

void printed_free(PrintedNets *nets) {
    for (int axis = 0; axis < 3; axis++)
        for (int k = 0; k < COUNT_OF(nets->axes[axis]); k++)
            LIST_FREE(nets->axes[axis][k].numbers);
}

char *printed_fill(char *at, Printed *printed, double value, int decimals) {
    char *end = put_fixed(at, value, decimals);
    if ((size_t)(end - at) <= sizeof printed->text) {
        memcpy(printed->text, at, sizeof printed->text);
        printed->length = (unsigned char)(end - at);
    }
    return end;
}
