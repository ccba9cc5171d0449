#include "base/threads.h"

#include <stdlib.h>
#include <unistd.h>

int thread_count(void) {
    const char *given = getenv("T2S_THREADS");
    long count = given ? strtol(given, NULL, 10) : 0;
    if (count < 1)
        count = sysconf(_SC_NPROCESSORS_ONLN);
    return count < 1 ? 1 : count > MAX_THREADS ? MAX_THREADS : (int)count;
}
