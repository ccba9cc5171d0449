/* The CSV encoding: one line per record,
 *
 *     kind,integer count,real count,text count,integers...,reals...,texts...
 *
 * Texts are percent-encoded, so no cell needs quotes or reads as a formula. The decoder also takes what a
 * spreadsheet makes of such a file: a sep= line, quotes, padded rows, and tabs or semicolons with decimal
 * commas. */
#include <ctype.h>
#include <limits.h>
#include <stdio.h>

#include "base/number.h"
#include "stream/codec.h"
#include "table/encoding.h"
#include "table/rows.h"

enum { INTS, REALS, TEXTS, LIST_COUNT, FIRST_VALUE = 1 + LIST_COUNT };

typedef struct {
    Input *input;
    Rows *rows;
    CsvRow row;
    char separator;
    bool filled; /* whether the row has a cell that is not empty */
    size_t counts[LIST_COUNT];
    RecordBuffer values;
    CharList texts; /* the kind and the texts, each with its NUL */
    Error fault;    /* held back until it is known whether the line was cut short */
} CsvDecoder;

/* The separator that follows the first cell of a stream, or 0. */
static char find_separator(const char *start) {
    start += strspn(start, " \r\n\"");
    if (strncmp(start, START_KIND, strlen(START_KIND)) != 0)
        return 0;
    start += strlen(START_KIND);
    start += strspn(start, " \"");
    if (!*start || !strchr(ROWS_SEPARATORS, *start) ||
        !isdigit((unsigned char)start[1 + strspn(start + 1, " \"")]))
        return 0;
    return *start;
}

static bool recognise(const char *start) {
    return find_separator(start) || (*start && strncmp(start, START_KIND ",", strlen(start)) == 0);
}

static void *open_decoder(Input *input, const char *start) {
    CsvDecoder *decoder = NEW(CsvDecoder, 1);
    decoder->input = input;
    decoder->separator = find_separator(start);
    if (!decoder->separator)
        decoder->separator = ',';
    decoder->rows = rows_open(input, decoder->separator);
    return decoder;
}

/* Appends the text and its NUL. */
static void read_text(CharList *texts, const char *cell) {
    size_t start = texts->count;
    encoding_to_utf8(cell, texts);
    char *text = texts->at + start, *end = text;
    for (const char *c = text; *c; c++) {
        long code = 0;
        if (c[0] == '%' && isxdigit((unsigned char)c[1]) && isxdigit((unsigned char)c[2]))
            code = strtol((const char[]){c[1], c[2], '\0'}, NULL, 16);
        *end++ = (char)(code ? code : *c);
        c += code ? 2 : 0;
    }
    *end = '\0';
    texts->count = (size_t)(end + 1 - texts->at);
}

static bool read_real(CsvDecoder *decoder, char *cell, size_t column, double *value) {
    char *comma = decoder->separator == ',' ? NULL : strchr(cell, ',');
    if (comma)
        *comma = '.';
    return number_parse(cell, value) ||
           FAIL(&decoder->fault, "has '%.40s' in cell %zu, which is not a finite number", cell, column + 1);
}

static bool read_int(CsvDecoder *decoder, char *cell, size_t column, double low, int *value) {
    double real;
    if (!read_real(decoder, cell, column, &real))
        return false;
    if (real < low || real > INT_MAX || real != (int)real)
        return FAIL(&decoder->fault, "has '%.40s' in cell %zu, which is not a whole number from %.0f to %d",
                    cell, column + 1, low, INT_MAX);
    *value = (int)real;
    return true;
}

static void check_size(CsvDecoder *decoder) {
    const size_t *counts = decoder->counts;
    const char *fault = record_size_fault(counts[INTS], counts[REALS], counts[TEXTS], decoder->texts.count);
    if (fault)
        error_set(&decoder->fault, STATUS_DATA, "%s", fault);
}

static size_t cells_expected(const CsvDecoder *decoder) {
    return FIRST_VALUE + decoder->counts[INTS] + decoder->counts[REALS] + decoder->counts[TEXTS];
}

static void store_cell(CsvDecoder *decoder, char *cell, size_t column) {
    const size_t *counts = decoder->counts;
    int whole;
    double real;
    if (column == 0)
        chars_append(&decoder->texts, cell, strlen(cell) + 1);
    else if (column < FIRST_VALUE) {
        if (read_int(decoder, cell, column, 0, &whole))
            decoder->counts[column - 1] = (size_t)whole;
        check_size(decoder);
    } else if (column < FIRST_VALUE + counts[INTS]) {
        if (read_int(decoder, cell, column, INT_MIN, &whole))
            LIST_PUSH(decoder->values.ints, whole);
    } else if (column < FIRST_VALUE + counts[INTS] + counts[REALS]) {
        if (read_real(decoder, cell, column, &real))
            LIST_PUSH(decoder->values.reals, real);
    } else if (column < cells_expected(decoder)) {
        read_text(&decoder->texts, cell);
        check_size(decoder);
    } else if (*cell)
        error_set(&decoder->fault, STATUS_DATA, "has more than the %zu cells that its counts call for",
                  cells_expected(decoder));
}

