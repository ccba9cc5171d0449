#include "drive/pipeline.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/chars.h"
#include "base/destination.h"
#include "base/report.h"
#include "drive/process.h"

/* Seconds between looks at what the stages have said. The end of a stage is noticed at once. */
#define LISTEN_INTERVAL 0.05
/* Seconds that the other stages get after a failure. One further up may be about to name the real cause. */
#define GRACE_TIME 0.25

typedef struct {
    const char *name;
    pid_t pid;
    int errors; /* our end of its standard error */
    int status; /* from waitpid */
    bool running, stopped /* by us */;
    Remarks remarks;
} Child;

typedef struct {
    Child children[MAX_COMMANDS];
    int count;
    char shown[REMARK_SIZE]; /* the progress that stands on the terminal */
} PipelineRun;

static char folder[PATH_MAX]; /* with its last slash; empty to search PATH */

void pipeline_locate(const char *program) {
    bool found = realpath("/proc/self/exe", folder) || (strchr(program, '/') && realpath(program, folder));
    char *slash = found ? strrchr(folder, '/') : NULL;
    *(slash ? slash + 1 : folder) = '\0';
}

Pipeline pipeline_empty(void) {
    return (Pipeline){.input = STDIN_FILENO, .output = STDOUT_FILENO};
}

void pipeline_add(Pipeline *pipeline, const char *program) {
    assert(pipeline->count < MAX_COMMANDS);
    pipeline->commands[pipeline->count++] = (Command){.program = program, .output = -1};
}

void pipeline_divert(Pipeline *pipeline, int descriptor) {
    pipeline->commands[pipeline->count - 1].output = descriptor;
}

void pipeline_operand(Pipeline *pipeline, const char *text) {
    pipeline->commands[pipeline->count - 1].operand = text;
}

void pipeline_option(Pipeline *pipeline, const char *name, const char *value) {
    LIST_PUSH(pipeline->commands[pipeline->count - 1].options,
              value ? text_format("--%s=%s", name, value) : text_format("--%s", name));
}

void pipeline_free(Pipeline *pipeline) {
    for (int k = 0; k < pipeline->count; k++)
        text_list_free(&pipeline->commands[k].options);
    pipeline->count = 0;
}

/* In the child. `streams` become its standard input, output and error. */
static _Noreturn void execute(const Command *command, const int streams[3], bool progress) {
    char *path = text_format("%s%s", folder, command->program);
    TextList arguments = {0};
    LIST_PUSH(arguments, text_copy(command->program));
    for (size_t k = 0; k < command->options.count; k++)
        LIST_PUSH(arguments, command->options.at[k]);
    if (command->operand) {
        LIST_PUSH(arguments, text_copy("--"));
        LIST_PUSH(arguments, text_copy(command->operand));
    }
    LIST_PUSH(arguments, NULL);
    bool ready = setenv("T2S_PROGRESS", progress ? "1" : "0", 1) == 0;
    for (int k = 0; k < 3 && ready; k++)
        ready = streams[k] == k || dup2(streams[k], k) == k;
    if (ready)
        execvp(path, arguments.at);
    dprintf(STDERR_FILENO, "cannot run %s: %s; the stages belong beside tpms2step\n", path, strerror(errno));
    _exit(STATUS_DATA);
}

static bool start_one(Child *child, const Pipeline *pipeline, int index, int input, int output,
                      Error *error) {
    int errors[2];
    if (!process_pipe(errors, error))
        return false;
    pid_t pid = process_fork(error);
    if (pid == 0)
        execute(&pipeline->commands[index], (int[]){input, output, errors[1]}, pipeline->progress);
    process_close(&errors[1]);
    if (pid < 0) {
        process_close(&errors[0]);
        return false;
    }
    fcntl(errors[0], F_SETFL, O_NONBLOCK);
    *child =
        (Child){.name = pipeline->commands[index].program, .pid = pid, .errors = errors[0], .running = true};
    return true;
}

static bool start_all(PipelineRun *run, const Pipeline *pipeline, Error *error) {
    int previous = -1;
    bool ok = true;
    for (int k = 0; ok && k < pipeline->count; k++) {
        int next[2] = {-1, -1}, output = pipeline->commands[k].output;
        if (output < 0 && k == pipeline->count - 1)
            output = pipeline->output;
        ok = (output >= 0 || process_pipe(next, error)) &&
             start_one(&run->children[k], pipeline, k, previous >= 0 ? previous : pipeline->input,
                       output >= 0 ? output : next[1], error);
        run->count += ok;
        process_close(&previous);
        process_close(&next[1]);
        previous = next[0];
    }
    process_close(&previous);
    return ok;
}

