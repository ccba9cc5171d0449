/* Tables from spreadsheets. Every cell comes out as trimmed UTF-8, and every failure has a message. */
#include "table/table.h"

#include "fuzz.h"
#include "table/encoding.h"

static const TableColumn COLUMNS[] = {{.name = "name", .required = true},
                                      {.name = "cell-size", .numeric = true},
                                      {.name = "offsets", .numeric = true, .least = 1, .most = 2},
                                      {.name = "phase", .numeric = true, .least = 3, .most = 3}};

static bool take_row(void *context, const char *const *cells, long line, Error *error) {
    double value;
    (void)context, (void)error;
    for (int k = 0; k < COUNT_OF(COLUMNS); k++)
        REQUIRE(encoding_is_utf8(cells[k]) && (!*cells[k] || cells[k][strlen(cells[k]) - 1] != ' '));
    (void)table_number(cells[1], COLUMNS[1].name, line, &value, &(Error){0});
    return true;
}

static bool take_bad_row(void *context, const char *const *cells, long line, const char *fault,
                         Error *error) {
    REQUIRE(*fault && line > 1);
    return take_row(context, cells, line, error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Error error = {0};
    Input *input = input_adopt(fuzz_file(data, size), "input");
    bool ok = table_read_all(input, COLUMNS, COUNT_OF(COLUMNS), take_row, take_bad_row, NULL, &error);
    REQUIRE(ok == !*error.message);
    input_close(input);
    return 0;
}
