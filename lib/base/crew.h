/* Runs the items of a batch on several threads. Each item's result must not depend on who works on it. */
#ifndef BASE_CREW_H
#define BASE_CREW_H

/* More threads would wait for the one that reads and writes the streams. */
enum { MOST_WORKERS = 8 };

int crew_size(void);
/* Calls `work` for items 0 to count - 1, in runs of `chunk`, and returns when all are done. Workers count
 * from 0 to crew_size() - 1, and each works on one item at a time. */
void crew_run(int count, int chunk, void (*work)(void *context, int worker, int item), void *context);

#endif
