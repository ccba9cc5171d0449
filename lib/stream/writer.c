#include <stdint.h>
#include <zlib.h>

#include "base/limits.h"
#include "stream/codec.h"
#include "stream/stream.h"

/* Records leave in blocks of at least this size, and never in parts, so FAILURE_MARK follows a whole one. */
enum { BLOCK_BYTES = 128 * 1024 };

struct StreamWriter {
    Output *output;
    const Codec *codec;
    char *step;
    CharList block;
    RecordBuffer buffer;
    size_t count;
    uLong crc;
};

StreamWriter *stream_create_on(Output *output, bool csv, const char *step) {
    StreamWriter *writer = NEW(StreamWriter, 1);
    writer->output = output;
    writer->codec = csv ? &CSV_CODEC : &BINARY_CODEC;
    writer->step = step ? text_copy(step) : NULL;
    chars_add(&writer->block, writer->codec->magic);
    return writer;
}

StreamWriter *stream_create(const char *path, bool csv, const char *step, Error *error) {
    Output *output = output_open(path, !csv, error);
    return output ? stream_create_on(output, csv, step) : NULL;
}

static bool flush(StreamWriter *writer, Error *error) {
    size_t size = writer->block.count;
    writer->block.count = 0;
    if (writer->codec->checksum)
        writer->crc = crc32_z(writer->crc, (const Bytef *)writer->block.at, size);
    return output_write(writer->output, writer->block.at, size, error);
}

bool stream_pass(StreamWriter *writer, const Record *record, Error *error) {
    const char *fault = record_fault(record);
    if (fault)
        return FAIL(error, "cannot write a %.40s record that %s", record->kind, fault);
    writer->codec->encode(&writer->block, record);
    writer->count++;
    return writer->block.count < BLOCK_BYTES || flush(writer, error);
}

bool stream_put_all(StreamWriter *writer, const Kind *kind, const void *value, const Record *unknown,
                    Error *error) {
    Record record = record_encode(&writer->buffer, kind, value, unknown);
    return stream_pass(writer, &record, error);
}

bool stream_put(StreamWriter *writer, const Kind *kind, const void *value, Error *error) {
    return stream_put_all(writer, kind, value, NULL, error);
}

static bool put_history(StreamWriter *writer, const char *line, Error *error) {
    return stream_pass(writer, &(Record){.kind = HISTORY_KIND, .text_count = 1, .texts = &line}, error);
}

bool stream_begin(StreamWriter *writer, const Header *header, Error *error) {
    if (header->history_count + (writer->step != NULL) > MAX_HISTORY)
        return FAIL(error, "the stream has passed through the limit of %d programs", MAX_HISTORY);
    int version = FORMAT_VERSION;
    const char *stage = STAGE_NAMES[header->stage];
    Record start = {.kind = START_KIND, .int_count = 1, .text_count = 1, .ints = &version, .texts = &stage};
    bool ok = stream_pass(writer, &start, error) &&
              (header->stage == STAGE_SHAPE ||
               stream_put_all(writer, &MODEL, &header->model, &header->unknown, error));
    for (int k = 0; ok && k < header->history_count; k++)
        ok = put_history(writer, header->history[k], error);
    return ok && (!writer->step || put_history(writer, writer->step, error));
}

static bool put_end(StreamWriter *writer, Error *error) {
    int count = (int)(writer->count & COUNT_MASK);
    if (!stream_pass(writer, &(Record){.kind = END_KIND, .int_count = 1, .ints = &count}, error) ||
        !flush(writer, error))
        return false;
    uint32_t crc = (uint32_t)writer->crc;
    return !writer->codec->checksum || output_write(writer->output, &crc, sizeof crc, error);
}

bool stream_finish(StreamWriter *writer, bool ok, Error *error) {
    ok = ok && !error->status;
    if (!writer)
        return ok;
    ok = output_close(writer->output, ok && put_end(writer, error), error);
    record_buffer_free(&writer->buffer);
    free(writer->block.at);
    free(writer->step);
    free(writer);
    return ok;
}
