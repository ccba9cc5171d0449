#include "base/crew.h"

#include <pthread.h>
#include <stdatomic.h>

#include "base/threads.h"

typedef struct {
    int count, chunk;
    void (*work)(void *context, int worker, int item);
    void *context;
    atomic_int next_worker, next_item;
} Crew;

int crew_size(void) {
    int count = thread_count();
    return count < MOST_WORKERS ? count : MOST_WORKERS;
}

static void *work_through(void *context) {
    Crew *crew = context;
    int worker = atomic_fetch_add(&crew->next_worker, 1), first;
    while ((first = atomic_fetch_add(&crew->next_item, crew->chunk)) < crew->count)
        for (int item = first; item < first + crew->chunk && item < crew->count; item++)
            crew->work(crew->context, worker, item);
    return NULL;
}

/* The caller works too, so a thread that cannot be started only costs time. */
void crew_run(int count, int chunk, void (*work)(void *context, int worker, int item), void *context) {
    Crew crew = {count, chunk, work, context, 0, 0};
    pthread_t threads[MOST_WORKERS];
    int started = 0, size = crew_size();
    while (started + 1 < size && (started + 1) * chunk < count &&
           pthread_create(&threads[started], NULL, work_through, &crew) == 0)
        started++;
    work_through(&crew);
    while (started > 0)
        pthread_join(threads[--started], NULL);
}
