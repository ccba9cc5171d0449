#include "base/input.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <unistd.h>
#include <zlib.h>

#include "base/descriptor.h"
#include "base/limits.h"
#include "base/memory.h"

enum { BLOCK_BYTES = 256 * 1024, GZIP_WINDOW = 16 + MAX_WBITS };

struct Input {
    int descriptor;
    char *name;
    LIST(unsigned char) bytes; /* those from `start` on are not yet taken */
    size_t start;
    bool started, ended;
    unsigned char *packed; /* compressed bytes, or NULL if the input is not gzip */
    z_stream gzip;
    bool member_ended;
    uint64_t packed_total, plain_total;
};

Input *input_adopt(int descriptor, const char *name) {
    Input *input = NEW(Input, 1);
    input->descriptor = descriptor;
    input->name = text_copy(name);
    LIST_RESERVE(input->bytes, BLOCK_BYTES);
    descriptor_widen(descriptor);
    return input;
}

Input *input_open(const char *path, Error *error) {
    bool standard = !path || strcmp(path, "-") == 0;
    if (standard && isatty(STDIN_FILENO)) {
        error_set(error, STATUS_USAGE,
                  "standard input is a terminal; name a file or use a pipe (see --help)");
        return NULL;
    }
    const char *name = standard ? "standard input" : path;
    int descriptor = standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 3) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0)
        return input_adopt(descriptor, name);
    error_set(error, STATUS_DATA, "cannot read %s: %s", name, strerror(errno));
    return NULL;
}

const char *input_name(const Input *input) {
    return input->name;
}

static bool read_some(Input *input, unsigned char *bytes, size_t room, size_t *count, Error *error) {
    ssize_t got = descriptor_read(input->descriptor, bytes, room);
    *count = got > 0 ? (size_t)got : 0;
    return got >= 0 || FAIL(error, "cannot read %s: %s", input->name, strerror(errno));
}

/* A gzip file is a series of members. It may end only where a member does. */
static bool inflate_some(Input *input, unsigned char *bytes, size_t room, size_t *count, Error *error) {
    z_stream *gzip = &input->gzip;
    gzip->next_out = bytes;
    gzip->avail_out = (uInt)room;
    *count = 0;
    while (gzip->avail_out == room) {
        if (!gzip->avail_in) {
            size_t got;
            if (!read_some(input, input->packed, BLOCK_BYTES, &got, error))
                return false;
            if (!got)
                return input->member_ended ||
                       FAIL(error, "%s is truncated: its gzip data ends early", input->name);
            gzip->next_in = input->packed;
            gzip->avail_in = (uInt)got;
        }
        if (input->member_ended)
            (void)inflateReset(gzip);
        uInt before = gzip->avail_in;
        int result = inflate(gzip, Z_NO_FLUSH);
        if (result != Z_OK && result != Z_STREAM_END)
            return FAIL(error, "%s is corrupt: bad gzip data (%s)", input->name,
                        gzip->msg ? gzip->msg : zError(result));
        input->member_ended = result == Z_STREAM_END;
        input->packed_total += before - gzip->avail_in;
    }
    *count = room - gzip->avail_out;
    input->plain_total += *count;
    return input->plain_total <= FREE_GZIP_BYTES + MAX_GZIP_RATIO * input->packed_total ||
           FAIL(error,
                "%s decompresses to more than the limit of %d times its size; if that is right, pipe it "
                "through gunzip",
                input->name, MAX_GZIP_RATIO);
}

static bool fill(Input *input, size_t wanted, Error *error) {
    if (input->start) {
        input->bytes.count -= input->start;
        memmove(input->bytes.at, input->bytes.at + input->start, input->bytes.count);
        input->start = 0;
    }
    LIST_RESERVE(input->bytes, wanted);
    while (input->bytes.count < wanted && !input->ended) {
        size_t room = input->bytes.capacity - input->bytes.count, count;
        if (!(input->packed ? inflate_some : read_some)(input, input->bytes.at + input->bytes.count,
                                                        room < BLOCK_BYTES ? room : BLOCK_BYTES, &count,
                                                        error))
            return false;
        input->bytes.count += count;
        input->ended = !count;
    }
    return true;
}

/* Reads the first bytes, and hands them to zlib if they begin a gzip file. */
static bool start(Input *input, Error *error) {
    input->started = true;
    if (!fill(input, 2, error))
        return false;
    if (input->bytes.count < 2 || input->bytes.at[0] != 0x1f || input->bytes.at[1] != 0x8b)
        return true;
    if (inflateInit2(&input->gzip, GZIP_WINDOW) != Z_OK)
        return FAIL(error, "cannot decompress %s: out of memory", input->name);
    input->gzip.next_in = input->packed = input->bytes.at;
    input->gzip.avail_in = (uInt)input->bytes.count;
    input->bytes.at = NEW(unsigned char, input->bytes.capacity);
    input->bytes.count = 0;
    return true;
}

bool input_peek(Input *input, size_t wanted, const unsigned char **bytes, size_t *size, Error *error) {
    bool ok = input->started || start(input, error);
    if (ok && input->bytes.count - input->start < wanted && !input->ended)
        ok = fill(input, wanted, error);
    *bytes = input->bytes.at + input->start;
    *size = input->bytes.count - input->start;
    return ok;
}

void input_skip(Input *input, size_t size) {
    input->start += size;
}

bool input_fail_upstream(const Input *input, Error *error) {
    if (descriptor_is_pipe(input->descriptor))
        return FAIL(error, "%s", "");
    return FAIL(error, "%s is incomplete: the program that wrote it failed", input->name);
}

void input_close(Input *input) {
    if (!input)
        return;
    if (input->packed)
        (void)inflateEnd(&input->gzip);
    (void)close(input->descriptor);
    free(input->packed);
    free(input->bytes.at);
    free(input->name);
    free(input);
}
