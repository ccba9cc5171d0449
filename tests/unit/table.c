#include "table/table.h"

#include <stdio.h>

#include "files.h"
#include "table/encoding.h"

static const TableColumn COLUMNS[] = {{.name = "name", .required = true},
                                      {.name = "cell-size", .numeric = true, .triple = true},
                                      {.name = "offsets", .numeric = true, .least = 1, .most = 2}};

/* Rows come out as "name|size|offsets\n". */
static bool join_row(void *context, const char *const *cells, long line, Error *error) {
    (void)line, (void)error;
    for (int k = 0; k < COUNT_OF(COLUMNS); k++) {
        chars_add(context, cells[k]);
        chars_add(context, k + 1 < COUNT_OF(COLUMNS) ? "|" : "\n");
    }
    return true;
}

static bool note_bad_row(void *context, const char *const *cells, long line, const char *fault,
                         Error *error) {
    char text[80];
    (void)error;
    (void)snprintf(text, sizeof text, "%s on %ld: %.6s\n", cells[0], line, fault);
    chars_add(context, text);
    return true;
}

static void expect_bytes(const void *bytes, size_t size, TableBadRow *bad_row, const char *rows,
                         const char *cause) {
    CharList joined = {0};
    chars_add(&joined, "");
    Error error = {0};
    Input *input = input_of(bytes, size);
    bool ok = table_read_all(input, COLUMNS, COUNT_OF(COLUMNS), join_row, bad_row, &joined, &error);
    if (cause)
        assert_mentions(error.message, cause);
    else {
        assert_string_equal(error.message, "");
        assert_string_equal(joined.at, rows);
    }
    assert_int_equal(ok, !cause);
    input_close(input);
    free(joined.at);
}

#define ROWS "caf\u00e9\u20ac,2.5,\"-0.5,0.5\"\nb,10,\n"

static void spreadsheet_forms_read_alike(void **state) {
    (void)state;
    static const char *const FORMS[] = {
        "name,cell-size,offsets\n" ROWS,
        "\ufeffname,cell-size,offsets\r\ncaf\u00e9\u20ac,2.5,\"-0.5,0.5\"\r\nb,10,",
        "name,cell-size,offsets\rcaf\xe9\x80,2.5,\"-0.5,0.5\"\rb,10\r\x1a",
        "name;cell-size;offsets\ncaf\u00e9\u20ac;2,5;-0,5,0,5\nb;10;\n",
        "sep=;\nname;cell-size;offsets\ncaf\u00e9\u20ac;2,5;\"-0,5;0,5\"\nb;10;\n",
        "name;cell-size;offsets\ncaf\u00e9\u20ac;2,5;-0.5,0.5\nb;10;\n",
        "name\tcell-size\toffsets\ncaf\u00e9\u20ac\t2,5\t\u22120.5,0.5\nb\t10\t\n",
        "Jobs, for 5\" parts; draft\nName:,Sweep\n,,\nname,cell-size,offsets\n" ROWS,
        " NAME ,Cell Size (mm),\u00a0Offsets\n\n,,\n# remark, here\n" ROWS,
        "name,cell-size,offsets\n caf\u00e9\u20ac\u00a0, \"2,5\" ,\"'-0.5,0.5\"\nb,10,,,\n",
        ",offsets,cell_size,name,\n0,\"-0.5,0.5\",2.5,caf\u00e9\u20ac,\n,offsets,cell_size,name,\n1,,10,b,\n",
        "Notes\nname,Remarks,cell-size [mm],offsets,comment\ncaf\u00e9\u20ac,# "
        "1,2.5,\"-0.5,0.5\",x\n,alone\nb,,10\n",
        "notes,name (any),cell-size,offsets\n# 1,caf\u00e9\u20ac,2.5,\"-0.5,0.5\"\n# remark\n,b,10\n",
        "name;cell-size [cm];offsets (\u00b5m)\ncaf\u00e9\u20ac;0,25;-500, "
        "500\nname;cell-size_cm;offsets/um\nb;1\n",
        "# name,CellSize,offsets\n" ROWS};
    for (int k = 0; k < COUNT_OF(FORMS); k++)
        expect_bytes(FORMS[k], strlen(FORMS[k]), NULL, "caf\u00e9\u20ac|2.5|-0.5,0.5\nb|10|\n", NULL);
}

