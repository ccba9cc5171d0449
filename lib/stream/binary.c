/* The binary encoding: the magic, the records, and the CRC-32 of all that. A record is
 *
 *     size, integer count, real count, text count | reals | integers | kind, texts | zeros
 *
 * with a size that is a multiple of 8, so its numbers are used where they lie in the input's buffer. */
#include <stdint.h>
#include <zlib.h>

#include "base/descriptor.h"
#include "stream/codec.h"

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "the binary stream is read in place, which needs a little-endian machine"
#endif
_Static_assert(sizeof(int) == 4 && sizeof(double) == 8, "the binary stream is read in place");

static const char MAGIC[] = "\x89T2S\r\n\x1a\n";
enum { MAGIC_SIZE = sizeof MAGIC - 1, MAGIC_NAME_SIZE = 4, ALIGNMENT = 8, CRC_SIZE = 4 };
/* A stream shorter than this is checked whole before its records are used. */
enum { LOOKAHEAD_BYTES = 1024 * 1024 };
/* The CRC-32 of any bytes that end in their own CRC-32. */
static const uLong CRC_RESIDUE = 0x2144df1c;

typedef struct {
    uint32_t size, ints, reals, texts;
} RecordHead;
_Static_assert(sizeof(RecordHead) == RECORD_HEAD_BYTES, "a head has no padding");

typedef struct {
    Input *input;
    const unsigned char *bytes; /* the input's next `size` bytes, all of them summed in `crc` */
    size_t size;
    uLong crc;
    unsigned long long offset;
    bool damaged; /* the input is known to end with the wrong sum */
    LIST(const char *) texts;
} BinaryDecoder;

static bool recognise(const char *start) {
    size_t length = strlen(start);
    return length && strncmp(start, MAGIC, length < MAGIC_NAME_SIZE ? length : MAGIC_NAME_SIZE) == 0;
}

static void *open_decoder(Input *input, const char *start) {
    (void)start;
    BinaryDecoder *decoder = NEW(BinaryDecoder, 1);
    decoder->input = input;
    return decoder;
}

/* Bytes are summed as they arrive: in large blocks, and before a caller can change a record. */
static bool peek(BinaryDecoder *decoder, size_t wanted, Error *error) {
    size_t summed = decoder->size;
    if (!input_peek(decoder->input, wanted, &decoder->bytes, &decoder->size, error))
        return false;
    decoder->crc = crc32_z(decoder->crc, decoder->bytes + summed, decoder->size - summed);
    return true;
}

static bool need(BinaryDecoder *decoder, size_t wanted, Error *error) {
    if (decoder->size < wanted && !peek(decoder, wanted, error))
        return false;
    if (decoder->size >= wanted)
        return true;
    if (decoder->size == FAILURE_MARK_SIZE && memcmp(decoder->bytes, FAILURE_MARK, FAILURE_MARK_SIZE) == 0)
        return input_fail_upstream(decoder->input, error);
    return FAIL(error, "%s is truncated: the stream ends early, after %llu bytes", input_name(decoder->input),
                decoder->offset + decoder->size);
}

static void skip(BinaryDecoder *decoder, size_t size) {
    input_skip(decoder->input, size);
    decoder->bytes += size;
    decoder->size -= size;
    decoder->offset += size;
}

static bool corrupt(const BinaryDecoder *decoder, const char *fault, Error *error) {
    return FAIL(error, "%s is corrupt: the record at byte %llu %s", input_name(decoder->input),
                decoder->offset, fault);
}

static bool read_magic(BinaryDecoder *decoder, Error *error) {
    if (!peek(decoder, LOOKAHEAD_BYTES, error) || !need(decoder, MAGIC_SIZE, error))
        return false;
    decoder->damaged = decoder->size < LOOKAHEAD_BYTES && decoder->crc != CRC_RESIDUE;
    if (memcmp(decoder->bytes, MAGIC, MAGIC_SIZE) != 0)
        return FAIL(
            error,
            "%s is corrupt: its first bytes have changed, as happens when binary data is copied as text",
            input_name(decoder->input));
    skip(decoder, MAGIC_SIZE);
    return true;
}

