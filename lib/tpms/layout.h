/* How the quads of a surface fill the cubic cell of edge 1, worked out from its symmetries. */
#ifndef TPMS_LAYOUT_H
#define TPMS_LAYOUT_H

#include "stream/cell.h"
#include "stream/samples.h"
#include "tpms/tpms.h"

typedef LIST(Likeness) LikenessList;

/* Seams and likenesses name quads where the records name patches. */
typedef struct {
    LIST(Place) places;
    LIST(Link) links;
    LIST(Seam) seams;
    LikenessList keeping;  /* hold on every wall; the identity is left out */
    LikenessList swapping; /* carry a wall onto the wall of the opposite value */
} CellLayout;

/* Fails if the quads do not close up. Free the layout either way. */
bool layout_make(const Tpms *tpms, CellLayout *layout, Error *error);
void layout_free(CellLayout *layout);

#endif
