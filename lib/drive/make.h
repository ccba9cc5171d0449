/* Carries out one job. */
#ifndef DRIVE_MAKE_H
#define DRIVE_MAKE_H

#include "base/chars.h"
#include "drive/format.h"
#include "drive/job.h"

typedef struct {
    const char *path; /* NULL for standard output */
    Format format;
    bool progress;
} Target;

/* With `measures`, also sets it to what t2s-info says of the B-rep, for the caller to delete in any case. */
bool make_job(const JobSpec *job, const Target *target, cJSON **measures, TextList *warnings, Error *error);

#endif
