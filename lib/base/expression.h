/* Arithmetic as users type it: constants such as 2*pi, and formulas; see t2s-grade(1). `what` names the
 * text in messages. A failure is a usage error that gives the position, and a mended text if there is one. */
#ifndef BASE_EXPRESSION_H
#define BASE_EXPRESSION_H

#include "base/error.h"

/* The value need not be finite. */
bool expression_constant(const char *what, const char *text, double *value, Error *error);
/* Checks `count` expressions between semicolons, in `variables` (lower case, ending in NULL). Returns
 * their plain form (see syntax.h), which the caller frees, or NULL. */
char *expression_plain(const char *what, const char *text, int count, const char *const *variables,
                       Error *error);

#endif
