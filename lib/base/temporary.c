#define _GNU_SOURCE /* NOLINT: the C library's own switch, for O_TMPFILE */
#include "base/temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "base/chars.h"

enum { NAME_ROOM = 64, NAME_ATTEMPTS = 1000, MAX_OPEN_FILES = 4 };

static const int FATAL_SIGNALS[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGABRT, SIGPIPE,
                                    SIGALRM, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};

/* The named files, and the process that made them: a forked child leaves them alone. */
static Temporary *volatile named;
static pid_t owner;

static void remove_named(void) {
    if (getpid() == owner)
        for (const Temporary *temporary = named; temporary; temporary = temporary->next)
            (void)unlink(temporary->path);
}

static void remove_and_die(int number) {
    remove_named();
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

/* Leaves alone the signals that the program ignores or handles itself. */
static void guard_named(void) {
    if (owner == getpid())
        return;
    owner = getpid();
    named = NULL;
    (void)atexit(remove_named);
    for (int k = 0; k < COUNT_OF(FATAL_SIGNALS); k++) {
        struct sigaction action;
        if (sigaction(FATAL_SIGNALS[k], NULL, &action) == 0 && action.sa_handler == SIG_DFL) {
            action.sa_handler = remove_and_die;
            (void)sigaction(FATAL_SIGNALS[k], &action, NULL);
        }
    }
}

/* Gives an open, nameless file a name, or else creates a file of that name. Fails if the name is taken. */
static bool claim(Temporary *temporary, const char *path) {
    if (temporary->descriptor < 0)
        return (temporary->descriptor = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) >= 0;
    char handle[NAME_ROOM];
    (void)snprintf(handle, sizeof handle, "/proc/self/fd/%d", temporary->descriptor);
    return linkat(AT_FDCWD, handle, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

static char *hidden_name(const char *folder, long process, int attempt) {
    return text_format("%s/.t2s-%ld-%d.tmp", folder, process, attempt);
}

static bool claim_hidden_name(Temporary *temporary, const char *folder) {
    sigset_t all, before;
    (void)sigfillset(&all);
    (void)pthread_sigmask(SIG_BLOCK, &all, &before);
    guard_named();
    errno = EEXIST;
    for (int attempt = 0; attempt < NAME_ATTEMPTS && !temporary->path && errno == EEXIST; attempt++) {
        char *path = hidden_name(folder, owner, attempt);
        if (claim(temporary, path)) {
            temporary->path = path;
            temporary->next = named;
            named = temporary;
        } else
            free(path);
    }
    (void)pthread_sigmask(SIG_SETMASK, &before, NULL);
    return temporary->path != NULL;
}

static void forget_name(Temporary *temporary) {
    if (named == temporary)
        named = temporary->next;
    for (Temporary *other = named; other; other = other->next)
        if (other->next == temporary)
            other->next = temporary->next;
    free(temporary->path);
    temporary->path = NULL;
}

Temporary *temporary_open_named(const char *folder) {
    Temporary *temporary = NEW(Temporary, 1);
    temporary->descriptor = -1;
    if (claim_hidden_name(temporary, folder))
        return temporary;
    free(temporary);
    return NULL;
}

Temporary *temporary_open(const char *folder) {
#ifdef O_TMPFILE
    int descriptor = access("/proc/self/fd", X_OK) ? -1 : open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    if (descriptor >= 0)
        return memory_copy(&(Temporary){.descriptor = descriptor}, 1, sizeof(Temporary));
#endif
    return temporary_open_named(folder);
}

bool temporary_keep(Temporary *temporary, const char *folder, const char *path) {
    /* Network file systems report a full disk only when a descriptor is closed. */
    int copy = dup(temporary->descriptor);
    if (copy < 0 || close(copy) != 0)
        return false;
    if (!temporary->path) {
        if (claim(temporary, path))
            return true;
        /* A link cannot replace a file, so that takes a name for an instant. */
        if (errno != EEXIST || !claim_hidden_name(temporary, folder))
            return false;
    }
    if (rename(temporary->path, path) != 0)
        return false;
    forget_name(temporary);
    return true;
}

void temporary_close(Temporary *temporary) {
    if (temporary->path) {
        (void)unlink(temporary->path);
        forget_name(temporary);
    }
    (void)close(temporary->descriptor);
    free(temporary);
}

void temporary_remove_left(const char *folder, long process) {
    for (int attempt = 0; attempt < MAX_OPEN_FILES; attempt++) {
        char *path = hidden_name(folder, process, attempt);
        (void)unlink(path);
        free(path);
    }
}
