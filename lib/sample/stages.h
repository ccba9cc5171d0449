/* The work of t2s-sample and t2s-refine. Neither finishes the writer, or writes before it has succeeded. */
#ifndef SAMPLE_STAGES_H
#define SAMPLE_STAGES_H

#include "sample/request.h"
#include "stream/stream.h"

bool sample_stage(const Tpms *tpms, const Model *model, StreamWriter *writer, Error *error);

enum { LEAST_DEGREE = 3 };

typedef struct {
    int degree;     /* 0 leaves it free */
    int continuity; /* 1 or 2 asks for G1 or G2 seams, or else a note; 0 takes G2 where the surface has it */
} RefineOptions;

bool refine_stage(StreamReader *reader, const RefineOptions *options, StreamWriter *writer, Error *error);
#endif
