/* The words of other lattice tools, and what to use for them here. */
#ifndef BASE_SYNONYMS_H
#define BASE_SYNONYMS_H

#include <stdbool.h>

typedef struct {
    const char *option; /* that does the job */
    const char *stage;  /* that has the option */
    const char *words;  /* in lower case and without dashes, between blanks */
    const char *advice; /* with options as --name; NULL if the option takes the same value as the word */
} Synonym;

/* Ignores case, blanks, dashes and underscores, and with `loosely` a slip in spelling. Returns the first
 * match past `after`, which may be NULL; or NULL. */
const Synonym *synonym_find(const char *typed, bool loosely, const Synonym *after);

#endif
