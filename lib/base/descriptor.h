/* Reads and writes on file descriptors that survive interruption, and what is particular to pipes. */
#ifndef BASE_DESCRIPTOR_H
#define BASE_DESCRIPTOR_H

#include <stdbool.h>
#include <sys/types.h>

/* What a failing stage sends down its pipe: four times ASCII "cancel", which a terminal does not show. */
#define FAILURE_MARK "\x18\x18\x18\x18"
enum { FAILURE_MARK_SIZE = sizeof FAILURE_MARK - 1 };

/* As read(2), but waits out signals and a descriptor that does not block. */
ssize_t descriptor_read(int descriptor, void *bytes, size_t size);
/* Writes all, or sets errno. */
bool descriptor_write(int descriptor, const void *bytes, size_t size);
/* Sockets count, since some shells make their pipes of them. */
bool descriptor_is_pipe(int descriptor);
/* Asks for a large pipe buffer, where the system has that. */
void descriptor_widen(int descriptor);

#endif
