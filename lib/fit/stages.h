/* The work of t2s-sample, t2s-refine and t2s-fit. None finishes the writer, and none writes before it has
 * succeeded. */
#ifndef FIT_STAGES_H
#define FIT_STAGES_H

#include "stream/stream.h"
#include "tpms/request.h"

bool sample_stage(const Tpms *tpms, const Model *model, StreamWriter *writer, Error *error);

/* A degree of 0 leaves it free. */
enum { LEAST_DEGREE = 3 };
bool refine_stage(StreamReader *reader, int degree, StreamWriter *writer, Error *error);

typedef struct {
    bool interpolate;
    const char *tolerance; /* as typed, or NULL */
    Output *trace;         /* or NULL */
} FitOptions;

/* Takes over the input, which is a stream or a table of points. */
bool fit_stage(Input *input, const FitOptions *options, StreamWriter *writer, Error *error);

#endif
