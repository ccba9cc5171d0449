/* The table of a batch: one job a row. */
#ifndef DRIVE_ROWS_H
#define DRIVE_ROWS_H

#include "base/memory.h"
#include "drive/format.h"
#include "drive/job.h"

enum { MAX_ROWS = 1000000 };

typedef struct {
    char *name;
    long line;
    JobSpec *job;
    cJSON *notes; /* texts under their headings, or NULL */
    /* By option, or NULL: the files to read, as seen from the working directory, and their sizes and
     * checksums. */
    cJSON *paths, *inputs;
    char *fault; /* why it cannot run, or NULL */
    char *file;  /* its output within the folder, or NULL if the name is at fault */
} JobRow;

typedef LIST(JobRow) JobRows;

/* Empty cells take their values from `defaults`. File names in cells start from the table's folder. A bad row
 * is kept, with its fault. Only a file that cannot be read as a table fails. */
bool rows_read(const char *path, const JobSpec *defaults, const Format *format, JobRows *rows, Error *error);
void rows_free(JobRows *rows);
/* Whether the parameter holds numbers, perhaps with units, rather than words. */
bool rows_is_numeric(const char *parameter);

#endif