/* Finds the kind and the texts between `at` and `end`, and checks that only padding follows. */
static bool find_texts(BinaryDecoder *decoder, const char *at, const char *end, Record *record) {
    if (end[-1])
        return false;
    LIST_RESERVE(decoder->texts, record->text_count);
    record->texts = decoder->texts.at;
    record->kind = at;
    at += strlen(at) + 1;
    for (size_t i = 0; i < record->text_count; i++) {
        if (at == end)
            return false;
        record->texts[i] = at;
        at += strlen(at) + 1;
    }
    return end - at < ALIGNMENT;
}

static bool read_record(BinaryDecoder *decoder, Record *record, Error *error) {
    RecordHead head;
    if (!need(decoder, sizeof head, error))
        return false;
    memcpy(&head, decoder->bytes, sizeof head);
    uint64_t ints_at = sizeof head + (uint64_t)head.reals * sizeof(double);
    uint64_t kind_at = ints_at + (uint64_t)head.ints * sizeof(int);
    if (head.size % ALIGNMENT || kind_at >= head.size)
        return corrupt(decoder, "has sizes that do not agree", error);
    const char *fault = record_size_fault(head.ints, head.reals, head.texts, head.size - kind_at);
    if (fault)
        return corrupt(decoder, fault, error);
    if (!need(decoder, head.size, error))
        return false;
    char *bytes = (char *)decoder->bytes;
    *record = (Record){.int_count = head.ints,
                       .real_count = head.reals,
                       .text_count = head.texts,
                       .ints = (int *)(bytes + ints_at),
                       .reals = (double *)(bytes + sizeof head)};
    fault = find_texts(decoder, bytes + kind_at, bytes + head.size, record) ? record_fault(record)
                                                                            : "has texts that do not fill it";
    if (fault)
        return corrupt(decoder, fault, error);
    skip(decoder, head.size);
    return true;
}

static bool verify(void *context, Error *error) {
    BinaryDecoder *decoder = context;
    if (!need(decoder, CRC_SIZE, error) || !peek(decoder, CRC_SIZE + 1, error))
        return false;
    if (decoder->size > CRC_SIZE)
        return FAIL(error, "%s has more data after the end of the stream", input_name(decoder->input));
    return decoder->crc == CRC_RESIDUE ||
           FAIL(error, "%s is corrupt: its checksum does not match", input_name(decoder->input));
}

/* Of a damaged stream only the first record, with the version, is given out. The others are passed over to
 * find what is wrong, since a changed number would otherwise be blamed on the geometry. */
static bool decode(void *context, Record *record, Error *error) {
    BinaryDecoder *decoder = context;
    if (!decoder->offset)
        return read_magic(decoder, error) && read_record(decoder, record, error);
    while (read_record(decoder, record, error)) {
        if (!decoder->damaged)
            return true;
        if (strcmp(record->kind, END_KIND) == 0)
            return verify(decoder, error);
    }
    return false;
}

static void close_decoder(void *context) {
    BinaryDecoder *decoder = context;
    free(decoder->texts.at);
    free(decoder);
}

static void encode(CharList *bytes, const Record *record) {
    size_t start = bytes->count;
    RecordHead head = {0, (uint32_t)record->int_count, (uint32_t)record->real_count,
                       (uint32_t)record->text_count};
    chars_append(bytes, &head, sizeof head);
    chars_append(bytes, record->reals, record->real_count * sizeof(double));
    chars_append(bytes, record->ints, record->int_count * sizeof(int));
    chars_append(bytes, record->kind, strlen(record->kind) + 1);
    for (size_t i = 0; i < record->text_count; i++)
        chars_append(bytes, record->texts[i], strlen(record->texts[i]) + 1);
    head.size = (uint32_t)((bytes->count - start + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT);
    chars_append(bytes, (const char[ALIGNMENT]){0}, ALIGNMENT);
    bytes->count = start + head.size;
    memcpy(bytes->at + start, &head.size, sizeof head.size);
}

const Codec BINARY_CODEC = {recognise, open_decoder, decode, verify, close_decoder, MAGIC, encode, true};
