/* The named temporary files that stand in where a file system has no nameless ones. */
#include "base/temporary.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>

#include "files.h"

static void a_kept_file_replaces_the_older_one(void **state) {
    (void)state;
    char folder[] = "/tmp/t2s-test-XXXXXX", path[64];
    assert_non_null(mkdtemp(folder));
    (void)snprintf(path, sizeof path, "%s/out", folder);
    Temporary *files[] = {temporary_open_named(folder), temporary_open(folder), temporary_open_named(folder),
                          temporary_open_named(folder)};
    for (int k = 0; k < COUNT_OF(files); k++) {
        assert_true(descriptor_write(files[k]->descriptor, &"abcd"[k], 1));
        if (k < 3)
            assert_true(temporary_keep(files[k], folder, path));
        temporary_close(files[k]);
        CharList bytes = contents_of(open(path, O_RDONLY));
        assert_int_equal(bytes.at[0], "abcc"[k]);
        free(bytes.at);
    }
    assert_int_equal(unlink(path), 0);
    assert_int_equal(rmdir(folder), 0);
}

static void nothing_is_left_after_a_signal_or_exit(void **state) {
    (void)state;
    static const int SIGNALS[] = {0, SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGKILL};
    for (int k = 0; k < COUNT_OF(SIGNALS); k++) {
        char folder[] = "/tmp/t2s-test-XXXXXX";
        assert_non_null(mkdtemp(folder));
        (void)fflush(NULL);
        pid_t child = fork();
        if (child == 0) {
            (void)signal(SIGNALS[k], SIG_DFL);
            exit(temporary_open_named(folder) && raise(SIGNALS[k]) == 0 ? 3 : 4);
        }
        int status;
        assert_int_equal(waitpid(child, &status, 0), child);
        assert_int_equal(SIGNALS[k] ? WTERMSIG(status) : WEXITSTATUS(status), SIGNALS[k] ? SIGNALS[k] : 3);
        if (SIGNALS[k] == SIGKILL) {
            assert_int_not_equal(rmdir(folder), 0);
            temporary_remove_left(folder, child);
        }
        assert_int_equal(rmdir(folder), 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_kept_file_replaces_the_older_one),
                                       cmocka_unit_test(nothing_is_left_after_a_signal_or_exit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
