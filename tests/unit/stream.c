#include "stream/stream.h"

#include <fcntl.h>
#include <float.h>
#include <limits.h>
#include <stdio.h>

#include "files.h"

enum { BINARY, CSV, GZIP, ENCODING_COUNT };

static const char *const HISTORY[] = {"first --x 'a,b'"};
static const Header HEADER = {STAGE_NETS,
                              {.surface = "s",
                               .wall_count = 1,
                               .part_count = 1,
                               .parts = {PART_SURFACE},
                               .cell = {{1, 2, 3}},
                               .tolerance = 0.5},
                              1,
                              .history = HISTORY};
#define CSV_HEADER "t2s,1,0,1,1,nets\nmodel,7,6,1,0,0,1,0,0,1,3,1,2,3,0.5,0,0,s\n"

static int ints[] = {0, -1, INT_MAX, INT_MIN, 7};
static double reals[] = {-0.0, 0.1, DBL_MAX, DBL_TRUE_MIN, -1.0 / 3};
static const char *texts[] = {"=1+1", "", "a,b;\"c\"\r\n", " 50%25 ", "'@x", "\xff\u00e9", FAILURE_MARK, ""};

/* Record k has its own mix of list lengths, so that all paddings occur. */
static Record sample(int k) {
    return (Record){k % 2 ? "x" : "later-kind_2",
                    (size_t)k % 6,
                    (size_t)k % 5 + k % 2,
                    (size_t)k % 9,
                    ints,
                    reals,
                    texts};
}

static CharList write_stream(int encoding, int count) {
    char folder[] = "/tmp/t2s-test-XXXXXX", curve[64];
    assert_non_null(mkdtemp(folder));
    (void)snprintf(curve, sizeof curve, "%s/%s", folder, encoding == GZIP ? "s.gz" : "s");
    Error error = {0};
    StreamWriter *writer = stream_create(curve, encoding == CSV, "second", &error);
    assert_true(stream_begin(writer, &HEADER, &error));
    for (int k = 0; k < count; k++) {
        Record record = sample(k);
        assert_true(stream_pass(writer, &record, &error));
    }
    assert_true(stream_finish(writer, true, &error));
    CharList bytes = contents_of(open(curve, O_RDONLY));
    assert_int_equal(unlink(curve) | rmdir(folder), 0);
    return bytes;
}

static void expect_samples(StreamReader *reader, int count) {
    Error error = {0};
    for (int k = 0; k < count; k++) {
        const Record *record = stream_next(reader, &error), expected = sample(k);
        assert_non_null(record);
        assert_string_equal(record->kind, expected.kind);
        assert_true(record->int_count == expected.int_count && record->real_count == expected.real_count &&
                    record->text_count == expected.text_count);
        assert_memory_equal(record->ints, ints, expected.int_count * sizeof(int));
        assert_memory_equal(record->reals, reals, expected.real_count * sizeof(double));
        for (size_t i = 0; i < expected.text_count; i++)
            assert_string_equal(record->texts[i], texts[i]);
    }
    assert_null(stream_next(reader, &error));
    assert_string_equal(error.message, "");
}

static Error read_all(const void *bytes, size_t size, unsigned stages) {
    Error error = {0};
    StreamReader *reader = stream_open(input_of(bytes, size), stages, &error);
    while (reader && stream_next(reader, &error))
        continue;
    stream_close(reader);
    return error;
}

static void expect_refusal(const char *text, unsigned stages, const char *cause) {
    Error error = read_all(text, strlen(text), stages);
    assert_int_equal(error.status, STATUS_DATA);
    assert_mentions(error.message, cause);
}

static void unknown_kinds_pass_without_loss_and_can_be_read_again(void **state) {
    (void)state;
    enum { COUNT = 20000 }; /* several buffers' worth */
    for (int encoding = 0; encoding < ENCODING_COUNT; encoding++) {
        CharList bytes = write_stream(encoding, COUNT);
        Error error = {0};
        StreamReader *reader = stream_open(input_of(bytes.at, bytes.count), STAGE_BIT(STAGE_NETS), &error);
        assert_non_null(reader);
        assert_true(stream_keep(reader, &error));
        for (int pass = 0; pass < 3; pass++) {
            expect_samples(reader, COUNT);
            assert_true(stream_rewind(reader, &error));
        }
        const Header *header = stream_header(reader);
        assert_int_equal(header->history_count, 2);
        assert_string_equal(header->history[0], HISTORY[0]);
        assert_string_equal(header->history[1], "second");
        assert_close(header->model.cell.z, 3, 0);
        stream_close(reader);
        free(bytes.at);
    }
}

