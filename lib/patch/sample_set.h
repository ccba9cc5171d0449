/* A stream of samples in memory. */
#ifndef PATCH_SAMPLE_SET_H
#define PATCH_SAMPLE_SET_H

#include "patch/complex.h"
#include "stream/stream.h"

/* Owns its memory but for the header's history, and is empty when zeroed. */
typedef struct {
    Header header;
    /* One for each wall, with its patches in the order of their patch records. In FORM_TABLE, one for each
     * patch. */
    LIST(PatchComplex) complexes;
    LIST(Record) records; /* all but grids, spaces, seams and likenesses, to be passed on */
    double thinnest;      /* the least distance between the walls; 0 if the stream has none */
} SampleSet;

/* Reads to the end of the stream. Free the set also after a failure. */
bool sample_set_read(StreamReader *reader, SampleSet *set, Error *error);
void sample_set_add(SampleSet *set, const Kind *kind, const void *value);
/* Writes the header for `stage`, the kept records and the constraints; before STAGE_NETS also the grids, and
 * the spaces that are chosen. */
bool sample_set_write(const SampleSet *set, Stage stage, StreamWriter *writer, Error *error);
void sample_set_free(SampleSet *set);

#endif