/* Looks whether the child has ended, and takes what it has said. */
static void attend(Child *child) {
    if (!child->running)
        return;
    child->running = waitpid(child->pid, &child->status, WNOHANG) == 0;
    char bytes[4096];
    for (ssize_t size = 0; (size = read(child->errors, bytes, sizeof bytes)) > 0;)
        remarks_add(&child->remarks, child->name, bytes, (size_t)size);
    if (!child->running)
        process_close(&child->errors);
}

static bool died_of(const Child *child, int number) {
    return WIFSIGNALED(child->status) && WTERMSIG(child->status) == number;
}

/* Whether the child failed by itself. One that only follows a failed neighbour dies of SIGPIPE, or exits
 * without a word. */
static bool is_cause(const Child *child) {
    if (child->running || !child->status || died_of(child, SIGPIPE))
        return false;
    if (WIFSIGNALED(child->status))
        return !(child->stopped && died_of(child, SIGTERM));
    return child->remarks.messages.count > 0;
}

/* Of the stages that show progress, the first one sets the pace. */
static void show_progress(PipelineRun *run) {
    const char *text = "";
    for (const Child *child = run->children; child < run->children + run->count && !*text; child++)
        if (child->running)
            text = remarks_unsigned(child->remarks.line, child->name);
    if (strcmp(text, run->shown) != 0) {
        (void)fprintf(stderr, "\r%s%s\033[K", *text ? "tpms2step: " : "", text);
        (void)snprintf(run->shown, sizeof run->shown, "%s", text);
    }
}

/* Until all have ended. Those that still run at the deadline are stopped. */
static void supervise(PipelineRun *run, bool progress, double deadline) {
    for (bool running = run->count > 0; running;) {
        if (signals_wait(LISTEN_INTERVAL))
            deadline = 0;
        running = false;
        double now = clock_seconds();
        for (Child *child = run->children; child < run->children + run->count; child++) {
            attend(child);
            if (is_cause(child))
                deadline = fmin(deadline, now + GRACE_TIME);
            if (child->running && !child->stopped && now >= deadline) {
                process_stop(child->pid);
                child->stopped = true;
            }
            running = running || child->running;
        }
        if (progress)
            show_progress(run);
    }
}

static bool blame(const Child *child, Error *error) {
    const TextList *said = &child->remarks.messages;
    if (WIFSIGNALED(child->status))
        return process_killed(child->name, WTERMSIG(child->status), error);
    int code = WEXITSTATUS(child->status);
    if (!said->count)
        return FAIL(error, "%s failed with exit code %d", child->name, code);
    error_set(error, code == STATUS_USAGE ? STATUS_USAGE : STATUS_DATA, "%s", said->at[said->count - 1]);
    return false;
}

/* Failures travel down the pipe, as a broken stream, so the first cause is the one furthest up. */
static bool judge(const PipelineRun *run, Error *error) {
    const Child *end = run->children + run->count;
    for (const Child *child = run->children; child < end; child++)
        if (is_cause(child))
            return blame(child, error);
    for (const Child *child = run->children; child < end; child++)
        if (child->status && !died_of(child, SIGPIPE))
            return blame(child, error);
    if (died_of(end - 1, SIGPIPE)) {
        (void)raise(SIGPIPE);
        return FAIL(error, "cannot write the output: %s", strerror(EPIPE));
    }
    for (const Child *child = run->children; child < end; child++)
        if (child->status)
            return blame(child, error);
    return true;
}

bool pipeline_run(const Pipeline *pipeline, TextList *warnings, Error *error) {
    PipelineRun run = {0};
    signals_hold();
    bool ok = start_all(&run, pipeline, error);
    supervise(&run, pipeline->progress, ok ? INFINITY : 0);
    if (ok && pipeline->file && WIFSIGNALED(run.children[run.count - 1].status))
        destination_clean(pipeline->file, run.children[run.count - 1].pid);
    signals_release();
    ok = ok && judge(&run, error);
    for (int k = 0; k < run.count; k++) {
        TextList *said = &run.children[k].remarks.messages;
        TextList *kept = pipeline->commands[k].warnings ? pipeline->commands[k].warnings : warnings;
        for (size_t n = 0; ok && !pipeline->commands[k].muted && n < said->count; n++)
            LIST_PUSH(*kept, text_copy(said->at[n]));
        text_list_free(said);
    }
    return ok;
}
