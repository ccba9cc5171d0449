#include "import/source.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/descriptor.h"
#include "import/unzip.h"
#include "shape/records.h"

static const char STEP_START[] = "ISO-", BYTE_ORDER_MARK[] = "\xef\xbb\xbf";

static bool check_size(const char *name, size_t size, Error *error) {
    return size <= MAX_SHAPE_BYTES ||
           FAIL(error, "%s is larger than the limit of %d bytes", name, MAX_SHAPE_BYTES);
}

/* Copies the rest of the input to a scratch file, and returns that at its start, or -1. */
static int spool(Input *input, size_t *total, Error *error) {
    int descriptor = scratch_file(error);
    const unsigned char *bytes;
    size_t size = 1;
    *total = 0;
    while (descriptor >= 0 && size) {
        if (!input_peek(input, 1, &bytes, &size, error) ||
            !check_size(input_name(input), *total += size, error) ||
            !(descriptor_write(descriptor, bytes, size) ||
              FAIL(error, "cannot write a scratch file in TMPDIR: %s", strerror(errno)))) {
            (void)close(descriptor);
            return -1;
        }
        input_skip(input, size);
    }
    if (descriptor >= 0)
        (void)lseek(descriptor, 0, SEEK_SET);
    return descriptor;
}

static bool unzip(ShapeSource *source, Recognition *found, Error *error) {
    size_t size;
    int archive = spool(source->input, &size, error);
    int member = archive < 0 ? -1 : unzip_shape(archive, source->name, error);
    if (member < 0)
        return false;
    input_close(source->input);
    source->input = input_adopt(member, source->name);
    return shape_recognise(source->input, found, error);
}

bool source_open(const char *path, ShapeSource *source, Error *error) {
    Recognition found;
    if (!(source->input = input_open(path, error)))
        return false;
    source->name = text_copy(input_name(source->input));
    if (!shape_recognise(source->input, &found, error) ||
        (found.format == SHAPE_ZIP && !unzip(source, &found, error)))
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
    const unsigned char *bytes;
    size_t size, mark = strlen(BYTE_ORDER_MARK);
    if (input_peek(source->input, mark, &bytes, &size, error) && size >= mark &&
        memcmp(bytes, BYTE_ORDER_MARK, mark) == 0)
        input_skip(source->input, mark);
    int descriptor = spool(source->input, &source->step_bytes, error);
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
