/* Runs a table of jobs, several at once, each in a process of its own. */
#ifndef DRIVE_BATCH_H
#define DRIVE_BATCH_H

#include "drive/format.h"
#include "drive/job.h"

enum { MAX_WORKERS = 512 };

typedef struct {
    const char *table, *folder;
    const JobSpec *defaults;
    Format format;
    int workers;       /* jobs at once */
    int shard, shards; /* of every `shards` rows, this one runs, counted from 1 */
    bool progress;     /* whether to print a line also for each job that succeeds */
} JobBatch;

/* Fails if any of the shard's rows does, after running the others. If it is told to stop, it ends its jobs,
 * writes the results so far and dies of that signal. */
bool batch_run(const JobBatch *batch, Error *error);

#endif