static void csv_is_one_line_a_record_without_formulas(void **state) {
    (void)state;
    CharList bytes = write_stream(CSV, 9);
    assert_mentions(bytes.at, CSV_HEADER "history,0,0,1,first --x 'a%2Cb'\n");
    assert_mentions(
        bytes.at,
        ",%3D1+1,,a%2Cb%3B%22c%22%0D%0A,%2050%2525%20,%27@x,%FF%C3%A9,%18%18%18%18,\nend,1,0,0,13\n");
    free(bytes.at);
}

static void a_cut_at_any_byte_or_one_byte_more_fails(void **state) {
    (void)state;
    for (int encoding = 0; encoding < ENCODING_COUNT; encoding++) {
        CharList bytes = write_stream(encoding, 9);
        assert_int_equal(read_all(bytes.at, bytes.count, ANY_STAGE).status, 0);
        for (size_t size = 2; size < bytes.count; size++) {
            Error error = read_all(bytes.at, size, ANY_STAGE);
            assert_mentions(error.message, "truncated");
        }
        assert_int_equal(read_all(bytes.at, 1, ANY_STAGE).status, STATUS_DATA);
        for (int extra = 0; extra < 2; extra++) {
            bytes.at[bytes.count] = "x"[extra];
            assert_int_equal(read_all(bytes.at, bytes.count + 1, ANY_STAGE).status, STATUS_DATA);
        }
        free(bytes.at);
    }
}

static void any_changed_byte_of_a_binary_stream_fails(void **state) {
    (void)state;
    static const unsigned char FLIPS[] = {0x01, 0x08, 0x80, 0xff};
    for (int encoding = BINARY; encoding < ENCODING_COUNT; encoding += GZIP) {
        CharList bytes = write_stream(encoding, 9);
        unsigned char *at = (unsigned char *)bytes.at;
        /* Some bits of deflate data mean nothing; a change of all eight cannot hit only those. */
        for (int flip = encoding == GZIP ? COUNT_OF(FLIPS) - 1 : 0; flip < COUNT_OF(FLIPS); flip++)
            for (size_t k = 0; k < bytes.count; k++) {
                at[k] ^= FLIPS[flip];
                Error error = read_all(at, bytes.count, ANY_STAGE);
                assert_true(error.status == STATUS_DATA && *error.message);
                at[k] ^= FLIPS[flip];
            }
        free(bytes.at);
    }
}

static void a_changed_number_is_blamed_on_the_checksum(void **state) {
    (void)state;
    enum {
        FORM_AT = 8 + 32 + 16 + 6 * 8
    }; /* past the magic, the first record, and the model's sizes and reals */
    CharList bytes = write_stream(BINARY, 9);
    bytes.at[FORM_AT] = 77;
    Error error = read_all(bytes.at, bytes.count, ANY_STAGE);
    assert_mentions(error.message, "checksum");
    free(bytes.at);
    bytes = write_stream(BINARY, 20000); /* too long to be checked ahead */
    bytes.at[FORM_AT] = 1;
    error = read_all(bytes.at, bytes.count, ANY_STAGE);
    assert_mentions(error.message, "checksum");
    free(bytes.at);
}

