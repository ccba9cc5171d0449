/* A ZIP archive of one file, written without seeking. Sizes past 4 GB use the ZIP64 records. */
#ifndef STEP_ZIP_H
#define STEP_ZIP_H

#include <time.h>

#include "base/output.h"

typedef struct Zip Zip;

/* Returns NULL on failure. */
Zip *zip_open(Output *output, const char *name, const struct tm *time, Error *error);
bool zip_write(Zip *zip, const void *bytes, size_t size, Error *error);
/* Frees the archive, but leaves its output open. With `keep`, completes it and returns whether it could. */
bool zip_close(Zip *zip, bool keep, Error *error);

#endif
