/* Joins directed edges into loops, and loops into regions: an outer loop with the holes inside it. */
#ifndef CLIP_REGIONS_H
#define CLIP_REGIONS_H

#include <stdbool.h>

#include "base/memory.h"

/* Between two numbered points, with its region on the left. */
typedef struct {
    int from, to;
} DirectedEdge;

/* Appends (x, y) pairs along an edge, without its end: an even number of them, in proportion to `fineness`.
 */
typedef void EdgeSampler(void *context, int edge, int fineness, RealList *points);

/* Empty when zeroed. */
typedef struct {
    IntList order;       /* the edges, loop after loop and region after region */
    IntList loop_sizes;  /* the outer loop of a region comes first */
    IntList loop_counts; /* of each region */
    int stray_holes;     /* loops that turn clockwise and lie in no region */
} Regions;

/* Without an outline, every loop is taken to be an outer one. Fails, leaving the regions to be freed, if the
 * edges do not form separate closed loops. */
bool regions_find(const DirectedEdge *edges, int count, EdgeSampler *outline, void *context,
                  Regions *regions);
void regions_free(Regions *regions);

#endif
