/* Where the tiles of a block lie. */
#ifndef GRADE_TILING_H
#define GRADE_TILING_H

#include "grade/part.h"
#include "lattice/grid.h"
#include "tpms/tpms.h"

typedef struct {
    CellGrid grid;
    GradedPart part;
    double scale; /* the edge of the cubic cell */
    Box *boxes;   /* by place: holds its mid-surface patch, from the corner of its cell */
    struct TilingVertex {
        Vec3 point;        /* on the mid-surface, from the corner of its cell */
        int place, corner; /* of one tile that meets there */
    } * vertices;
} Tiling;

/* After the places and links were added to the cell. Borrows the solids of a shape, if there are any. */
bool tiling_finish(Tiling *tiling, const Tpms *tpms, const Model *model, const ZoneComplexes *solids,
                   Error *error);
void tiling_free(Tiling *tiling);

/* Visits, cell by cell, the tiles whose mid-surface may come within `margin` of the part, and those
 * that are landmarks, or all of a block that is not clipped. `what` names the work for the progress line.
 * Stops at the first failure. */
bool tiling_visit(const Tiling *tiling, double margin, const char *what,
                  bool (*visit)(void *context, const PatchInstance *instance), void *context);

/* From a quad in the cell of edge 1 to its place in the block. */
Affine tiling_map(const Tiling *tiling, const PatchInstance *instance);
/* The point at a tile's corner, the same to the last bit for all tiles that meet there. The tile and the
 * corner are replaced by those of the one among them that stands for the vertex. */
Vec3 tiling_corner(const Tiling *tiling, PatchInstance *instance, int *corner);
/* Whether a tile's mid-surface is known to be inside the part. */
bool tiling_holds(const Tiling *tiling, const PatchInstance *instance);
/* See part_needs_landmark. */
bool tiling_is_landmark(const Tiling *tiling, const PatchInstance *instance);

/* The longest edge of a cell. */
static inline double tiling_longest(const Tiling *tiling) {
    return vec_largest(tiling->grid.size);
}

#endif
