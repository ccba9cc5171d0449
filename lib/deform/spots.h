/* Where the tiles of a block lie. */
#ifndef DEFORM_SPOTS_H
#define DEFORM_SPOTS_H

#include <stdint.h>

#include "brep/block.h"
#include "brep/cell.h"
#include "tpms/tpms.h"

typedef struct {
    int cell[3], place;
} Spot;

typedef struct {
    Cell cell;
    Block block;
    Vec3 size;    /* of a cell */
    double scale; /* the edge of the cubic cell */
    int counts[3];
    Box *boxes; /* by place: holds its mid-surface patch, from the corner of its cell */
    struct SpotVertex {
        Vec3 point;        /* on the mid-surface, from the corner of its cell */
        int place, corner; /* of one tile that meets there */
    } * vertices;
} Spots;

/* After the places and links were added to the cell. */
bool spots_finish(Spots *spots, const Tpms *tpms, const Model *model, Error *error);
void spots_free(Spots *spots);

/* Visits, cell by cell, the tiles whose mid-surface may come within `margin` of the clip shape, or all of a
 * block that is not clipped. `what` names the work for the progress line. Stops at the first failure. */
bool spots_visit(const Spots *spots, double margin, const char *what,
                 bool (*visit)(void *context, const Spot *spot), void *context);

/* From a quad in the cell of edge 1 to its place in the block. */
Affine spots_map(const Spots *spots, const Spot *spot);
/* The point at a tile's corner, the same to the last bit for all tiles that meet there. The tile and the
 * corner are replaced by those of the one among them that stands for the vertex. */
Vec3 spots_corner(const Spots *spots, Spot *spot, int *corner);
/* Whether everything within `margin` of a tile's mid-surface is inside the part. */
bool spots_holds(const Spots *spots, const Spot *spot, double margin);
/* A number for item `index` of a cell, where each cell has `count` of them. */
uint64_t spots_key(const Spots *spots, const int cell[3], int index, int count);

/* The longest edge of a cell. */
static inline double spots_longest(const Spots *spots) {
    return fmax(spots->size.x, fmax(spots->size.y, spots->size.z));
}

/* The point of the part nearest to p. A block that is not clipped has no outside. */
static inline Vec3 spots_nearest(const Spots *spots, Vec3 p) {
    return spots->block.clip == CLIP_NONE ? p : block_nearest(&spots->block, p);
}

static inline double spots_distance(const Spots *spots, Vec3 p) {
    if (spots->block.clip != CLIP_BOX)
        return vec_distance(p, spots_nearest(spots, p));
    Vec3 size = spots->block.size; /* the usual case, without a call */
    return vec_distance(p, vec3(clamp(p.x, 0, size.x), clamp(p.y, 0, size.y), clamp(p.z, 0, size.z)));
}

#endif
