/* The size of a job's output, foretold from small pieces of its block. */
#ifndef DRIVE_ESTIMATE_H
#define DRIVE_ESTIMATE_H

#include "drive/format.h"
#include "drive/job.h"

/* Writes a job's output, not compressed, to an empty file. */
typedef bool EstimateMake(const void *context, const JobSpec *piece, int descriptor);

/* For a job whose shape stream is in this file: a job for the functions below, with a square plate that has
 * the volume and the area of the lattice's zones. The caller deletes it. NULL if the file cannot be read. */
JobSpec *estimate_stand_in(const JobSpec *job, const char *shape);
/* Whether the output could be large, by the options alone. If not, there is no need to make pieces. */
bool estimate_is_due(const JobSpec *job, const Format *format);
/* Warns at once if the output will be large, and calls it `name`. Says nothing if a piece cannot be made,
 * since the job will then give the cause. */
void estimate_warn(const JobSpec *job, const Format *format, const char *name, EstimateMake *make,
                   const void *context);

#endif
