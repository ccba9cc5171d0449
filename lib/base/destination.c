#include "base/destination.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/chars.h"

enum { MAX_LINKS = 40, LINK_ROOM = 4096 };

/* The descriptor that a path stands for, or -1. */
static int descriptor_named(const char *path) {
    static const char *const FOLDERS[] = {"/dev/fd/", "/proc/self/fd/"};
    if (strcmp(path, "/dev/stdout") == 0)
        return STDOUT_FILENO;
    if (strcmp(path, "/dev/stderr") == 0)
        return STDERR_FILENO;
    for (int k = 0; k < COUNT_OF(FOLDERS); k++) {
        size_t length = strlen(FOLDERS[k]);
        if (strncmp(path, FOLDERS[k], length) != 0 || !path[length])
            continue;
        char *end;
        long number = strtol(path + length, &end, 10);
        if (!*end && number >= 0 && number <= INT_MAX)
            return (int)number;
    }
    return -1;
}

/* With its closing slash. */
static char *folder_of(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? text_format("%.*s", (int)(slash - path + 1), path) : text_copy("./");
}

/* The name at the end of a chain of symbolic links, which need not exist yet. */
static char *follow_links(const char *start) {
    char *path = text_copy(!start || strcmp(start, "-") == 0 ? "/dev/stdout" : start);
    for (int k = 0; k < MAX_LINKS && descriptor_named(path) < 0; k++) {
        char target[LINK_ROOM];
        ssize_t length = readlink(path, target, sizeof target - 1);
        if (length <= 0)
            break;
        target[length] = '\0';
        char *folder = folder_of(path);
        free(path);
        path = text_format("%s%s", target[0] == '/' ? "" : folder, target);
        free(folder);
    }
    return path;
}

bool destination_is_standard(const char *path) {
    char *end = follow_links(path);
    bool standard = descriptor_named(end) == STDOUT_FILENO;
    free(end);
    return standard;
}

bool is_same_file(const char *name, const char *path, int descriptor) {
    struct stat first, second;
    bool standard = !path || strcmp(path, "-") == 0;
    return stat(name, &first) == 0 && S_ISREG(first.st_mode) &&
           (standard ? fstat(descriptor, &second) : stat(path, &second)) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* `given` is the path before links were followed: the system applies its own rules to them. */
static int open_descriptor(Destination *destination, const char *given) {
    int descriptor = descriptor_named(destination->path);
    if (descriptor >= 0)
        return fcntl(descriptor, F_DUPFD_CLOEXEC, 3);
    struct stat older;
    bool exists = stat(given, &older) == 0;
    if (exists && !S_ISREG(older.st_mode))
        return open(given, O_WRONLY | O_NOCTTY | O_CLOEXEC);
    if (exists ? access(given, W_OK) != 0 : errno != ENOENT || !*given)
        return -1;
    destination->temporary = temporary_open(destination->folder);
    if (!destination->temporary)
        return -1;
    descriptor = destination->temporary->descriptor;
    if (exists) {
        /* The new file takes the owner, or else the group, and the permissions, as far as it may. */
        bool same_group = fchown(descriptor, older.st_uid, older.st_gid) == 0 ||
                          fchown(descriptor, (uid_t)-1, older.st_gid) == 0;
        (void)fchmod(descriptor, older.st_mode & (same_group ? 0777 : 0707));
    }
    return descriptor;
}

bool destination_open(Destination *destination, const char *path) {
    *destination = (Destination){.path = follow_links(path)};
    destination->folder = folder_of(destination->path);
    destination->descriptor = open_descriptor(destination, path ? path : "-");
    if (destination->descriptor >= 0)
        return true;
    (void)destination_close(destination, false);
    return false;
}

bool destination_close(Destination *destination, bool keep) {
    bool ok = true;
    if (destination->temporary)
        ok = !keep || temporary_keep(destination->temporary, destination->folder, destination->path);
    else if (destination->descriptor >= 0)
        ok = close(destination->descriptor) == 0;
    int cause = errno;
    if (destination->temporary)
        temporary_close(destination->temporary);
    free(destination->folder);
    free(destination->path);
    errno = cause;
    return ok;
}

void destination_clean(const char *path, long process) {
    char *end = follow_links(path), *folder = folder_of(end);
    if (descriptor_named(end) < 0)
        temporary_remove_left(folder, process);
    free(folder);
    free(end);
}
