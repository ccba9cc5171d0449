/* Regular expressions over UTF-8, through PCRE2, with a limit on the work of a match. */
#ifndef BASE_PATTERN_H
#define BASE_PATTERN_H

#include <stddef.h>

#include "base/error.h"

typedef struct Pattern Pattern;

/* `what` names the expression in messages, and must outlive the pattern. NULL on failure, a usage error. */
Pattern *pattern_compile(const char *what, const char *expression, Error *error);
/* Whether the pattern occurs in the text. Also false, with the error set, if the match takes too long. */
bool pattern_match(Pattern *pattern, const char *text, Error *error);
/* Where a group of the last match starts in its text, and its length; 0 if the group took no part. */
size_t pattern_group(const Pattern *pattern, int group, size_t *start);
/* NULL is allowed. */
void pattern_free(Pattern *pattern);

#endif
