/* The work of t2s-sample, t2s-refine and t2s-fit. None finishes the writer, and none writes before it has
 * succeeded. */
#ifndef FIT_STAGES_H
#define FIT_STAGES_H

#include "sample/request.h"
#include "stream/stream.h"

bool sample_stage(const Tpms *tpms, const Model *model, StreamWriter *writer, Error *error);

enum { LEAST_DEGREE = 3 };

typedef struct {
    int degree;     /* 0 leaves it free */
    int continuity; /* 1 or 2 asks for G1 or G2 seams, or else a note; 0 takes G2 where the surface has it */
} RefineOptions;

bool refine_stage(StreamReader *reader, const RefineOptions *options, StreamWriter *writer, Error *error);

typedef struct {
    bool interpolate;
    const char *tolerance; /* as typed, or NULL */
    Output *trace;         /* or NULL */
} FitOptions;

/* Takes over the input, which is a stream or a table of points. */
bool fit_stage(Input *input, const FitOptions *options, StreamWriter *writer, Error *error);

#endif
