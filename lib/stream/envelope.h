/* The record that says how much room a warped part takes. */
#ifndef STREAM_ENVELOPE_H
#define STREAM_ENVELOPE_H

#include "stream/record.h"

/* The volume of the clip shape, or of the block, after every map so far. The last one counts. */
typedef struct {
    double volume;
} Envelope;

extern const Kind ENVELOPE;

#endif
