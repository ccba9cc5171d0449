/* The surface of a face after a map. */
#ifndef WARP_FACE_H
#define WARP_FACE_H

#include "warp/samples.h"

/* An untrimmed wall takes `sides` as its boundary curves, unless that is NULL. */
bool warp_face(FaceWarp *warp, const Face *face, const Curve *sides, Error *error);
void face_warp_free(FaceWarp *warp);

#endif
