#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/descriptor.h"
#include "base/limits.h"
#include "stream/codec.h"
#include "stream/stream.h"
#include "table/rows.h"

static const char SCRATCH_NAME[] = "a scratch file in TMPDIR";

struct StreamReader {
    Input *input;
    const Codec *codec;
    void *decoder;
    Header header;
    LIST(char *) history;
    Record record;
    size_t count; /* of records decoded */
    bool held;    /* the record that ended the header waits for stream_next */
    bool ended;
    int scratch;        /* the copy for stream_rewind, or -1 */
    StreamWriter *copy; /* while it is being written */
};

static const Codec *find_codec(const char *start) {
    return BINARY_CODEC.recognise(start) ? &BINARY_CODEC : CSV_CODEC.recognise(start) ? &CSV_CODEC : NULL;
}

static bool is_failure_mark(const char *start) {
    return strncmp(start, FAILURE_MARK, FAILURE_MARK_SIZE) == 0;
}

static bool is_empty(Input *input, Error *error) {
    const unsigned char *bytes;
    size_t size;
    return input_peek(input, 1, &bytes, &size, error) && !size;
}

bool stream_recognise(Input *input, bool *is_stream, Error *error) {
    char *start = rows_preview(input, PREVIEW_SIZE, error);
    if (!start)
        return false;
    *is_stream = find_codec(start) || is_failure_mark(start) || is_empty(input, error);
    free(start);
    return true;
}

static bool refuse_input(Input *input, const char *start, Error *error) {
    if (is_failure_mark(start))
        return input_fail_upstream(input, error);
    if (is_empty(input, error))
        return FAIL(error, "%s is empty; expected a t2s stream", input_name(input));
    if (strncmp(start, "ISO-10303", strlen("ISO-10303")) == 0)
        return FAIL(error,
                    "%s is a STEP file, not a t2s stream; use the stream that t2s-step reads, or run it "
                    "through t2s-shape",
                    input_name(input));
    return FAIL(error,
                "%s is not a t2s stream, or its start is corrupt; a stream comes from t2s-sample or a later "
                "stage, and t2s-shape makes one of an STL file",
                input_name(input));
}

static bool open_codec(StreamReader *reader, Input *input, Error *error) {
    reader->input = input;
    reader->count = 0;
    reader->held = reader->ended = false;
    char *start = rows_preview(input, PREVIEW_SIZE, error);
    if (!start)
        return false;
    reader->codec = find_codec(start);
    if (reader->codec)
        reader->decoder = reader->codec->open(input, start);
    else
        (void)refuse_input(input, start, error);
    free(start);
    return reader->codec != NULL;
}

static void close_codec(StreamReader *reader) {
    if (reader->decoder)
        reader->codec->close(reader->decoder);
    input_close(reader->input);
    reader->decoder = NULL;
    reader->input = NULL;
}

static bool advance(StreamReader *reader, Error *error) {
    reader->count++;
    return reader->codec->decode(reader->decoder, &reader->record, error);
}

static bool at_kind(const StreamReader *reader, const char *kind) {
    return reader->record.kind[0] == kind[0] && strcmp(reader->record.kind, kind) == 0;
}

static bool read_start(StreamReader *reader, unsigned stages, Error *error) {
    const Record *record = &reader->record;
    const char *name = input_name(reader->input);
    if (!advance(reader, error))
        return false;
    if (!at_kind(reader, START_KIND) || !record->int_count || record->ints[0] < 1)
        return FAIL(error, "%s is corrupt: it does not start with a format version", name);
    if (record->ints[0] > FORMAT_VERSION)
        return FAIL(
            error,
            "%s has stream format version %d, and this release reads up to version %d; use a newer release",
            name, record->ints[0], FORMAT_VERSION);
    const char *stage_name = record->text_count ? record->texts[0] : "";
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        if (strcmp(stage_name, STAGE_NAMES[stage]) == 0) {
            reader->header.stage = (Stage)stage;
            return stage_check(name, (Stage)stage, stages, error);
        }
    return FAIL(error, "%s has the unknown stage '%.40s'; it is corrupt, or from a newer release", name,
                stage_name);
}

static bool read_model(StreamReader *reader, Error *error) {
    if (reader->header.stage == STAGE_SHAPE)
        return true;
    if (!advance(reader, error))
        return false;
    if (!record_is(&reader->record, &MODEL))
        return FAIL(error, "%s is corrupt: its second record is not the model", input_name(reader->input));
    Record unknown;
    bool ok = record_decode_all(&reader->record, &MODEL, &reader->header.model, &unknown, error);
    reader->header.unknown = record_copy(&unknown);
    return ok;
}

