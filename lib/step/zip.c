/* The records are those of PKWARE's APPNOTE.TXT, sections 4.3, 4.5.3 and 4.6.10. */
#include "step/zip.h"

#include <errno.h>
#include <stdint.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/descriptor.h"
#include "base/destination.h"
#include "base/memory.h"
#include "table/encoding.h"

enum {
    LEVEL = 4, /* the lowest with lazy matching; higher ones gain little on STEP text and take far longer */
    CHUNK = 65536,
    VERSION_DEFLATE = 20,
    VERSION_ZIP64 = 45,
    EXTRA_BYTES = 20, /* of the ZIP64 field with both sizes, and of the padding in its place */
    MADE_ON_UNIX = 3 << 8,
    SIZES_FOLLOW = 1 << 3,
    NAME_IS_UTF8 = 1 << 11,
    PLAIN_FILE_MODE = 0100644
};

struct Zip {
    Destination destination;
    z_stream deflater;
    char *path, *name;
    uint32_t stamp, crc;
    uint64_t size, packed_size;
    LIST(unsigned char) records; /* not yet written */
    unsigned char chunk[CHUNK];
};

static void put(Zip *zip, int bytes, uint64_t value) {
    for (int k = 0; k < bytes; k++)
        LIST_PUSH(zip->records, (unsigned char)(value >> 8 * k));
}

static void put_name(Zip *zip) {
    for (const char *c = zip->name; *c; c++)
        put(zip, 1, (unsigned char)*c);
}

/* The fields that the local and the central header share, up to the length of the name. */
static void put_entry(Zip *zip, bool wide) {
    put(zip, 2, wide ? VERSION_ZIP64 : VERSION_DEFLATE);
    put(zip, 2, (wide ? SIZES_FOLLOW : 0) | (encoding_is_utf8(zip->name) ? NAME_IS_UTF8 : 0));
    put(zip, 2, Z_DEFLATED);
    put(zip, 4, zip->stamp);
    put(zip, 4, zip->crc);
    put(zip, 4, wide ? UINT32_MAX : zip->packed_size);
    put(zip, 4, wide ? UINT32_MAX : zip->size);
    put(zip, 2, strlen(zip->name));
}

static void put_wide_sizes(Zip *zip) {
    put(zip, 2, 1);
    put(zip, 2, EXTRA_BYTES - 4);
    put(zip, 8, zip->size);
    put(zip, 8, zip->packed_size);
}

/* The "growth hint" of Open Packaging: its id, length and signature, the size of its padding, and zeros. */
static void put_padding(Zip *zip) {
    put(zip, 2, 0xa220);
    put(zip, 2, EXTRA_BYTES - 4);
    put(zip, 2, 0xa028);
    put(zip, 2, EXTRA_BYTES - 8);
    for (int k = 8; k < EXTRA_BYTES; k++)
        put(zip, 1, 0);
}

/* Of the same length in both forms. */
static void put_local_header(Zip *zip, bool wide) {
    put(zip, 4, 0x04034b50);
    put_entry(zip, wide);
    put(zip, 2, EXTRA_BYTES);
    put_name(zip);
    if (wide)
        put_wide_sizes(zip);
    else
        put_padding(zip);
}

static void put_wide_descriptor(Zip *zip) {
    put(zip, 4, 0x08074b50);
    put(zip, 4, zip->crc);
    put(zip, 8, zip->packed_size);
    put(zip, 8, zip->size);
}

static void put_directory(Zip *zip, bool wide) {
    put(zip, 4, 0x02014b50);
    put(zip, 2, MADE_ON_UNIX | VERSION_ZIP64);
    put_entry(zip, wide);
    put(zip, 2, wide ? EXTRA_BYTES : 0);
    put(zip, 6, 0); /* no comment, first disk, no internal attributes */
    put(zip, 4, (uint64_t)PLAIN_FILE_MODE << 16);
    put(zip, 4, 0); /* where the local header is */
    put_name(zip);
    if (wide)
        put_wide_sizes(zip);
}

static void put_wide_end(Zip *zip, uint64_t directory, uint64_t directory_size) {
    put(zip, 4, 0x06064b50);
    put(zip, 8, 44); /* the rest of this record */
    put(zip, 2, MADE_ON_UNIX | VERSION_ZIP64);
    put(zip, 2, VERSION_ZIP64);
    put(zip, 8, 0); /* disks */
    put(zip, 8, 1); /* entries, on this disk and in all */
    put(zip, 8, 1);
    put(zip, 8, directory_size);
    put(zip, 8, directory);
    put(zip, 4, 0x07064b50); /* the locator of that record */
    put(zip, 4, 0);
    put(zip, 8, directory + directory_size);
    put(zip, 4, 1);
}

