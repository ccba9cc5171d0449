/* The block to fill, and the clip shape inscribed in it. */
#ifndef SHAPE_BLOCK_H
#define SHAPE_BLOCK_H

#include "stream/model.h"

/* Refuses a block past the limits, and parts that the clip cannot close. */
bool block_check(const Block *block, const Model *model, Error *error);
/* Sets the number of cells along each axis, and returns whether the block is whole cells. */
bool block_cells(const Block *block, const Model *model, int cells[3]);
/* Of a cylinder or a sphere. */
double block_radius(const Block *block);
/* The volume of the clip shape; for CLIP_NONE, of the block. */
double block_volume(const Block *block);
/* The point of the unmoved clip shape nearest to p, which is p itself inside. */
Vec3 block_nearest(const Block *block, Vec3 p);

#endif
