#include "table/cell.h"

#include <math.h>

#include "base/number.h"
#include "table/encoding.h"
#include "table/table.h"

/* Besides ASCII: the no-break, thin, narrow, zero-width and ideographic spaces, and a stray byte order mark.
 * 0x1a ends files from DOS. */
static const char *const BLANKS[] = {" ",      "\t",     "\r",     "\n",     "\x1a",  "\u00a0",
                                     "\u2009", "\u202f", "\u200b", "\u3000", "\ufeff"};

/* The size of the blank with which the text starts or ends, or 0. */
static size_t blank_size(const char *text, size_t length, bool at_end) {
    if (!length || (signed char)text[at_end ? length - 1 : 0] > ' ')
        return 0;
    for (int k = 0; k < COUNT_OF(BLANKS); k++) {
        size_t size = strlen(BLANKS[k]);
        if (size <= length && memcmp(text + (at_end ? length - size : 0), BLANKS[k], size) == 0)
            return size;
    }
    return 0;
}

bool cell_needs_guard(const char *text) {
    text += strspn(text, "' \n");
    return *text && strchr("=+-@\t\r", *text);
}

void cell_clean(const char *cell, CharList *clean) {
    clean->count = 0;
    encoding_to_utf8(cell, clean);
    size_t start = 0, size;
    while ((size = blank_size(clean->at, clean->count, true)))
        clean->count -= size;
    chars_add(clean, "");
    while ((size = blank_size(clean->at + start, clean->count - start, false)))
        start += size;
    start += clean->at[start] == '\'' && cell_needs_guard(clean->at + start);
    clean->count -= start;
    memmove(clean->at, clean->at + start, clean->count + 1);
}

bool table_number(const char *cell, const char *column, long line, double *value, Error *error) {
    if (!*cell)
        return FAIL(error, "line %ld: column %s is empty, and needs a number", line, column);
    return number_parse(cell, value) ||
           FAIL(error, "line %ld: '%.60s' in column %s is not a finite number", line, cell, column);
}

bool table_put_text(Output *output, const char *text, Error *error) {
    size_t length = strlen(text);
    bool quoted = length && (strpbrk(text, ",;\"\t\r\n") || text[0] == ' ' || text[length - 1] == ' ');
    bool ok =
        output_write(output, "\"", quoted, error) && output_write(output, "'", cell_needs_guard(text), error);
    for (const char *c = text; ok && *c; c++)
        ok = output_write(output, *c == '"' ? "\"\"" : c, *c == '"' ? 2 : 1, error);
    return ok && output_write(output, "\"", quoted, error);
}

bool table_put_number(Output *output, double value, Error *error) {
    char text[NUMBER_SIZE];
    return output_write(output, text, isfinite(value) ? number_format(text, value) : 0, error);
}

static bool start_field(TableWriter *writer) {
    bool ok = !writer->error->status && output_write(writer->output, ",", writer->in_row, writer->error);
    writer->in_row = true;
    return ok;
}

void table_add_text(TableWriter *writer, const char *text) {
    if (start_field(writer) && text)
        (void)table_put_text(writer->output, text, writer->error);
}

void table_add_number(TableWriter *writer, double value) {
    if (start_field(writer))
        (void)table_put_number(writer->output, value, writer->error);
}

bool table_end_row(TableWriter *writer) {
    writer->in_row = false;
    return !writer->error->status && output_write(writer->output, "\n", 1, writer->error);
}
