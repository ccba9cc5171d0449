/* Finds where a patch touches a bound, and a point on every contour that closes inside the patch. */
#ifndef CLIP_SEEDS_H
#define CLIP_SEEDS_H

#include "base/memory.h"
#include "clip/cutter.h"

/* Appends (u, v) pairs; most lie on contours that reach the border. False where the cut is tangent. */
bool seeds_find(Cutter *cutter, int bound, const Surface *surface, RealList *seeds);

#endif
