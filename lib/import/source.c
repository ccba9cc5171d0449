#include "import/source.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/descriptor.h"
#include "import/unzip.h"
#include "shape/records.h"
#include "table/encoding.h"

static const char STEP_START[] = "ISO-";

static bool check_size(const char *name, size_t size, Error *error) {
    return size <= MAX_SHAPE_BYTES ||
           FAIL(error, "%s is larger than the limit of %d bytes", name, MAX_SHAPE_BYTES);
}

/* Copies the rest of the input to a scratch file, UTF-16 as UTF-8. Returns that at its start, or -1. */
static int spool(Input *input, Encoding encoding, size_t *total, Error *error) {
    int descriptor = scratch_file(error);
    CharList text = {0};
    bool ok = descriptor >= 0;
    const unsigned char *bytes;
    *total = 0;
    for (size_t size; ok && (ok = input_peek(input, ENCODING_PROBE_BYTES, &bytes, &size, error));) {
        text.count = 0;
        size_t taken = encoding_convert(encoding, bytes, size, &text);
        if (!taken)
            break;
        input_skip(input, taken);
        ok = check_size(input_name(input), *total += taken, error) &&
             (descriptor_write(descriptor, text.at, text.count) ||
              FAIL(error, "cannot write a scratch file in TMPDIR: %s", strerror(errno)));
    }
    free(text.at);
    if (ok)
        (void)lseek(descriptor, 0, SEEK_SET);
    else if (descriptor >= 0)
        (void)close(descriptor);
    return ok ? descriptor : -1;
}

/* Goes on with the scratch file, unless that is -1. */
static bool switch_input(ShapeSource *source, int descriptor, Recognition *found, Error *error) {
    if (descriptor < 0)
        return false;
    input_close(source->input);
    source->input = input_adopt(descriptor, source->name);
    return shape_recognise(source->input, found, error);
}

static bool unzip(ShapeSource *source, Recognition *found, Error *error) {
    size_t size;
    int archive = spool(source->input, ENCODING_BYTES, &size, error);
    return archive >= 0 && switch_input(source, unzip_shape(archive, source->name, error), found, error);
}

/* Takes a byte order mark. */
static bool find_encoding(Input *input, Encoding *encoding, size_t *mark, Error *error) {
    const unsigned char *bytes;
    size_t size;
    if (!input_peek(input, ENCODING_PROBE_BYTES, &bytes, &size, error))
        return false;
    *encoding = encoding_detect(bytes, size, mark);
    input_skip(input, *mark);
    return true;
}

/* Windows shells save text as UTF-16. */
static bool narrow(ShapeSource *source, Recognition *found, Error *error) {
    Encoding encoding;
    size_t size, mark;
    return find_encoding(source->input, &encoding, &mark, error) &&
           (encoding == ENCODING_BYTES || !mark ||
            switch_input(source, spool(source->input, encoding, &size, error), found, error));
}

bool source_open(const char *path, ShapeSource *source, Error *error) {
    Recognition found;
    if (!(source->input = input_open(path, error)))
        return false;
    source->name = text_copy(input_name(source->input));
    if (!shape_recognise(source->input, &found, error) ||
        (found.format == SHAPE_ZIP && !unzip(source, &found, error)) ||
        (found.format == SHAPE_OTHER && !narrow(source, &found, error)))
        return false;
    source->format = found.format;
    return (found.format != SHAPE_OTHER && found.format != SHAPE_ZIP) ||
           FAIL(error, "%s is %s; a shape must be a STEP or STL file, plain or in gzip or ZIP", source->name,
                found.description);
}

/* Whether the path names a regular file that needs no unpacking. */
static bool is_plain_step(const char *path, size_t *size) {
    struct stat status;
    char start[sizeof STEP_START] = "";
    if (!path || strcmp(path, "-") == 0 || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    bool plain = descriptor >= 0 && pread(descriptor, start, sizeof start - 1, 0) > 0 &&
                 strcmp(start, STEP_START) == 0;
    if (descriptor >= 0)
        (void)close(descriptor);
    *size = (size_t)status.st_size;
    return plain;
}

static bool find_step(ShapeSource *source, const char *path, Error *error) {
    if (is_plain_step(path, &source->step_bytes)) {
        source->step_path = text_copy(path);
        return check_size(source->name, source->step_bytes, error);
    }
    Encoding encoding;
    size_t mark;
    int descriptor = find_encoding(source->input, &encoding, &mark, error)
                         ? spool(source->input, encoding, &source->step_bytes, error)
                         : -1;
    if (descriptor < 0)
        return false;
    char handle[32];
    (void)snprintf(handle, sizeof handle, "/dev/fd/%d", descriptor);
    source->step_path = text_copy(handle);
    source->scratch = input_adopt(descriptor, handle);
    return true;
}

bool source_read(ShapeSource *source, const char *path, double unit, Error *error) {
    Input *input = source->input;
    if (source->format == SHAPE_STEP)
        return find_step(source, path, error);
    source->input = NULL;
    if (source->format == SHAPE_STREAM)
        return (source->stream = stream_open(input, STAGE_BIT(STAGE_SHAPE), error)) &&
               shape_read(source->stream, &source->solids, error);
    bool ok =
        mesh_import(input, source->format == SHAPE_STL_BINARY, unit, &source->mesh, &source->solids, error);
    source->mesh.name = source->name;
    input_close(input);
    return ok;
}

void source_free(ShapeSource *source) {
    input_close(source->input);
    input_close(source->scratch);
    stream_close(source->stream);
    mesh_free(&source->mesh);
    zone_complexes_free(&source->solids);
    free(source->step_path);
    free(source->name);
}
