/* The shapes that the jobs of a batch share. The batch opens nameless files for a shape before it forks a
 * worker, and the first worker that needs the shape fills them. */
#ifndef DRIVE_SHAPES_H
#define DRIVE_SHAPES_H

#include "drive/job.h"

enum { KEPT_SHAPES = 64 };

typedef struct {
    char *command;       /* of t2s-shape */
    int stream, outcome; /* the outcome is an Error, and empty until t2s-shape has ended */
} SharedShape;

/* Empty when zeroed. The shape that was asked for last comes first. */
typedef struct {
    SharedShape at[KEPT_SHAPES];
    int count;
} SharedShapes;

/* In the batch; valid until the next call. NULL if the job has no shape, or must read it for itself. */
const SharedShape *shapes_reserve(SharedShapes *shapes, const JobSpec *job);
/* In a worker: waits until the stream is there. On success, `outcome` holds the warnings as its message. */
bool shapes_obtain(const SharedShape *shape, const JobSpec *job, Error *outcome);
void shapes_free(SharedShapes *shapes);

#endif
