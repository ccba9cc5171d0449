/* A whole program, whose main is compiled as stage_main. The input is a CSV stream without its end record, or
 * a table; T2S_FUZZ_ARGUMENTS holds the program's arguments between blanks. Most mutations change one cell or
 * one line, so that they get past the parser and reach the geometry. */
#include "base/number.h"
#include "fuzz.h"

int stage_main(int argc, char **argv);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);

enum { MAX_ARGUMENTS = 16 };

typedef struct {
    size_t start, end;
} Span;

/* The bytes around `at` that are none of the `stops`. */
static Span span_around(const CharList *text, size_t at, const char *stops) {
    Span span = {at, at + strcspn(text->at + at, stops)};
    while (span.start && !strchr(stops, text->at[span.start - 1]))
        span.start--;
    return span;
}

static size_t below(size_t limit, unsigned *seed) {
    return (size_t)rand_r(seed) % (limit ? limit : 1);
}

/* Each line is as likely as any other, so that long lists of points do not take all the mutations. */
static Span pick_line(const CharList *text, unsigned *seed) {
    size_t chosen = 0, lines = 1;
    for (size_t at = 1; at < text->count; at++)
        if (text->at[at - 1] == '\n' && !below(++lines, seed))
            chosen = at;
    return span_around(text, chosen, "\n");
}

static double change_number(double old, unsigned *seed) {
    const double choices[] = {0,          1,       -1,        2,          3,          9,
                              1000,       4095,    8191,      1e6,        1e9,        -1e9,
                              2147483646, 1e-9,    1e-300,    old + 1,    old - 1,    -old,
                              old * 2,    old / 2, old * 1e3, old * 1e-3, old + 1e-9, old + 0.01};
    return choices[below(COUNT_OF(choices), seed)];
}

static void mutate(const CharList *text, CharList *result, unsigned *seed) {
    enum { DROP_LINE, COPY_LINE, COPY_CELL, CHANGE_COUNT = 10, LEADING_BYTES = 48 };
    Span line = pick_line(text, seed), other = pick_line(text, seed), cut = line;
    size_t change = below(CHANGE_COUNT, seed), length = line.end - line.start;
    if (change == COPY_LINE)
        cut.end = cut.start;
    else if (change != DROP_LINE)
        cut = span_around(
            text, line.start + below(length > LEADING_BYTES && below(2, seed) ? LEADING_BYTES : length, seed),
            ",\n");
    chars_append(result, text->at, cut.start);
    if (change == COPY_CELL)
        other = span_around(text, line.start + below(length, seed), ",\n");
    if (change == COPY_LINE || change == COPY_CELL)
        chars_append(result, text->at + other.start, other.end - other.start);
    char number[NUMBER_SIZE];
    if (change > COPY_CELL)
        chars_append(result, number,
                     number_format(number, change_number(strtod(text->at + cut.start, NULL), seed)));
    chars_add(result, change == COPY_LINE ? "\n" : "");
    chars_append(result, text->at + cut.end, text->count - cut.end);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
    if (!size || !below(16, &seed))
        return LLVMFuzzerMutate(data, size, room);
    CharList text = {0}, result = {0};
    chars_append(&text, data, size);
    mutate(&text, &result, &seed);
    if (result.count <= room)
        memcpy(data, result.at, size = result.count);
    free(text.at);
    free(result.at);
    return size;
}

static void add_end_record(CharList *text) {
    int records = 0;
    char end[NUMBER_SIZE];
    chars_add(text, "\n");
    for (size_t at = 1; at < text->count; at++)
        records += text->at[at] == '\n' && text->at[at - 1] != '\n';
    chars_append(text, end, (size_t)snprintf(end, sizeof end, "end,1,0,0,%d\n", records));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    CharList text = {0}, words = {0};
    chars_append(&text, data, size);
    if (strncmp(text.at, "t2s,", 4) == 0)
        add_end_record(&text);
    int descriptor = fuzz_file(text.at, text.count), argc = 0;
    REQUIRE(dup2(descriptor, STDIN_FILENO) == STDIN_FILENO && close(descriptor) == 0);
    const char *arguments = getenv("T2S_FUZZ_ARGUMENTS");
    chars_add(&words, "stage -o /dev/null ");
    chars_add(&words, arguments ? arguments : "");
    char *argv[MAX_ARGUMENTS + 1] = {0};
    for (char *word = strtok(words.at, " "); word && argc < MAX_ARGUMENTS; word = strtok(NULL, " "))
        argv[argc++] = word;
    int status = stage_main(argc, argv);
    REQUIRE(status == 0 || status == STATUS_DATA || status == STATUS_USAGE);
    free(text.at);
    free(words.at);
    return 0;
}
