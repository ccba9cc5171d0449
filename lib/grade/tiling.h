/* Where the tiles of a block lie. */
#ifndef GRADE_TILING_H
#define GRADE_TILING_H

#include "lattice/grid.h"
#include "shape/block.h"
#include "tpms/tpms.h"

typedef struct {
    CellGrid grid;
    double scale; /* the edge of the cubic cell */
    Box *boxes;   /* by place: holds its mid-surface patch, from the corner of its cell */
    struct TilingVertex {
        Vec3 point;        /* on the mid-surface, from the corner of its cell */
        int place, corner; /* of one tile that meets there */
    } * vertices;
} Tiling;

/* After the places and links were added to the cell. */
bool tiling_finish(Tiling *tiling, const Tpms *tpms, const Model *model, Error *error);
void tiling_free(Tiling *tiling);

/* Visits, cell by cell, the tiles whose mid-surface may come within `margin` of the clip shape, or all of a
 * block that is not clipped. `what` names the work for the progress line. Stops at the first failure. */
bool tiling_visit(const Tiling *tiling, double margin, const char *what,
                  bool (*visit)(void *context, const PatchInstance *instance), void *context);

/* From a quad in the cell of edge 1 to its place in the block. */
Affine tiling_map(const Tiling *tiling, const PatchInstance *instance);
/* The point at a tile's corner, the same to the last bit for all tiles that meet there. The tile and the
 * corner are replaced by those of the one among them that stands for the vertex. */
Vec3 tiling_corner(const Tiling *tiling, PatchInstance *instance, int *corner);
/* Whether everything within `margin` of a tile's mid-surface is inside the part. */
bool tiling_holds(const Tiling *tiling, const PatchInstance *instance, double margin);

/* The longest edge of a cell. */
static inline double tiling_longest(const Tiling *tiling) {
    return fmax(tiling->grid.size.x, fmax(tiling->grid.size.y, tiling->grid.size.z));
}

/* The point of the part nearest to p. A block that is not clipped has no outside. */
static inline Vec3 tiling_nearest(const Tiling *tiling, Vec3 p) {
    return tiling->grid.block.clip == CLIP_NONE ? p : block_nearest(&tiling->grid.block, p);
}

static inline double tiling_distance(const Tiling *tiling, Vec3 p) {
    if (tiling->grid.block.clip != CLIP_BOX)
        return vec_distance(p, tiling_nearest(tiling, p));
    Vec3 size = tiling->grid.block.size; /* the usual case, without a call */
    return vec_distance(p, vec3(clamp(p.x, 0, size.x), clamp(p.y, 0, size.y), clamp(p.z, 0, size.z)));
}

#endif
