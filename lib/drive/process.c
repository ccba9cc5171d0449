#include "drive/process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "base/memory.h"

static sigset_t held;
static int caught;

void signals_hold(void) {
    static const int STOPS[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    (void)signal(SIGCHLD, SIG_DFL); /* if ignored, it would take the children's exit codes away */
    sigemptyset(&held);
    sigaddset(&held, SIGCHLD);
    for (int k = 0; k < COUNT_OF(STOPS); k++) {
        struct sigaction action;
        if (sigaction(STOPS[k], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&held, STOPS[k]);
    }
    caught = 0;
    sigprocmask(SIG_BLOCK, &held, NULL);
}

bool signals_wait(double seconds) {
    struct timespec timeout = {.tv_nsec = (long)(seconds * 1e9)};
    for (int number = 0; (number = sigtimedwait(&held, NULL, &timeout)) > 0; timeout.tv_nsec = 0)
        if (number != SIGCHLD && !caught)
            caught = number;
    return caught != 0;
}

void signals_release(void) {
    if (caught)
        (void)raise(caught);
    sigprocmask(SIG_UNBLOCK, &held, NULL);
    if (caught) /* the first process of a container does not die of signals */
        _exit(128 + caught);
}

pid_t process_fork(Error *error) {
    pid_t parent = getpid(), pid = fork();
    if (pid < 0)
        error_set(error, STATUS_DATA, "cannot start a process: %s", strerror(errno));
    if (pid != 0)
        return pid;
    (void)signal(SIGTERM, SIG_DFL);
    (void)signal(SIGPIPE, SIG_DFL);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGTERM);
#endif
    if (getppid() != parent)
        _exit(STATUS_DATA);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    return 0;
}

void process_stop(pid_t pid) {
    kill(pid, SIGTERM);
    kill(pid, SIGCONT);
}

bool process_killed(const char *what, int number, Error *error) {
    return FAIL(error, "%s was killed by signal %d (%s)%s", what, number, strsignal(number),
                number == SIGKILL ? "; the system may be out of memory" : "");
}

bool process_pipe(int ends[2], Error *error) {
    int plain[2];
    ends[0] = ends[1] = -1;
    if (pipe(plain) != 0)
        return FAIL(error, "cannot make a pipe: %s", strerror(errno));
    for (int k = 0; k < 2; k++)
        ends[k] = fcntl(plain[k], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    bool ok = (ends[0] >= 0 && ends[1] >= 0) || FAIL(error, "cannot make a pipe: %s", strerror(errno));
    for (int k = 0; k < 2; k++) {
        close(plain[k]);
        if (!ok)
            process_close(&ends[k]);
    }
    return ok;
}

void process_close(int *descriptor) {
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
}
