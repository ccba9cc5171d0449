#include "base/report.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "base/error.h"

/* Seconds: work that ends sooner shows nothing, and the line changes no faster than it can be read. */
static const double PROGRESS_DELAY = 0.5, PROGRESS_PERIOD = 0.1;
static const char ERASE_LINE[] = "\r\033[K";

static const char *program = "tpms2step";
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool terminal, progress_wanted, progress_shown, silent;
static double started, progress_due;

double clock_seconds(void) {
    struct timespec time;
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

void report_set_program(const char *name) {
    program = name;
    terminal = isatty(STDERR_FILENO);
    const char *setting = getenv("T2S_PROGRESS");
    progress_wanted = setting && *setting ? *setting != '0' : terminal;
    started = clock_seconds();
    progress_due = started + PROGRESS_DELAY;
}

void report_mute(bool muted) {
    silent = muted;
}

void report(const char *format, ...) {
    if (silent)
        return;
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (char *c = text; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = '?';
    /* On a terminal, another stage's progress may stand on the line. */
    if (progress_shown || (terminal && progress_wanted && clock_seconds() > started + PROGRESS_DELAY))
        (void)fputs(ERASE_LINE, stderr);
    (void)fprintf(stderr, "%s: %s\n", program, text);
}

void report_progress(const char *what, long done, long total) {
    if (!progress_wanted)
        return;
    (void)pthread_mutex_lock(&lock);
    if (total > 0 && done >= total) {
        if (progress_shown)
            (void)fputs(ERASE_LINE, stderr);
        progress_shown = false;
    } else if (clock_seconds() >= progress_due) {
        progress_due = clock_seconds() + PROGRESS_PERIOD;
        progress_shown = true;
        if (total > 0)
            (void)fprintf(stderr, "%s%s: %s %ld of %ld", ERASE_LINE, program, what, done, total);
        else
            (void)fprintf(stderr, "%s%s: %s %ld", ERASE_LINE, program, what, done);
    }
    (void)pthread_mutex_unlock(&lock);
}
