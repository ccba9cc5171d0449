/* Child processes that do not outlive their parent, and the signals that ask the parent to stop.
 *
 * There are no handlers. Between signals_hold and signals_release the signals are blocked and signals_wait
 * takes them, so the parent can end its children before it dies of the same signal. */
#ifndef DRIVE_PROCESS_H
#define DRIVE_PROCESS_H

#include <sys/types.h>

#include "base/error.h"

/* Holds SIGHUP, SIGINT, SIGQUIT and SIGTERM, except those that the process was told to ignore. */
void signals_hold(void);
/* Sleeps until a child ends or a held signal comes, at most `seconds` (below 1). Returns whether one has come
 * since signals_hold. */
bool signals_wait(double seconds);
/* Does not return if a held signal has come. */
void signals_release(void);

/* As fork, while signals are held. The child holds none, and SIGTERM and SIGPIPE end it. */
pid_t process_fork(Error *error);
/* Asks a child to end, even a suspended one. */
void process_stop(pid_t pid);
/* Says that `what` died of this signal, and returns false. */
bool process_killed(const char *what, int number, Error *error);
/* As pipe, but the ends are closed on exec and are never standard input, output or error. */
bool process_pipe(int ends[2], Error *error);
/* Closes a descriptor, unless it is -1, and sets it to -1. */
void process_close(int *descriptor);

#endif
