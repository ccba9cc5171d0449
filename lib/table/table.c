#include "table/table.h"

#include "base/limits.h"
#include "base/report.h"
#include "base/spelling.h"
#include "table/cell.h"
#include "table/encoding.h"
#include "table/layout.h"
#include "table/rows.h"

typedef struct {
    const char *name;
    const TableColumn *columns;
    int count;
    Layout layout;
    IntList header; /* for each cell of a row, its column; -1 under an empty heading */
    Row row;
    CharList clean, *cells;
    const char **texts;
    int filled, echoes; /* cells of this row that are not empty, and that repeat their heading */
    bool remark;        /* the row starts with "# " */
    Error fault;
    bool warned; /* about the encoding */
} Table;

static bool has_column(const Table *table, int column) {
    for (size_t k = 0; k < table->header.count; k++)
        if (table->header.at[k] == column)
            return true;
    return false;
}

static bool refuse_column(const Table *table, const char *heading, Error *error) {
    Suggestion suggestion = {.typed = heading};
    CharList known = {0};
    for (int k = 0; k < table->count; k++) {
        suggestion_offer(&suggestion, table->columns[k].name);
        chars_add(&known, k ? ", " : "");
        chars_add(&known, table->columns[k].name);
    }
    error_set(error, STATUS_DATA, "%s, line %ld: unknown column '%.60s'; %s %s%s", table->name,
              table->row.line, heading, suggestion.name ? "did you mean" : "the columns are",
              suggestion.name ? suggestion.name : known.at, suggestion.name ? "?" : "");
    free(known.at);
    return false;
}

static bool check_width(const Table *table, size_t place, Error *error) {
    return place < MAX_COLUMNS || FAIL(error, "%s, line %ld: more than the limit of %d columns", table->name,
                                       table->row.line, MAX_COLUMNS);
}

static bool take_heading(void *context, char *cell, size_t place, Error *error) {
    Table *table = context;
    cell_clean(cell, &table->clean);
    int column = layout_column(table->clean.at, table->columns, table->count);
    if (column < 0 && table->clean.count)
        return refuse_column(table, table->clean.at, error);
    if (column >= 0 && has_column(table, column))
        return FAIL(error, "%s, line %ld: the column %s appears twice", table->name, table->row.line,
                    table->columns[column].name);
    LIST_PUSH(table->header, column);
    return check_width(table, place, error);
}

static bool read_header(Table *table, Rows *rows, Error *error) {
    rows_skip_lines(rows, table->layout.header_line - 1);
    if (!rows_next(rows, take_heading, table, &table->row, error))
        return false;
    for (int k = 0; k < table->count; k++)
        if (table->columns[k].required && !has_column(table, k))
            return FAIL(error, "%s, line %ld: the header lacks the column %s", table->name,
                        table->layout.header_line, table->columns[k].name);
    return true;
}

static bool take_cell(void *context, char *cell, size_t place, Error *error) {
    Table *table = context;
    int column = place < table->header.count ? table->header.at[place] : -1;
    CharList *clean = column < 0 ? &table->clean : &table->cells[column];
    cell_clean(cell, clean);
    if (!table->warned && (table->warned = encoding_is_doubtful(cell)))
        report("%s, line %ld: not UTF-8, so read as Windows-1252, '%.60s'; if that is wrong, save the file "
               "as UTF-8",
               table->name, table->row.line, clean->at);
    if (place == 0)
        table->remark = clean->at[0] == '#' && (clean->at[1] == ' ' || !clean->at[1]);
    /* pandas and R number the rows in a first column without a heading. */
    bool is_row_number = place == 0 && column < 0 && !clean->at[strspn(clean->at, "0123456789")];
    if (clean->count && !is_row_number) {
        table->filled++;
        table->echoes += column >= 0 && layout_column(clean->at, &table->columns[column], 1) == 0;
        if (column < 0)
            error_set(
                &table->fault, STATUS_DATA,
                "cell %zu, '%.40s', has no heading above it; a value that holds the separator needs quotes",
                place + 1, clean->at);
    }
    return check_width(table, place, error);
}

/* Skips empty rows, remarks, and the header where it is repeated. At the end the row has no cells. */
static bool read_row(Table *table, Rows *rows, Error *error) {
    do {
        for (int k = 0; k < table->count; k++)
            cell_clean("", &table->cells[k]);
        table->filled = table->echoes = table->fault.status = 0;
        if (!rows_next(rows, take_cell, table, &table->row, error))
            return false;
    } while (table->row.cells &&
             (!table->filled || table->remark || (table->filled > 1 && table->echoes == table->filled)));
    for (int k = 0; k < table->count; k++) {
        table->texts[k] = table->cells[k].at;
        if (table->columns[k].numeric)
            decimals_observe(&table->layout.decimals, &table->columns[k], table->texts[k]);
    }
    for (int k = 0; k < table->count; k++)
        if (table->columns[k].numeric)
            (void)decimals_convert(&table->layout.decimals, &table->columns[k], table->cells[k].at,
                                   &table->fault);
    return true;
}

bool table_read_all(Input *input, const TableColumn *columns, int count, TableRow *row, TableBadRow *bad_row,
                    void *context, Error *error) {
    Table table = {.name = input_name(input), .columns = columns, .count = count};
    if (!layout_find(input, columns, count, &table.layout, error))
        return false;
    table.cells = NEW(CharList, count);
    table.texts = NEW(const char *, count);
    Rows *rows = rows_open(input, table.layout.decimals.separator);
    bool ok = read_header(&table, rows, error);
    while (ok && (ok = read_row(&table, rows, error)) && table.row.cells) {
        if (!table.fault.status)
            ok = row(context, table.texts, table.row.line, error);
        else if (bad_row)
            ok = bad_row(context, table.texts, table.row.line, table.fault.message, error);
        else
            ok = FAIL(error, "%s, line %ld: %s", table.name, table.row.line, table.fault.message);
    }
    rows_close(rows);
    for (int k = 0; k < count; k++)
        free(table.cells[k].at);
    free(table.cells);
    free((void *)table.texts);
    free(table.clean.at);
    free(table.header.at);
    return ok;
}

bool table_read(Input *input, const TableColumn *columns, int count, TableRow *row, void *context,
                Error *error) {
    return table_read_all(input, columns, count, row, NULL, context, error);
}
