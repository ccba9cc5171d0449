/* The names of a batch's jobs, which become file names. */
#ifndef DRIVE_NAMES_H
#define DRIVE_NAMES_H

#include "base/error.h"

enum { MAX_NAME_BYTES = 200 }; /* leaves room for suffixes within the usual 255 */

/* Whether the name makes a visible file within the output folder. */
bool name_check(const char *name, Error *error);
/* The same text for names that a file system may take for one: those that differ only in case or in Unicode
 * form. The caller frees it. */
char *name_fold(const char *name);

#endif
