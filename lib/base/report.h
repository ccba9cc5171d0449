/* Lines on standard error, each led by the program's name. */
#ifndef BASE_REPORT_H
#define BASE_REPORT_H

#include <stdbool.h>

void report_set_program(const char *name);
/* One line, such as a warning. */
void report(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* While muted, report prints nothing. */
void report_mute(bool muted);
/* Shows progress of long work when standard error is a terminal. Cheap enough to call for every face; the
 * line is erased when done reaches total. A total of 0 is unknown. T2S_PROGRESS=1 or 0 in the environment
 * overrides the test for a terminal. Each update is one write that starts with a carriage return. */
void report_progress(const char *what, long done, long total);
/* Seconds since a fixed moment. */
double clock_seconds(void);

#endif
