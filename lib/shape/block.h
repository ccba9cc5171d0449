/* The block to fill, and the clip shape inscribed in it. */
#ifndef SHAPE_BLOCK_H
#define SHAPE_BLOCK_H

#include "stream/model.h"

/* Refuses a block past the limits, and parts that the clip cannot close. */
bool block_check(const Block *block, const Model *model, Error *error);
/* Makes the block that of a user's shape, which lies in this box. Notes a size that suggests a wrong unit. */
void block_enclose(Block *block, const Box *box, const Model *model);
static inline Box block_box(const Block *block) {
    return (Box){block->corner, vec_add(block->corner, block->size)};
}
static inline bool block_is_turned(const Block *block) {
    return vec_norm(block->rotation) > 0;
}
/* From the lattice's axes to the shape's. Quarter turns are exact. */
Affine block_turn(const Block *block);
/* Sets the number of cells along each of the lattice's axes, and returns whether the block is whole cells. */
bool block_cells(const Block *block, const Model *model, int cells[3]);
/* Of a cylinder or a sphere. */
double block_radius(const Block *block);
/* The volume of the clip shape; for CLIP_NONE, of the block. */
double block_volume(const Block *block);
/* The point of the unmoved clip shape, or of the box around a user's shape, nearest to p, which is p itself
 * inside. */
Vec3 block_nearest(const Block *block, Vec3 p);

#endif
