/* Takes blocks of text to their file. A second thread writes, and compresses, while the next is filled. */
#ifndef STEP_SPOOL_H
#define STEP_SPOOL_H

#include <stddef.h>
#include <time.h>

#include "base/error.h"

/* Every block but the last holds SPOOL_BLOCK bytes, so that writes cover whole pages. The caller may run
 * SPOOL_SLACK bytes past that. */
enum { SPOOL_BLOCK = 256 * 1024, SPOOL_SLACK = 192 * 1024 };

typedef struct Spool Spool;

/* The path is that of output_open, but .stpZ makes a ZIP archive of that time. Returns NULL on failure. */
Spool *spool_open(const char *path, const struct tm *time, Error *error);
/* The block to fill. */
char *spool_block(const Spool *spool);
/* Hands over the block's first `size` bytes, and moves on to another. The old one stays readable until the
 * next call. Fails if an earlier block could not be written. */
bool spool_send(Spool *spool, size_t size, Error *error);
/* As output_close. */
bool spool_close(Spool *spool, bool keep, Error *error);

#endif
