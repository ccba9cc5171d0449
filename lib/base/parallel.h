/* Runs the items of a batch on several threads. Each item's result must not depend on who works on it. */
#ifndef BASE_PARALLEL_H
#define BASE_PARALLEL_H

/* More threads would wait for the one that reads and writes the streams. */
enum { MOST_WORKERS = 8 };

/* T2S_THREADS if that is a positive number, or else the processors online; at most MOST_WORKERS. */
int parallel_workers(void);
/* Calls `work` for items 0 to count - 1, in runs of `chunk`, and returns when all are done. Workers count
 * from 0 to parallel_workers() - 1, and each works on one item at a time. */
void parallel_for(int count, int chunk, void (*work)(void *context, int worker, int item), void *context);

#endif
