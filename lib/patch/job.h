/* A stream of samples in memory. */
#ifndef PATCH_JOB_H
#define PATCH_JOB_H

#include "patch/complex.h"
#include "stream/stream.h"

/* Owns its memory but for the header's history, and is empty when zeroed. */
typedef struct {
    Header header;
    /* One for each wall, with its pieces in the order of their patch records. In FORM_TABLE, one for each
     * patch. */
    LIST(PatchComplex) complexes;
    LIST(Record) records; /* all but grids, spaces, seams and likenesses, to be passed on */
    double thinnest;      /* the least distance between the walls; 0 if the stream has none */
} Job;

/* Reads to the end of the stream. Free the job also after a failure. */
bool job_read(StreamReader *reader, Job *job, Error *error);
void job_add_record(Job *job, const Kind *kind, const void *value);
/* Writes the header for `stage`, the kept records and the constraints; before STAGE_NETS also the grids, and
 * the spaces that are chosen. */
bool job_write(const Job *job, Stage stage, StreamWriter *writer, Error *error);
void job_free(Job *job);

#endif
