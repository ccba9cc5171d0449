#include "base/parallel.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    int count, chunk;
    void (*work)(void *context, int worker, int item);
    void *context;
    atomic_int next_worker, next_item;
} ParallelLoop;

int parallel_workers(void) {
    const char *given = getenv("T2S_THREADS");
    long count = given ? strtol(given, NULL, 10) : 0;
    if (count < 1)
        count = sysconf(_SC_NPROCESSORS_ONLN);
    return count < 1 ? 1 : count > MOST_WORKERS ? MOST_WORKERS : (int)count;
}

static void *work_through(void *context) {
    ParallelLoop *loop = context;
    int worker = atomic_fetch_add(&loop->next_worker, 1), first;
    while ((first = atomic_fetch_add(&loop->next_item, loop->chunk)) < loop->count)
        for (int item = first; item < first + loop->chunk && item < loop->count; item++)
            loop->work(loop->context, worker, item);
    return NULL;
}

/* The caller works too, so a thread that cannot be started only costs time. */
void parallel_for(int count, int chunk, void (*work)(void *context, int worker, int item), void *context) {
    ParallelLoop loop = {count, chunk, work, context, 0, 0};
    pthread_t threads[MOST_WORKERS];
    int started = 0, size = parallel_workers();
    while (started + 1 < size && (started + 1) * chunk < count &&
           pthread_create(&threads[started], NULL, work_through, &loop) == 0)
        started++;
    work_through(&loop);
    while (started > 0)
        pthread_join(threads[--started], NULL);
}
