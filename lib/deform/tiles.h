/* Fits the tiles of a graded block in batches, on several threads, and writes them in order. */
#ifndef DEFORM_TILES_H
#define DEFORM_TILES_H

#include "deform/grader.h"
#include "stream/stream.h"

typedef struct {
    double from, to; /* takes the tiles whose distance from the part is above `from`, and up to `to` */
    /* With NULL this is a trial: it fits only tiles that reach outside the part, and gives up early on a
     * feature there. */
    StreamWriter *writer;
    /* Results, which further passes add to. */
    bool met_part; /* whether a wall was seen inside the part */
    double bound;
} TilePass;

bool tiles_fit(const Grader *grader, TilePass *pass, Error *error);

#endif
