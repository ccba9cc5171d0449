/* Where output goes. A regular file is replaced whole, at the end; an open descriptor (/dev/stdout,
 * /dev/fd/N), a device or a FIFO is written directly. On failure these set errno. */
#ifndef BASE_DESTINATION_H
#define BASE_DESTINATION_H

#include "base/temporary.h"

typedef struct {
    int descriptor;
    Temporary *temporary; /* NULL when writing directly */
    char *folder, *path;  /* of the file to replace, past symbolic links */
} Destination;

/* NULL or "-" is standard output. */
bool destination_open(Destination *destination, const char *path);
/* With `keep`, puts the file in place. */
bool destination_close(Destination *destination, bool keep);
/* Whether the path is NULL, "-" or another name of standard output. */
bool destination_is_standard(const char *path);
/* Whether `name` is an existing regular file, and the same as `path`, for which NULL or "-" means the
 * descriptor. */
bool is_same_file(const char *name, const char *path, int descriptor);
/* Removes what a process that was killed outright may have left while it wrote `path`. */
void destination_clean(const char *path, long process);

#endif
