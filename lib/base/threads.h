/* How many threads a program may run. Its output never depends on the number. */
#ifndef BASE_THREADS_H
#define BASE_THREADS_H

enum { MAX_THREADS = 64 };

/* T2S_THREADS if that is a positive number, or else the processors online; at most MAX_THREADS. */
int thread_count(void);

#endif
