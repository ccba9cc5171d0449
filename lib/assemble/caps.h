/* Closes a part with faces on the clip shape. */
#ifndef ASSEMBLE_CAPS_H
#define ASSEMBLE_CAPS_H

#include "assemble/cuts.h"
#include "assemble/pending.h"

/* Empty when zeroed. */
typedef struct {
    PendingCoedges coedges; /* loop after loop, and face after face */
    IntList loop_sizes, loop_counts, faces;
} Caps;

/* `borders` are the caps' coedges of the edges where the part's walls end. Corners that no wall passes
 * through are nodes from `corner_node` on. `filled` counts only without borders: whether the part then holds
 * the shape's boundary. Where the borders do not fit together, the cuts' clearance falls to zero. */
void caps_make(Caps *caps, Cuts *cuts, const PendingCoedges *borders, int corner_node, bool filled);
bool caps_visit(const Caps *caps, const Shape *shape, PendingFaceVisitor *visit, void *context, Error *error);
void caps_free(Caps *caps);

#endif
