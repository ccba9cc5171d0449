/* A fit that relies on the map on the trimmed face alone. Samples outside it weigh little, and are replaced
 * where the map misbehaves. Point constraints hold the trimming curves, and the normals along seams. */
#ifndef WARP_TRIM_H
#define WARP_TRIM_H

#include "warp/samples.h"

bool warp_fit_trimmed(FaceWarp *warp, Error *error);
/* For a fit that was made without those constraints: adds their needs to the grid's. */
void warp_judge_outline(FaceWarp *warp);

#endif