static void utf16_reads_in_both_orders_with_or_without_a_mark(void **state) {
    (void)state;
    static const uint_least16_t TEXT[] = u"\ufeffname\tcell-size\r\n\u00e9\U0001F600\t1,5\r\n";
    enum { COUNT = COUNT_OF(TEXT) - 1 };
    unsigned char bytes[2 * COUNT];
    for (int high = 0; high < 2; high++) {
        for (int k = 0; k < COUNT; k++) {
            bytes[2 * k + high] = (unsigned char)(TEXT[k] >> 8);
            bytes[2 * k + !high] = (unsigned char)TEXT[k];
        }
        for (size_t skip = 0; skip <= 2; skip += 2)
            expect_bytes(bytes + skip, sizeof bytes - skip, NULL, "\u00e9\U0001F600|1.5|\n", NULL);
        expect_bytes(bytes, sizeof bytes - 1, NULL, NULL, "truncated");
    }
}

static void commas_are_read_by_the_evidence(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"name;cell-size\na;1,234\n", "a|1.234|\n"},
        {"name\tcell-size\na\t1,234\nb\t0,5\n", "a|1.234|\nb|0.5|\n"},
        {"name;cell-size\na;1,5x2x2,5 mm\nb;0,5+max(1, z)\n", "a|1.5x2x2.5 mm|\nb|0.5+max(1, z)|\n"},
        {"name,cell-size,offsets\na,\"max(1,2+z)\",\"0,1\"\n", "a|max(1,2+z)|0,1\n"},
        {"name;cell-size;offsets\na;2.5;-1,1\n", "a|2.5|-1,1\n"},
        {"name;cell-size;offsets\na;2,5;0,3\nb;;-0,3\nc;;-1,0,1,0\nd;;-1,5, 2\n",
         "a|2.5|0.3\nb||-0.3\nc||-1.0,1.0\nd||-1.5, 2\n"}};
    for (int k = 0; k < COUNT_OF(CASES); k++)
        expect_bytes(CASES[k][0], strlen(CASES[k][0]), NULL, CASES[k][1], NULL);
}

static void a_unit_in_a_heading_applies_to_each_value(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"name,cell-size (um)\na,300\nb,0.4mm\nc,1e3\nd,thick\n", "a|0.3|\nb|0.4|\nc|1|\nd|thick|\n"},
        {"name,Cell Size [in]\na,1/8\nb,1 x 2X0.5cm\nc,1\u00d72\u00d73\n",
         "a|3.175|\nb|25.4x50.8x5|\nc|25.4x50.8x76.2|\n"},
        {"name,cell-size (cm)\na,2*pi\nb,pi x exp(0) x 2pi\nc,2*110%\nd,2*3*4\n",
         "a|62.8318530717959|\nb|31.4159265358979x10x62.8318530717959|\nc|22|\nd|2*3*4|\n"},
        {"name,offsets (cm)\na,\"min(-1, -2), 2^2\"\n", "a||-20,40\n"},
        {"name,cell-size\uff08um\uff09,offsets \u3010cm\u3011\na,300,2\n", "a|0.3|20\n"},
        {"name,offsets_cm\na,\"-1,2*3\"\nb,1+z/20\nc,3-1\n", "a||-10,60\nb||(1+z/20)*10\nc||30-10\n"}};
    for (int k = 0; k < COUNT_OF(CASES); k++)
        expect_bytes(CASES[k][0], strlen(CASES[k][0]), NULL, CASES[k][1], NULL);
}

static void other_code_pages_are_doubted(void **state) {
    (void)state;
    /* Russian in Windows-1251, Polish and Czech in Windows-1250, and UTF-8 with a stray byte. */
    static const char *const DOUBTED[] = {"\xf2\xe5\xf1\xf2", "ma\xb3y", "s\xed\x9d", "\xc3\xa9t\xe9"};
    static const char *const TRUSTED[] = {"gr\xf6\xdfte", "5 mm\xb3", "200 \xb5m", "l\x92\xe9t\xe9",
                                          "\u0442\u0435"};
    for (int k = 0; k < COUNT_OF(DOUBTED); k++)
        assert_true(encoding_is_doubtful(DOUBTED[k]));
    for (int k = 0; k < COUNT_OF(TRUSTED); k++)
        assert_false(encoding_is_doubtful(TRUSTED[k]));
}

