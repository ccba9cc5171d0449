/* Whatever becomes of the child process, the caller gets a result or one message. */
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"
#include "import/isolate.h"
#include "shape/primitives.h"

enum { SUCCEED, REFUSE, CRASH, SPIN, SWELL, SPOIL, WAIT };

typedef struct {
    int behaviour, pipe;
} Script;

static bool act(void *context, ZoneComplexes *solids, Error *error) {
    const Script *script = context;
    if (script->behaviour == CRASH) {
        (void)signal(SIGSEGV, SIG_DFL); /* cmocka catches it */
        (void)raise(SIGSEGV);
    }
    for (volatile int turns = 0; script->behaviour == SPIN; turns = !turns)
        ;
    if (script->behaviour == SWELL) /* never touched, so it costs nothing if the limit fails */
        solids->at = memory_resize(NULL, KERNEL_MEGABYTES + 1, 1048576);
    if (script->behaviour == WAIT && write(script->pipe, "", 1) == 1)
        (void)pause();
    if (script->behaviour == REFUSE || script->behaviour == SWELL)
        return FAIL_USAGE(error, "the cause");
    LIST_PUSH(*solids, (ZoneComplex){0});
    bool ok = primitive_make(&(Block){.size = {{1, 2, 3}}}, &(Skin){0}, 0, solids->at, error);
    solids->at->faces.count -= script->behaviour == SPOIL;
    return ok;
}

static void expect(int behaviour, int status, const char *message) {
    ZoneComplexes solids = {0};
    Error error = {0};
    assert_int_equal(
        isolate(act, &(Script){behaviour, -1}, "part.step", "export it again", 0, &solids, &error), !status);
    if (error.status != status || !strstr(error.message, message))
        fail_msg("status %d: %s", error.status, error.message);
    if (!status)
        assert_int_equal(solids.at->faces.count, 6);
    zone_complexes_free(&solids);
}

static void results_and_failures_come_back(void **state) {
    (void)state;
    expect(SUCCEED, 0, "");
    expect(REFUSE, STATUS_USAGE, "the cause");
    expect(SPOIL, STATUS_DATA, "bad shape");
    expect(CRASH, STATUS_DATA, "crashed on part.step");
}

static void time_is_limited(void **state) {
    (void)state;
    struct rlimit before;
    assert_int_equal(getrlimit(RLIMIT_CPU, &before), 0);
    assert_int_equal(setrlimit(RLIMIT_CPU, &(struct rlimit){1, before.rlim_max}), 0);
    expect(SPIN, STATUS_DATA, "within the limit of 1 s");
    assert_int_equal(setrlimit(RLIMIT_CPU, &before), 0);
}

#if ISOLATE_LIMITS_MEMORY
static void memory_is_limited(void **state) {
    (void)state;

    expect(SWELL, STATUS_DATA, "out of memory on part.step; the limit is 2048 MB");
}
#endif

/* The pipe ends when the last process that holds it has. */
static void the_child_dies_with_its_parent(void **state) {
    (void)state;
    int ends[2];
    char byte;
    assert_int_equal(pipe(ends), 0);
    pid_t parent = fork();
    if (!parent)
        _exit(isolate(act, &(Script){WAIT, ends[1]}, "part.step", "export it again", 0, &(ZoneComplexes){0},
                      &(Error){0}));
    assert_true(parent > 0);
    (void)close(ends[1]);
    assert_int_equal(read(ends[0], &byte, 1), 1);
    assert_int_equal(kill(parent, SIGKILL), 0);
    assert_int_equal(waitpid(parent, NULL, 0), parent);
    (void)alarm(60);
    assert_int_equal(read(ends[0], &byte, 1), 0);
    (void)close(ends[0]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(results_and_failures_come_back),
        cmocka_unit_test(time_is_limited),
#if ISOLATE_LIMITS_MEMORY
        cmocka_unit_test(memory_is_limited),
#endif
        cmocka_unit_test(the_child_dies_with_its_parent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
