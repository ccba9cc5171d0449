/* Caps that stay planes, cylinders, cones, spheres or tori under a map. */
#ifndef WARP_CAP_H
#define WARP_CAP_H

#include "warp/samples.h"

/* After sampling: sets the surface and returns true if the image of a cap is one of those. */
bool warp_keep_cap(FaceWarp *warp);

#endif
