#define _GNU_SOURCE /* NOLINT: the C library's own switch, for F_SETPIPE_SZ */
#include "base/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

/* Linux gives a user 64 MB of pipe buffers before it shrinks new ones, so this leaves room for 128 pipes. */
enum { PIPE_BYTES = 512 * 1024 };

/* After a failed call: whether to try again. */
static bool wait_for(int descriptor, short event) {
    if (errno == EAGAIN)
        return poll(&(struct pollfd){descriptor, event, 0}, 1, -1) >= 0 || errno == EINTR;
    return errno == EINTR;
}

ssize_t descriptor_read(int descriptor, void *bytes, size_t size) {
    for (;;) {
        ssize_t count = read(descriptor, bytes, size);
        if (count >= 0 || !wait_for(descriptor, POLLIN))
            return count;
    }
}

bool descriptor_write(int descriptor, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t count = write(descriptor, (const char *)bytes + done, size - done);
        if (count >= 0)
            done += (size_t)count;
        else if (!wait_for(descriptor, POLLOUT))
            return false;
    }
    return true;
}

bool descriptor_is_pipe(int descriptor) {
    struct stat status;
    return fstat(descriptor, &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
}

void descriptor_widen(int descriptor) {
#ifdef F_SETPIPE_SZ
    int size = fcntl(descriptor, F_GETPIPE_SZ);
    if (size > 0 && size < PIPE_BYTES)
        (void)fcntl(descriptor, F_SETPIPE_SZ, PIPE_BYTES);
#else
    (void)descriptor;
#endif
}
