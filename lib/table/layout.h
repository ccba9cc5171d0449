/* Finds the header and the separator of a table from the start of its text. */
#ifndef TABLE_LAYOUT_H
#define TABLE_LAYOUT_H

#include "table/decimal.h"

typedef struct {
    long header_line;
    Decimals decimals; /* with the separator */
} TableLayout;

/* The header is the first line that names the most columns. Takes no bytes. */
bool layout_find(Input *input, const TableColumn *columns, int count, TableLayout *layout, Error *error);

#endif
