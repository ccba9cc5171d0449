/* A ZIP archive of one file. Its size is unknown when the local header is written, so that header has the
 * ZIP64 field, which a reader in a pipe needs. If a regular file stays below 4 GB, the header is then
 * replaced with a plain one, which every reader knows. */
#ifndef STEP_ZIP_H
#define STEP_ZIP_H

#include <stddef.h>
#include <time.h>

#include "base/error.h"

typedef struct Zip Zip;

/* The file within has the name of the archive, less the last letter. Returns NULL on failure. */
Zip *zip_open(const char *path, const struct tm *time, Error *error);
bool zip_write(Zip *zip, const void *bytes, size_t size, Error *error);
/* As output_close. */
bool zip_close(Zip *zip, bool keep, Error *error);

#endif
