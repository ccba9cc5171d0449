/* The cuts of a lattice by a shape. A box cuts a repeating lattice in few distinct ways, so each cut is made
 * once and kept under the cell numbers that it depends on. */
#ifndef ASSEMBLE_CUTS_H
#define ASSEMBLE_CUTS_H

#include "assemble/input.h"
#include "base/map.h"
#include "clip/patch_cut.h"

typedef struct {
    const Lattice *lattice;
    Shape shape;
    CutTolerances tolerances;
    Clearance clearance;
    long cut_count;            /* of distinct patches that a half-space comes near */
    int cell[3];               /* of the latest instance */
    unsigned cell_half_spaces; /* that may come near a patch of that cell */
    Map split_of, cut_of;
    LIST(void *) splits, cuts; /* each in a block of its own, since coedges and cuts point to them */
} Cuts;

/* Takes over the shape. */
Cuts cuts_make(const Lattice *lattice, Shape shape, CutTolerances tolerances);
/* NULL where the patch is absent or wholly outside. `shared` tells whether other cells may get the same cut.
 */
PatchCut *cuts_get(Cuts *cuts, const PlacedInstance *instance, int wall, bool *shared);
void cuts_free(Cuts *cuts);

#endif
