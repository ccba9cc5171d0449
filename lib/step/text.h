/* Users' text as a Part 21 string. */
#ifndef STEP_TEXT_H
#define STEP_TEXT_H

#include <stddef.h>

#include "base/error.h"

enum {
    HEADER_CHARACTERS = 256, /* the header schema's limit on each of its strings */
    NAME_CHARACTERS = 1000   /* however escaped, that stays below the 16 kB at which Open CASCADE gives up */
};

/* Checks that the text is UTF-8 of at most `limit` characters. The message begins with `what`. */
bool text_check(const char *text, size_t limit, const char *what, int status, Error *error);
/* Writes the first `limit` characters of checked text, with the quotes, and returns the end. */
char *put_string(char *at, const char *text, size_t limit);

#endif
