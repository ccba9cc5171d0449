/* The work of t2s-fit. It does not finish the writer, or write before it has succeeded. */
#ifndef FIT_FIT_H
#define FIT_FIT_H

#include "stream/stream.h"

typedef struct {
    bool interpolate;
    const char *tolerance; /* as typed, or NULL */
    Output *trace;         /* or NULL */
} FitOptions;

/* Takes over the input, which is a stream or a table of points. */
bool fit_stage(Input *input, const FitOptions *options, StreamWriter *writer, Error *error);

#endif
