#include "import/unzip.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zip.h>

#include "base/descriptor.h"
#include "base/limits.h"
#include "base/memory.h"
#include "base/output.h"
#include "shape/recognise.h"

enum { CHUNK_BYTES = 65536, NO_MEMBER = -1 };

static bool refuse(const char *name, zip_error_t *cause, Error *error) {
    int code = zip_error_code_zip(cause);
    if (code == ZIP_ER_NOPASSWD || code == ZIP_ER_ENCRNOTSUPP)
        return FAIL(error, "%s is encrypted; unpack it first", name);
    if (code == ZIP_ER_COMPNOTSUPP)
        return FAIL(error, "%s is packed by a method other than deflate; unpack it first", name);
    return FAIL(error, "%s is truncated or corrupt: bad ZIP data (%s)", name,
                code == ZIP_ER_NOZIP ? "no directory at its end" : zip_error_strerror(cause));
}

static bool recognise_member(zip_t *archive, zip_uint64_t index, const char *name, Recognition *found,
                             Error *error) {
    unsigned char bytes[RECOGNITION_BYTES];
    zip_file_t *file = zip_fopen_index(archive, index, 0);
    if (!file)
        return refuse(name, zip_get_error(archive), error);
    zip_int64_t size = zip_fread(file, bytes, sizeof bytes);
    bool ok = size >= 0 || refuse(name, zip_file_get_error(file), error);
    (void)zip_fclose(file);
    *found = shape_recognise_bytes(bytes, ok ? (size_t)size : 0);
    return ok;
}

static bool find_member(zip_t *archive, const char *name, zip_int64_t *member, Error *error) {
    zip_int64_t count = zip_get_num_entries(archive, 0);
    const char *chosen = NULL, *other = NULL, *description = NULL;
    if (count > MAX_ZIP_MEMBERS)
        return FAIL(error, "%s holds more than the limit of %d files; unpack the shape first", name,
                    MAX_ZIP_MEMBERS);
    if (zip_name_locate(archive, "3D/3dmodel.model", ZIP_FL_NOCASE) >= 0)
        return FAIL(error, "%s is a 3MF file; export the shape as STEP or STL", name);
    for (zip_int64_t k = 0; k < count; k++) {
        const char *path = zip_get_name(archive, (zip_uint64_t)k, 0);
        Recognition found;
        if (!path || !*path || path[strlen(path) - 1] == '/' || strstr(path, "__MACOSX/"))
            continue;
        if (!recognise_member(archive, (zip_uint64_t)k, name, &found, error))
            return false;
        if (found.format == SHAPE_OTHER || found.format == SHAPE_ZIP) {
            other = path;
            description = found.description;
        } else if (chosen) {
            return FAIL(error, "%s holds several shapes, such as %.100s and %.100s; unpack it and name one",
                        name, chosen, path);
        } else {
            chosen = path;
            *member = k;
        }
    }
    if (chosen)
        return true;
    return other ? FAIL(error, "%s is a ZIP archive without a STEP or STL file: %.100s is %s", name, other,
                        description)
                 : FAIL(error, "%s is an empty ZIP archive", name);
}

/* The sizes in the archive's directory are not trusted. */
static bool extract(zip_file_t *file, const char *name, off_t packed, int to, Error *error) {
    char *bytes = NEW(char, CHUNK_BYTES);
    bool ok = true;
    for (zip_int64_t size, total = 0; ok && (size = zip_fread(file, bytes, CHUNK_BYTES)) != 0;)
        if (size < 0)
            ok = refuse(name, zip_file_get_error(file), error);
        else if ((total += size) > MAX_SHAPE_BYTES)
            ok = FAIL(error, "%s is larger than the limit of %d bytes", name, MAX_SHAPE_BYTES);
        else if (total > FREE_GZIP_BYTES + MAX_GZIP_RATIO * packed)
            ok = FAIL(
                error,
                "%s decompresses to more than the limit of %d times its size; if that is right, unpack it "
                "first",
                name, MAX_GZIP_RATIO);
        else if (!descriptor_write(to, bytes, (size_t)size))
            ok = FAIL(error, "cannot write a scratch file in TMPDIR: %s", strerror(errno));
    free(bytes);
    return ok;
}

int unzip_shape(int descriptor, const char *name, Error *error) {
    struct stat status = {0};
    int code = ZIP_ER_READ, to = -1;
    zip_t *archive = fstat(descriptor, &status) == 0 ? zip_fdopen(descriptor, 0, &code) : NULL;
    if (!archive) {
        zip_error_t cause;
        zip_error_init_with_code(&cause, code);
        (void)refuse(name, &cause, error);
        zip_error_fini(&cause);
        (void)close(descriptor);
        return -1;
    }
    zip_int64_t member = NO_MEMBER;
    zip_file_t *file = NULL;
    bool ok = find_member(archive, name, &member, error) &&
              ((file = zip_fopen_index(archive, (zip_uint64_t)member, 0)) ||
               refuse(name, zip_get_error(archive), error)) &&
              (to = scratch_file(error)) >= 0 && extract(file, name, status.st_size, to, error);
    if (file)
        (void)zip_fclose(file);
    zip_discard(archive);
    if (ok)
        (void)lseek(to, 0, SEEK_SET);
    else if (to >= 0)
        (void)close(to);
    return ok ? to : -1;
}
