/* The faces of a patch instance: what the clip leaves of its walls, and the gap patches between them along a
 * rim. */
#ifndef ASSEMBLE_WALLS_H
#define ASSEMBLE_WALLS_H

#include "assemble/cuts.h"
#include "assemble/pending.h"

/* The stream slots of a gap patch: its surface, then the curves and (u, v) curves of its sides. */
typedef struct {
    int surface, curves[4], pcurves[4];
} GapSlots;

typedef struct {
    Cuts cuts;
    Map first_node; /* of the run of nodes that a cell, an edge or a patch has */
    int node_count;
    int *surface_slots;  /* like the lattice's placed patches */
    GapSlots *gap_slots; /* four for each place */
    PendingCoedges coedges;
} Walls;

Walls walls_make(Cuts cuts);
/* The faces point to the wall's positive side, or with `downward` to its negative side. */
bool walls_visit(Walls *walls, const PlacedInstance *instance, int wall, bool downward,
                 PendingFaceVisitor *visit, void *context, Error *error);
/* The faces point out of the sheet. */
bool walls_visit_gaps(Walls *walls, const PlacedInstance *instance, PendingFaceVisitor *visit, void *context,
                      Error *error);
void walls_free(Walls *walls);

/* Whether a part ends at a wall, and whether it lies above it. */
static inline bool part_has_wall(const Model *model, int part, int wall) {
    return part == PART_NETWORK_A ? wall == 0 : part != PART_NETWORK_B || wall == model->wall_count - 1;
}
static inline bool part_is_above(int part, int wall) {
    return part == PART_NETWORK_B || (part == PART_SHEET && wall == 0);
}

#endif
