/* Both encodings of the stream. Whatever can be read must come back from CSV with the same bytes. */
#include <zlib.h>

#include "fuzz.h"
#include "stream/stream.h"

/* Takes over the descriptor, and returns another with the converted stream, or -1. */
static int convert(int from, bool csv) {
    Error error = {0};
    int to = fuzz_file("", 0);
    StreamWriter *writer = stream_create_on(output_adopt(dup(to), "copy"), csv, NULL);
    StreamReader *reader = stream_open(input_adopt(from, "input"), ANY_STAGE, &error);
    bool ok = reader && stream_begin(writer, stream_header(reader), &error);
    for (const Record *record; ok && (record = stream_next(reader, &error));)
        ok = stream_pass(writer, record, &error);
    stream_close(reader);
    if (stream_finish(writer, ok, &error) && lseek(to, 0, SEEK_SET) == 0)
        return to;
    REQUIRE(error.status == STATUS_DATA && *error.message);
    (void)close(to);
    return -1;
}

/* A binary stream ends in its checksum, which stands for the rest. */
static uint32_t last_bytes(int descriptor) {
    uint32_t crc;
    off_t size = lseek(descriptor, 0, SEEK_END);
    REQUIRE(pread(descriptor, &crc, sizeof crc, size - (off_t)sizeof crc) == sizeof crc &&
            lseek(descriptor, 0, SEEK_SET) == 0);
    return crc;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    uint8_t *bytes = memory_copy(data, size, 1);
    uint32_t crc;
    if (size > sizeof crc && bytes[0] == 0x89) { /* the fuzzer cannot guess a checksum */
        crc = (uint32_t)crc32_z(0, bytes, size - sizeof crc);
        memcpy(bytes + size - sizeof crc, &crc, sizeof crc);
    }
    int binary = convert(fuzz_file(bytes, size), false);
    free(bytes);
    if (binary < 0)
        return 0;
    crc = last_bytes(binary);
    binary = convert(convert(binary, true), false);
    REQUIRE(binary >= 0 && last_bytes(binary) == crc);
    (void)close(binary);
    return 0;
}
