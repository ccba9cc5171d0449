/* One cell of a table: cleaning it as it is read, and guarding it as it is written. */
#ifndef TABLE_CELL_H
#define TABLE_CELL_H

#include <stdbool.h>

#include "base/chars.h"

/* Replaces `clean` with the cell as trimmed UTF-8, without the apostrophe of table_put_text. */
void cell_clean(const char *cell, CharList *clean);
/* Whether a spreadsheet would take the text for a formula, once any leading apostrophes are gone. */
bool cell_needs_guard(const char *text);

#endif