static void bad_streams_name_their_cause(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"", "empty"},
        {"hello\n", "not a t2s stream"},
        {"ISO-10303-21;\n", "STEP file"},
        {FAILURE_MARK, "the program that wrote it failed"},
        {CSV_HEADER FAILURE_MARK "\n", "the program that wrote it failed"},
        {"t2s,1,0,1,2,nets\n", "version 2"},
        {"t2s,1,0,1,1,soup\n", "unknown stage 'soup'"},
        {"t2s,1,0,1,1,nets\nend,1,0,0,1\n", "not the model"},
        {CSV_HEADER "end,1,0,0,3\n", "has 2 records"},
        {CSV_HEADER "end,1,0,0,2\nend,1,0,0,2\n", "after the end"},
        {CSV_HEADER "x,0,0,0\n" CSV_HEADER, "belongs in the header"},
        {CSV_HEADER "x,0,1,0,nan\n", "line 3: the record has 'nan' in cell 5"},
        {CSV_HEADER "\r\n\r\nx,0,1,0,1e999\n", "line 5: the record has '1e999'"},
        {CSV_HEADER "x,1,0,0,2147483648\n", "whole number"},
        {CSV_HEADER "x,1,0,0,1.5\n", "whole number"},
        {CSV_HEADER "x,-1,0,0\n", "whole number"},
        {CSV_HEADER "x,0,1,0,0,5\n", "more than the 5 cells"},
        {CSV_HEADER "x,0,2,0,1\n", "call for 6"},
        {CSV_HEADER "x,0,9000000,0,1\n", "limit of 64 MiB"},
        {CSV_HEADER "x,0,0,5000\n", "limit of 4096 texts"},
        {CSV_HEADER "=x,0,0,0\n", "no valid kind"},
        {CSV_HEADER "x,0,0,1,a\"b\n", "quotation mark"}};
    for (int k = 0; k < COUNT_OF(CASES); k++)
        expect_refusal(CASES[k][0], ANY_STAGE, CASES[k][1]);
}

static void a_wrong_stage_names_the_missing_programs(void **state) {
    (void)state;
    expect_refusal("t2s,1,0,1,1,samples\n", STAGE_BIT(STAGE_BREP),
                   "through t2s-refine | t2s-fit | t2s-assemble");
    expect_refusal("t2s,1,0,1,1,refined\n", STAGE_BIT(STAGE_NETS) | STAGE_BIT(STAGE_TILES),
                   "not nets or graded tiles; pipe it first through t2s-fit");
    expect_refusal("t2s,1,0,1,1,brep\n", STAGE_BIT(STAGE_NETS), "already been through t2s-assemble");
}

static void csv_survives_a_spreadsheet(void **state) {
    (void)state;
    static const char TEXT[] =
        "\ufeff\"t2s\";1;0;1;1;\"nets\";;;\r\n;;;\r\n"
        "model;7;6;1;0;0;1;0;0;1,0;3;1;2;3;2,5E-01;0;0;\xe9\r\nend;1;0;0;2;;;\r\n;;\r\n";
    Error error = {0};
    StreamReader *reader = stream_open(input_of(TEXT, sizeof TEXT - 1), ANY_STAGE, &error);
    assert_non_null(reader);
    assert_close(stream_header(reader)->model.tolerance, 0.25, 0);
    assert_string_equal(stream_header(reader)->model.surface, "\u00e9");
    expect_samples(reader, 0);
    stream_close(reader);
}

static void csv_may_start_with_its_separator(void **state) {
    (void)state;
    static const char *const STARTS[] = {"sep=;\n", "\ufeffSEP=;\r\n",
                                         "\"sep=;\";;;;;;;;;;;;;;;;;;;;;;;;;;;;;;;;;;;;;;;;\r"};
    for (int k = 0; k < COUNT_OF(STARTS); k++) {
        CharList text = {0};
        chars_add(&text, STARTS[k]);
        chars_add(&text, "t2s;1;0;1;1;nets\nmodel;7;6;1;0;0;1;0;0;1;3;1;2;3;0,5;0;0;s\n");
        expect_refusal(text.at, ANY_STAGE, "ends at line 4");
        chars_add(&text, "end;1;0;0;2\n");
        assert_int_equal(read_all(text.at, text.count, ANY_STAGE).status, 0);
        free(text.at);
    }
}

static void a_number_that_is_not_finite_is_never_written(void **state) {
    (void)state;
    Error error = {0};
    StreamWriter *writer = stream_create("/dev/null", false, NULL, &error);
    assert_false(
        stream_pass(writer, &(Record){.kind = "x", .real_count = 1, .reals = (double[]){NAN}}, &error));
    assert_false(stream_finish(writer, true, &error));
    assert_mentions(error.message, "not finite");
}