static bool fail_record(const CsvDecoder *decoder, const char *fault, Error *error) {
    return FAIL(error, "%s, line %ld: the record %s", input_name(decoder->input), decoder->row.line, fault);
}

static bool take_cell(void *context, char *cell, size_t column, Error *error) {
    CsvDecoder *decoder = context;
    decoder->filled |= *cell != '\0';
    if (decoder->fault.status && decoder->filled)
        return fail_record(decoder, decoder->fault.message, error);
    if (!decoder->fault.status)
        store_cell(decoder, cell, column);
    return true;
}

/* Skips rows of empty cells. At the end of the input the row has no cells. */
static bool read_row(CsvDecoder *decoder, Error *error) {
    do {
        decoder->values.ints.count = decoder->values.reals.count = decoder->texts.count = 0;
        memset(decoder->counts, 0, sizeof decoder->counts);
        decoder->filled = false;
        decoder->fault.status = 0;
        if (!rows_next(decoder->rows, take_cell, decoder, &decoder->row, error))
            return false;
    } while (decoder->row.cells && !decoder->filled);
    return true;
}

static bool decode(void *context, Record *record, Error *error) {
    CsvDecoder *decoder = context;
    if (!read_row(decoder, error))
        return false;
    if (!decoder->row.closed)
        return FAIL(error, "%s is truncated: the stream ends at line %ld, without %s",
                    input_name(decoder->input), decoder->row.line,
                    decoder->row.cells ? "a line end (add one, if that line is whole)" : "an end record");
    if (decoder->row.cells < cells_expected(decoder))
        error_set(&decoder->fault, STATUS_DATA, "has %zu cells, but its counts call for %zu",
                  decoder->row.cells, cells_expected(decoder));
    if (decoder->fault.status)
        return fail_record(decoder, decoder->fault.message, error);
    RecordBuffer *values = &decoder->values;
    values->texts.count = 0;
    for (const char *text = decoder->texts.at; values->texts.count < decoder->counts[TEXTS];) {
        text += strlen(text) + 1;
        LIST_PUSH(values->texts, text);
    }
    *record = (Record){decoder->texts.at, values->ints.count, values->reals.count, values->texts.count,
                       values->ints.at,   values->reals.at,   values->texts.at};
    const char *fault = record_fault(record);
    return !fault || fail_record(decoder, fault, error);
}

static bool refuse_cell(void *context, char *cell, size_t column, Error *error) {
    const CsvDecoder *decoder = context;
    (void)column;
    return !strlen(cell) || FAIL(error, "%s has more data after the end of the stream, at line %ld",
                                 input_name(decoder->input), decoder->row.line);
}

static bool verify(void *context, Error *error) {
    CsvDecoder *decoder = context;
    while (decoder->row.cells)
        if (!rows_next(decoder->rows, refuse_cell, decoder, &decoder->row, error))
            return false;
    return true;
}

static void close_decoder(void *context) {
    CsvDecoder *decoder = context;
    rows_close(decoder->rows);
    record_buffer_free(&decoder->values);
    free(decoder->texts.at);
    free(decoder);
}

static void put_number(CharList *bytes, double value) {
    char text[1 + NUMBER_SIZE] = ",";
    chars_append(bytes, text, 1 + number_format(text + 1, value));
}

/* The semicolon is escaped too, since spreadsheets in many countries start a new cell there. */
static void put_text(CharList *bytes, const char *text) {
    bool utf8 = encoding_is_utf8(text);
    chars_add(bytes, ",");
    for (const char *c = text; *c; c++) {
        unsigned char byte = (unsigned char)*c;
        char escape[4];
        if (byte < ' ' || byte == 0x7f || (byte > 0x7f && !utf8) || strchr("%,;\"", byte) ||
            (c == text && strchr("=+-@' ", byte)) || (byte == ' ' && !c[1]))
            chars_append(bytes, escape, (size_t)snprintf(escape, sizeof escape, "%%%02X", byte));
        else
            chars_append(bytes, c, 1);
    }
}

static void encode(CharList *bytes, const Record *record) {
    chars_add(bytes, record->kind);
    put_number(bytes, (double)record->int_count);
    put_number(bytes, (double)record->real_count);
    put_number(bytes, (double)record->text_count);
    for (size_t i = 0; i < record->int_count; i++)
        put_number(bytes, record->ints[i]);
    for (size_t i = 0; i < record->real_count; i++)
        put_number(bytes, record->reals[i]);
    for (size_t i = 0; i < record->text_count; i++)
        put_text(bytes, record->texts[i]);
    chars_add(bytes, "\n");
}

const Codec CSV_CODEC = {recognise, open_decoder, decode, verify, close_decoder, "", encode, false};
