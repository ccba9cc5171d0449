/* The child leaves its solids, its Error and its standard error in nameless files, so that nothing stays
 * behind however either process ends. What a crashing library prints is not shown. */
#include "import/isolate.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "base/descriptor.h"
#include "shape/records.h"

enum { FILE_SOLIDS, FILE_VERDICT, FILE_NOTES, FILE_COUNT };
/* A deadlock takes no processor time, so the child also ends after this many times its limit on the clock. */
enum { CLOCK_FACTOR = 10, MEGABYTE = 1048576 };

typedef struct {
    int files[FILE_COUNT];
    rlim_t seconds, memory;
    const char *advice;
} Isolation;

/* The user's own limit holds if it is lower. */
static rlim_t within_limit(int resource, rlim_t wanted) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur < wanted ? limit.rlim_cur : wanted;
}

static void set_limit(int resource, rlim_t value) {
    (void)setrlimit(resource, &(struct rlimit){value, value});
}

static _Noreturn void run_child(const Isolation *isolation, pid_t parent, IsolatedWork *work, void *context) {
#ifdef __linux__
    (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    int nowhere = open("/dev/null", O_RDWR);
    if (getppid() != parent || dup2(nowhere, STDOUT_FILENO) < 0 ||
        dup2(isolation->files[FILE_NOTES], STDERR_FILENO) < 0)
        _exit(STATUS_DATA);
    set_limit(RLIMIT_CORE, 0);
    set_limit(RLIMIT_CPU, isolation->seconds);
    if (ISOLATE_LIMITS_MEMORY)
        set_limit(RLIMIT_DATA, isolation->memory);
    (void)signal(SIGALRM, SIG_DFL);
    (void)alarm(CLOCK_FACTOR * (unsigned)isolation->seconds);
    Error error = {0};
    ZoneComplexes solids = {0};
    bool ok = work(context, &solids, &error) || FAIL(&error, "failed for an unknown cause");
    StreamWriter *writer = stream_create_on(
        output_adopt(isolation->files[FILE_SOLIDS], "a scratch file in TMPDIR"), false, NULL);
    (void)stream_finish(writer,
                        ok && stream_begin(writer, &(Header){.stage = STAGE_SHAPE}, &error) &&
                            shape_write(writer, &solids, &error),
                        &error);
    _exit(descriptor_write(isolation->files[FILE_VERDICT], &error, sizeof error) ? 0 : STATUS_DATA);
}

static bool explain_death(const Isolation *isolation, const char *name, int status, Error *error) {
    struct rusage usage = {0};
    (void)getrusage(RUSAGE_CHILDREN, &usage);
    int number = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    rlim_t seconds = (rlim_t)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) + 2; /* both are rounded down */
    if (number == SIGALRM || number == SIGXCPU || (number == SIGKILL && seconds >= isolation->seconds))
        return FAIL(error, "Open CASCADE did not finish %s within the limit of %lu s of processor time; %s",
                    name, (unsigned long)isolation->seconds, isolation->advice);
    /* Without memory, our own code exits, while a library may crash. So a crash with over half of the limit
     * in use counts as lack of memory too. */
    if (!number || (rlim_t)usage.ru_maxrss * 1024 > isolation->memory / 2)
        return FAIL(error, "Open CASCADE ran out of memory on %s; the limit is %lu MB; %s", name,
                    (unsigned long)(isolation->memory / MEGABYTE), isolation->advice);
    if (number == SIGKILL || number == SIGTERM || number == SIGINT)
        return FAIL(error, "the process that read %s was killed (%s)", name, strsignal(number));
    return FAIL(error, "Open CASCADE crashed on %s (%s), which may be damaged; %s", name, strsignal(number),
                isolation->advice);
}

static void relay_notes(int descriptor) {
    char bytes[4096];
    (void)lseek(descriptor, 0, SEEK_SET);
    for (ssize_t size; (size = descriptor_read(descriptor, bytes, sizeof bytes)) > 0;)
        (void)descriptor_write(STDERR_FILENO, bytes, (size_t)size);
}

static bool collect(Isolation *isolation, pid_t child, const char *name, ZoneComplexes *solids,
                    Error *error) {
    int status = 0;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return FAIL(error, "cannot wait for the process that reads %s: %s", name, strerror(errno));
    Error verdict;
    if (status || pread(isolation->files[FILE_VERDICT], &verdict, sizeof verdict, 0) != sizeof verdict)
        return explain_death(isolation, name, status, error);
    relay_notes(isolation->files[FILE_NOTES]);
    if (verdict.status) {
        error_set(error, verdict.status, "%.*s", (int)sizeof verdict.message - 1, verdict.message);
        return false;
    }
    (void)lseek(isolation->files[FILE_SOLIDS], 0, SEEK_SET);
    StreamReader *reader =
        stream_open(input_adopt(isolation->files[FILE_SOLIDS], name), STAGE_BIT(STAGE_SHAPE), error);
    isolation->files[FILE_SOLIDS] = -1;
    bool ok = reader && shape_read(reader, solids, error);
    stream_close(reader);
    return ok;
}

bool isolate(IsolatedWork *work, void *context, const char *name, const char *advice, size_t bytes,
             ZoneComplexes *solids, Error *error) {
    Isolation isolation = {.advice = advice,
                           .seconds = within_limit(
                               RLIMIT_CPU, KERNEL_SECONDS + (rlim_t)bytes * KERNEL_SECONDS_PER_MB / MEGABYTE),
                           .memory = within_limit(RLIMIT_DATA, (rlim_t)KERNEL_MEGABYTES * MEGABYTE +
                                                                   (rlim_t)bytes * KERNEL_MEMORY_RATIO)};
    bool ok = true;
    for (int k = 0; k < FILE_COUNT; k++)
        ok = (isolation.files[k] = ok ? scratch_file(error) : -1) >= 0;
    (void)signal(SIGCHLD, SIG_DFL); /* if it were ignored, the child's status would be lost */
    pid_t parent = getpid(), child = ok ? fork() : -1;
    if (!child)
        run_child(&isolation, parent, work, context);
    ok = ok && (child > 0 || FAIL(error, "cannot start a process to read %s: %s", name, strerror(errno))) &&
         collect(&isolation, child, name, solids, error);
    for (int k = 0; k < FILE_COUNT; k++)
        if (isolation.files[k] >= 0)
            (void)close(isolation.files[k]);
    return ok;
}