static void put_end(Zip *zip, uint64_t directory, uint64_t directory_size) {
    put(zip, 4, 0x06054b50);
    put(zip, 4, 0); /* disks */
    put(zip, 2, 1); /* entries, on this disk and in all */
    put(zip, 2, 1);
    put(zip, 4, directory_size);
    put(zip, 4, directory < UINT32_MAX ? directory : UINT32_MAX);
    put(zip, 2, 0); /* no comment */
}

/* MS-DOS date and time, which reach from 1980 to 2107. */
static uint32_t dos_stamp(const struct tm *time) {
    static const struct tm FIRST = {.tm_year = 80, .tm_mday = 1};
    if (time->tm_year < 80 || time->tm_year > 207)
        time = &FIRST;
    return (uint32_t)(time->tm_year - 80) << 25 |
           (uint32_t)((time->tm_mon + 1) << 21 | time->tm_mday << 16 | time->tm_hour << 11 |
                      time->tm_min << 5 | time->tm_sec / 2);
}

/* Passes on the result of a call that sets errno. */
static bool checked(const Zip *zip, bool ok, Error *error) {
    return ok || FAIL(error, "cannot write %s: %s", zip->path, strerror(errno));
}

static bool send_bytes(const Zip *zip, const void *bytes, size_t size, Error *error) {
    return checked(zip, descriptor_write(zip->destination.descriptor, bytes, size), error);
}

static bool pack(Zip *zip, const void *bytes, size_t size, int flush, Error *error) {
    z_stream *deflater = &zip->deflater;
    deflater->next_in = bytes;
    deflater->avail_in = (uInt)size;
    do {
        deflater->next_out = zip->chunk;
        deflater->avail_out = CHUNK;
        if (deflate(deflater, flush) == Z_STREAM_ERROR)
            return FAIL(error, "zlib could not compress the output");
        zip->packed_size += CHUNK - deflater->avail_out;
        if (!send_bytes(zip, zip->chunk, CHUNK - deflater->avail_out, error))
            return false;
    } while (!deflater->avail_out);
    return true;
}

static void zip_free(Zip *zip) {
    deflateEnd(&zip->deflater);
    LIST_FREE(zip->records);
    free(zip->path);
    free(zip->name);
    free(zip);
}

static bool start(Zip *zip, Error *error) {
    if (isatty(zip->destination.descriptor))
        return FAIL_USAGE(error, "%s is a terminal; give a file or a pipe for the archive", zip->path);
    if (deflateInit2(&zip->deflater, LEVEL, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK)
        return FAIL(error, "zlib could not start to compress the output");
    put_local_header(zip, true);
    return send_bytes(zip, zip->records.at, zip->records.count, error);
}

Zip *zip_open(const char *path, const struct tm *time, Error *error) {
    const char *slash = strrchr(path, '/');
    Zip *zip = NEW(Zip, 1);
    zip->path = text_copy(path);
    zip->name = text_copy(slash ? slash + 1 : path);
    zip->name[strlen(zip->name) - 1] = '\0';
    zip->stamp = dos_stamp(time);
    if (!checked(zip, destination_open(&zip->destination, path), error))
        zip_free(zip);
    else if (start(zip, error))
        return zip;
    else
        zip_close(zip, false, error);
    return NULL;
}

bool zip_write(Zip *zip, const void *bytes, size_t size, Error *error) {
    zip->crc = (uint32_t)crc32_z(zip->crc, bytes, size);
    zip->size += size;
    return pack(zip, bytes, size, Z_NO_FLUSH, error);
}

static bool narrow_local_header(Zip *zip, Error *error) {
    zip->records.count = 0;
    put_local_header(zip, false);
    return checked(zip, lseek(zip->destination.descriptor, 0, SEEK_SET) == 0, error) &&
           send_bytes(zip, zip->records.at, zip->records.count, error);
}

static bool finish(Zip *zip, Error *error) {
    uint64_t data_end = zip->records.count + zip->packed_size;
    bool wide = !zip->destination.temporary || zip->size >= UINT32_MAX || data_end >= UINT32_MAX - CHUNK;
    zip->records.count = 0;
    if (wide)
        put_wide_descriptor(zip);
    size_t before = zip->records.count;
    put_directory(zip, wide);
    size_t directory_size = zip->records.count - before;
    if (wide)
        put_wide_end(zip, data_end + before, directory_size);
    put_end(zip, data_end + before, directory_size);
    return send_bytes(zip, zip->records.at, zip->records.count, error) &&
           (wide || narrow_local_header(zip, error));
}

bool zip_close(Zip *zip, bool keep, Error *error) {
    keep = keep && pack(zip, NULL, 0, Z_FINISH, error) && finish(zip, error);
    bool closed = destination_close(&zip->destination, keep);
    keep = keep && checked(zip, closed, error);
    zip_free(zip);
    return keep;
}
