/* Finds the rectangles that overlap, by a sweep along x. */
#ifndef MESH_SWEEP_H
#define MESH_SWEEP_H

#include <stddef.h>

typedef struct {
    double low[2], high[2];
    int id;
} Rectangle;

Rectangle rectangle_between(int id, const double a[2], const double b[2], double margin);
/* Sorts the rectangles, and calls `meet` once for the ids of each two that overlap or touch. */
void sweep_rectangles(Rectangle *rectangles, size_t count, void (*meet)(void *context, int a, int b),
                      void *context);

#endif