static bool read_history(StreamReader *reader, Error *error) {
    while ((reader->held = advance(reader, error)) && at_kind(reader, HISTORY_KIND)) {
        if (!reader->record.text_count)
            return FAIL(error, "%s is corrupt: a history record has no text", input_name(reader->input));
        if (reader->history.count == MAX_HISTORY)
            return FAIL(error, "%s has more than the limit of %d history records", input_name(reader->input),
                        MAX_HISTORY);
        LIST_PUSH(reader->history, text_copy(reader->record.texts[0]));
    }
    reader->header.history = (const char *const *)reader->history.at;
    reader->header.history_count = (int)reader->history.count;
    return reader->held;
}

StreamReader *stream_open(Input *input, unsigned stages, Error *error) {
    if (!input)
        return NULL;
    StreamReader *reader = NEW(StreamReader, 1);
    reader->scratch = -1;
    if (open_codec(reader, input, error) && read_start(reader, stages, error) && read_model(reader, error) &&
        read_history(reader, error))
        return reader;
    stream_close(reader);
    return NULL;
}

const Header *stream_header(const StreamReader *reader) {
    return &reader->header;
}

static bool check_end(StreamReader *reader, Error *error) {
    int found = (int)((reader->count - 1) & COUNT_MASK);
    int stated = reader->record.int_count ? reader->record.ints[0] : 0;
    if (!reader->codec->verify(reader->decoder, error))
        return false;
    return stated == found ||
           FAIL(error, "%s has %d records before its end record, which counts %d; records were lost or added",
                input_name(reader->input), found, stated);
}

const Record *stream_next(StreamReader *reader, Error *error) {
    if (reader->ended)
        return NULL;
    bool ok = reader->held || advance(reader, error);
    reader->held = false;
    if (ok && (at_kind(reader, START_KIND) || at_kind(reader, HISTORY_KIND) || at_kind(reader, MODEL.name)))
        ok = FAIL(error, "%s is corrupt: record %zu is a %s record, which belongs in the header",
                  input_name(reader->input), reader->count, reader->record.kind);
    if (ok && !at_kind(reader, END_KIND)) {
        if (!reader->copy || stream_pass(reader->copy, &reader->record, error))
            return &reader->record;
        ok = false;
    }
    reader->ended = true;
    (void)stream_finish(reader->copy, ok && check_end(reader, error), error);
    reader->copy = NULL;
    return NULL;
}

/* A descriptor of its own for the scratch file, at its start; or -1. */
static int reopen_scratch(const StreamReader *reader, Error *error) {
    int descriptor =
        lseek(reader->scratch, 0, SEEK_SET) == 0 ? fcntl(reader->scratch, F_DUPFD_CLOEXEC, 0) : -1;
    if (descriptor < 0)
        error_set(error, STATUS_DATA, "cannot open %s: %s", SCRATCH_NAME, strerror(errno));
    return descriptor;
}

bool stream_keep(StreamReader *reader, Error *error) {
    if (reader->scratch >= 0)
        return true;
    reader->scratch = scratch_file(error);
    int descriptor = reader->scratch < 0 ? -1 : reopen_scratch(reader, error);
    if (descriptor >= 0)
        reader->copy = stream_create_on(output_adopt(descriptor, SCRATCH_NAME), false, NULL);
    return descriptor >= 0;
}

bool stream_rewind(StreamReader *reader, Error *error) {
    if (reader->scratch < 0 || reader->copy)
        return FAIL(error, "cannot go back in a stream that was not kept and read to its end");
    int descriptor = reopen_scratch(reader, error);
    if (descriptor < 0)
        return false;
    close_codec(reader);
    reader->ended = !open_codec(reader, input_adopt(descriptor, SCRATCH_NAME), error);
    return !reader->ended;
}

void stream_close(StreamReader *reader) {
    if (!reader)
        return;
    (void)stream_finish(reader->copy, false, &(Error){0});
    if (reader->scratch >= 0)
        (void)close(reader->scratch);
    close_codec(reader);
    for (size_t k = 0; k < reader->history.count; k++)
        free(reader->history.at[k]);
    free((void *)reader->history.at);
    record_free(&reader->header.unknown);
    free(reader);
}
