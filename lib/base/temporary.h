/* Files that vanish unless they are given their final name. On failure these set errno. */
#ifndef BASE_TEMPORARY_H
#define BASE_TEMPORARY_H

#include <stdbool.h>

typedef struct Temporary {
    int descriptor;
    char *path;             /* NULL for a file without a name */
    struct Temporary *next; /* among the named ones */
} Temporary;

/* A file in `folder` that has no name, so that not even SIGKILL leaves it behind. Where the system or the
 * file system has no such files, this is temporary_open_named. NULL on failure. */
Temporary *temporary_open(const char *folder);
/* A hidden file in `folder`, which exit() and fatal signals remove. NULL on failure. */
Temporary *temporary_open_named(const char *folder);
/* Puts the file in the place of `path`, which lies in `folder`, in one step. */
bool temporary_keep(Temporary *temporary, const char *folder, const char *path);
/* Closes the file, and removes it unless it was kept. */
void temporary_close(Temporary *temporary);
/* Removes the named files of a process that was killed outright. */
void temporary_remove_left(const char *folder, long process);

#endif