typedef struct {
    int id, colour, count, *tags;
    double weight;
    const char *label;
} Item;

static void walk_item(Walk *walk, void *value) {
    Item *item = value;
    walk_int(walk, "id", &item->id, 0, 9);
    walk_optional_int(walk, "colour", &item->colour, -1, 9, -1);
    walk_optional_int(walk, "count", &item->count, 0, 9, 0);
    walk_ints(walk, "tags", &item->tags, (size_t)item->count);
    walk_optional_real(walk, "weight", &item->weight, 0, 9, 1);
    walk_optional_text(walk, "label", &item->label);
}

static const Kind ITEM = {"item", walk_item};

static void optional_fields_are_left_out_at_the_end_of_a_list(void **state) {
    (void)state;
    static int tags[] = {-1, 0};
    static const struct {
        Item item;
        size_t ints, reals, texts;
    } CASES[] = {{{7, -1, 0, NULL, 1, ""}, 1, 0, 0},
                 {{7, 3, 0, NULL, 0, ""}, 2, 1, 0},
                 {{7, -1, 2, tags, 1, "x"}, 5, 0, 1}};
    RecordBuffer buffer = {0};
    for (int k = 0; k < COUNT_OF(CASES); k++) {
        const Item *given = &CASES[k].item;
        Record record = record_encode(&buffer, &ITEM, given, NULL);
        assert_true(record.int_count == CASES[k].ints && record.real_count == CASES[k].reals &&
                    record.text_count == CASES[k].texts);
        Item read = {9, 9, 9, NULL, 9, "stale"};
        assert_true(record_decode(&record, &ITEM, &read, &(Error){0}));
        assert_true(read.id == 7 && read.colour == given->colour && read.count == given->count);
        assert_memory_equal(read.tags, tags, (size_t)given->count * sizeof(int));
        assert_close(read.weight, given->weight, 0);
        assert_string_equal(read.label, given->label);
    }
    record_buffer_free(&buffer);
}

static void an_optional_field_that_is_present_is_checked(void **state) {
    (void)state;
    Error error = {0};
    assert_false(record_decode(&(Record){"item", 2, .ints = (int[]){7, 10}}, &ITEM, &(Item){0}, &error));
    assert_mentions(error.message, "colour is 10");
}

static void unknown_values_keep_their_places_behind_fallbacks(void **state) {
    (void)state;
    int given[] = {7, -1, 0, 42};
    Record record = {"item", 4, 2, 2, given, (double[]){1, 2.5}, (const char *[]){"", "new"}}, unknown;
    Item item;
    RecordBuffer buffer = {0};
    assert_true(record_decode_all(&record, &ITEM, &item, &unknown, &(Error){0}));
    Record again = record_encode(&buffer, &ITEM, &item, &unknown);
    assert_true(again.int_count == 4 && again.real_count == 2 && again.text_count == 2);
    assert_memory_equal(again.ints, given, sizeof given);
    assert_close(again.reals[1], 2.5, 0);
    assert_string_equal(again.texts[1], "new");
    record_buffer_free(&buffer);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unknown_kinds_pass_without_loss_and_can_be_read_again),
        cmocka_unit_test(csv_is_one_line_a_record_without_formulas),
        cmocka_unit_test(a_cut_at_any_byte_or_one_byte_more_fails),
        cmocka_unit_test(any_changed_byte_of_a_binary_stream_fails),
        cmocka_unit_test(a_changed_number_is_blamed_on_the_checksum),
        cmocka_unit_test(bad_streams_name_their_cause),
        cmocka_unit_test(a_wrong_stage_names_the_missing_programs),
        cmocka_unit_test(csv_survives_a_spreadsheet),
        cmocka_unit_test(csv_may_start_with_its_separator),
        cmocka_unit_test(optional_fields_are_left_out_at_the_end_of_a_list),
        cmocka_unit_test(an_optional_field_that_is_present_is_checked),
        cmocka_unit_test(unknown_values_keep_their_places_behind_fallbacks),
        cmocka_unit_test(a_number_that_is_not_finite_is_never_written)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
