#include "mesh/sweep.h"

#include <math.h>
#include <stdlib.h>

Rectangle rectangle_between(int id, const double a[2], const double b[2], double margin) {
    return (Rectangle){{fmin(a[0], b[0]) - margin, fmin(a[1], b[1]) - margin},
                       {fmax(a[0], b[0]) + margin, fmax(a[1], b[1]) + margin},
                       id};
}

static int compare_left(const void *first, const void *second) {
    const Rectangle *a = first, *b = second;
    return a->low[0] != b->low[0] ? (a->low[0] > b->low[0]) - (a->low[0] < b->low[0]) : a->id - b->id;
}

void sweep_rectangles(Rectangle *rectangles, size_t count, void (*meet)(void *context, int a, int b),
                      void *context) {
    qsort(rectangles, count, sizeof *rectangles, compare_left);
    for (const Rectangle *a = rectangles, *end = rectangles + count; a < end; a++)
        for (const Rectangle *b = a + 1; b < end && b->low[0] <= a->high[0]; b++)
            if (b->low[1] <= a->high[1] && a->low[1] <= b->high[1])
                meet(context, a->id, b->id);
}
