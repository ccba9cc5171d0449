/* Rows of a plain table. */
#ifndef CAT_SHEET_H
#define CAT_SHEET_H

#include "base/output.h"
#include "cat/patches.h"

/* Writes rows. After a failure, which sets the error, it writes nothing more. */
typedef struct {
    Patches *patches;
    Output *output;
    Error *error;
    bool in_row;
} Sheet;

void sheet_text(Sheet *sheet, const char *text);
/* NAN leaves the cell empty. */
void sheet_number(Sheet *sheet, double value);
bool sheet_end_row(Sheet *sheet);

#endif
