/* A failure and its one-line message. Library functions return false and fill one in; only tools exit. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>

enum { STATUS_DATA = 1, STATUS_USAGE = 2 };

typedef struct {
    int status;        /* the exit code: 0 until something fails */
    char message[640]; /* the cause, and the limit or the mend; empty if an earlier stage has said it */
} Error;

/* Keeps the first cause: an Error that is already set stays as it is. Control characters become '?'. */
void error_set(Error *error, int status, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Both are false, for `return FAIL(error, "...")`. */
#define FAIL(error, ...) (error_set(error, STATUS_DATA, __VA_ARGS__), false)
#define FAIL_USAGE(error, ...) (error_set(error, STATUS_USAGE, __VA_ARGS__), false)

#endif
