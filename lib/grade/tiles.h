/* Fits the tiles of a graded block in batches, on several threads, and writes them in order. */
#ifndef GRADE_TILES_H
#define GRADE_TILES_H

#include "grade/grader.h"
#include "stream/stream.h"

typedef struct {
    double from, to;      /* takes the tiles whose distance from the part is above `from`, and up to `to` */
    StreamWriter *writer; /* or NULL, to see only whether the tiles can be fitted */
    bool border_only;     /* takes only tiles that reach outside the part, and gives up early there */
    /* Results, which further passes add to. */
    bool met_part; /* whether a wall was seen inside the part */
    double bound;
    bool fit_failed; /* as opposed to writing */
} TilePass;

bool tiles_fit(const Grader *grader, TilePass *pass, Error *error);

#endif
