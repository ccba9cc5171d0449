#include "cat/sheet.h"

#include "table/table.h"

static bool start_cell(Sheet *sheet) {
    bool ok = !sheet->error->status && output_write(sheet->output, ",", sheet->in_row, sheet->error);
    sheet->in_row = true;
    return ok;
}

void sheet_text(Sheet *sheet, const char *text) {
    if (start_cell(sheet))
        (void)table_put_text(sheet->output, text, sheet->error);
}

void sheet_number(Sheet *sheet, double value) {
    if (start_cell(sheet))
        (void)table_put_number(sheet->output, value, sheet->error);
}

bool sheet_end_row(Sheet *sheet) {
    sheet->in_row = false;
    return !sheet->error->status && output_write(sheet->output, "\n", 1, sheet->error);
}
