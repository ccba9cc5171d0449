/* Decimal commas. A comma may mark decimals, group thousands or part the values of a list; where a cell alone
 * does not settle which, the file's other numbers must. */
#ifndef TABLE_DECIMAL_H
#define TABLE_DECIMAL_H

#include "table/table.h"

typedef struct {
    char separator;      /* of the file's cells */
    bool commas, points; /* whether a number has been seen that surely has this decimal mark */
} Decimals;

/* Takes note of the marks in a cell of a numeric column. */
void decimals_observe(Decimals *decimals, const TableColumn *column, const char *cell);
/* Rewrites such a cell with decimal points, and commas between its values. Fails if it is ambiguous. */
bool decimals_convert(const Decimals *decimals, const TableColumn *column, char *cell, Error *error);

#endif
