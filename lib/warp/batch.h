/* Gathers the edges and faces of a B-rep, refits them in batches on several threads, and writes them. */
#ifndef WARP_BATCH_H
#define WARP_BATCH_H

#include "brep/face.h"
#include "stream/stream.h"
#include "warp/mapping.h"

/* In millimetres after the map. */
typedef struct {
    double face, edge, pcurve;
    double normal; /* of a face at a seam, in radians */
} WarpErrors;

typedef struct WarpBatch WarpBatch;

WarpBatch *warp_batch_make(const Mapping *mapping, bool mirrors, WarpErrors allowed, StreamWriter *writer);
/* These copy what they are given. It is written by the next flush at the latest. */
void warp_batch_edge(WarpBatch *batch, const Edge *edge);
bool warp_batch_face(WarpBatch *batch, const Face *face, Error *error);
bool warp_batch_flush(WarpBatch *batch, Error *error);
/* The largest errors of all that was written. */
WarpErrors warp_batch_errors(const WarpBatch *batch);
/* NULL is allowed. */
void warp_batch_free(WarpBatch *batch);

#endif
