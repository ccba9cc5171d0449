/* Finds where a patch touches a half-space's boundary, and a point on every contour that closes inside the
 * patch. */
#ifndef CLIP_SEEDS_H
#define CLIP_SEEDS_H

#include "base/memory.h"
#include "clip/clipper.h"

/* Appends (u, v) pairs; most lie on contours that reach the border. False where the cut is tangent. */
bool seeds_find(Clipper *clipper, int half_space, const Surface *surface, RealList *seeds);

#endif
