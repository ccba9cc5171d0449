/* What one stage writes to standard error, sorted into messages and progress. */
#ifndef DRIVE_REMARKS_H
#define DRIVE_REMARKS_H

#include <stdbool.h>

#include "base/chars.h"

enum { REMARK_SIZE = 1024 }; /* longer lines are cut */

/* Empty when zeroed. */
typedef struct {
    TextList messages;      /* whole lines, without the stage's name */
    char line[REMARK_SIZE]; /* what a terminal would show on the unfinished line: the progress */
    size_t length;
    bool escaping; /* within a terminal's escape sequence, taken to erase the rest of the line */
} Remarks;

/* Takes the next bytes that `program` wrote, in pieces of any size. */
void remarks_add(Remarks *remarks, const char *program, const char *bytes, size_t size);
/* The text without the "program: " that it may begin with. */
const char *remarks_unsigned(const char *text, const char *program);
/* Appends messages to a line of `size` bytes, as far as they fit. */
void remarks_join(const TextList *warnings, char *line, size_t size);

#endif