static void faults_name_the_cause_and_the_line(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"", "no header"},
        {"a,1\nb,2\n", "no header"},
        {"PK\3\4", "save the sheet as CSV"},
        {"title\n\nname,cell-sise\n", "line 3: unknown column 'cell-sise'; did you mean cell-size?"},
        {"name,cell-sise [um]\n", "did you mean cell-size (um)?"},
        {"name,Unit cell size (cm)\n", "did you mean cell-size (cm)?"},
        {"name,cell-size (%)\n", "line 1: the unit in 'cell-size (%)' does not suit the column cell-size"},
        {"name,cell-size (ft)\n", "takes lengths in"},
        {"name (cm)\n", "does not suit the column name"},
        {"name,cell-size\n-,[um]\na,5\n", "line 2: a unit here would not apply"},
        {"name,cell-size\na,5\nname,cell-size (cm)\nb,5\n", "line 3: a unit here would not apply"},
        {"name,offsets (cm)\na,1mm+z\n", "has a unit, and so has the heading"},
        {"name,colour\n", "the columns are name, cell-size, offsets"},
        {"name,cell-size,Cell_Size\n", "line 1: the column cell-size appears twice"},
        {"cell-size,offsets\n", "lacks the column name"},
        {"a,1\nname,cell-size\nb,2\n", "line 1: this looks like a row"},
        {"name,cell-size\r\n\"a\r\nb\",1\r\nc,2,5\r\n", "line 4: cell 3, '5', has no heading"},
        {"name,cell-size\na,\"1,234\"\n", "line 2: '1,234' in column cell-size is ambiguous"},
        {"name;cell-size\na;1.234\nb;0,5\n", "line 2: '1.234' in column cell-size is ambiguous"},
        {"name;cell-size;offsets\na;2,5;-1,1\n", "line 2: '-1,1' in column offsets is ambiguous"},
        {"name;cell-size\na;2,5\nb;max(0,5,z)\n", "line 3: 'max(0,5,z)' in column cell-size is ambiguous"},
        {"name,cell-size\na,1\n\"b,2\nc,3\n", "line 3: a quoted cell is never closed"},
        {"name,cell-size\na,1\nb," FAILURE_MARK, "the program that wrote it failed"}};
    for (int k = 0; k < COUNT_OF(CASES); k++)
        expect_bytes(CASES[k][0], strlen(CASES[k][0]), NULL, NULL, CASES[k][1]);
    expect_bytes("name\na\0b\n", 9, NULL, NULL, "line 2: it holds a zero byte");
}

static void a_bad_row_need_not_stop_the_others(void **state) {
    (void)state;
    static const char TEXT[] = "name,cell-size\na,2,5\nb,3\n";
    expect_bytes(TEXT, sizeof TEXT - 1, note_bad_row, "a on 2: cell 3\nb|3|\n", NULL);
}

static void written_text_is_no_formula_and_reads_back(void **state) {
    (void)state;
    static const char *const TEXTS[] = {"name", "=1+1", "-2", "'@a", "a;=b", "say \"x\", y", "it's"};
    Error error = {0};
    int descriptor = scratch_file(&error);
    Output *output = output_adopt(dup(descriptor), "test");
    for (int k = 0; k < COUNT_OF(TEXTS); k++)
        assert_true(table_put_text(output, TEXTS[k], &error) && output_write(output, "\n", 1, &error));
    assert_true(output_close(output, true, &error));
    CharList bytes = contents_of(descriptor);
    assert_string_equal(bytes.at, "name\n'=1+1\n'-2\n''@a\n\"a;=b\"\n\"say \"\"x\"\", y\"\nit's\n");
    expect_bytes(bytes.at, bytes.count, NULL, "=1+1||\n-2||\n'@a||\na;=b||\nsay \"x\", y||\nit's||\n", NULL);
    free(bytes.at);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(spreadsheet_forms_read_alike),
                                       cmocka_unit_test(utf16_reads_in_both_orders_with_or_without_a_mark),
                                       cmocka_unit_test(commas_are_read_by_the_evidence),
                                       cmocka_unit_test(a_unit_in_a_heading_applies_to_each_value),
                                       cmocka_unit_test(other_code_pages_are_doubted),
                                       cmocka_unit_test(faults_name_the_cause_and_the_line),
                                       cmocka_unit_test(a_bad_row_need_not_stop_the_others),
                                       cmocka_unit_test(written_text_is_no_formula_and_reads_back)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
