/* A B-rep to draw or to write: that of a B-rep stream, or the outside of the solids in a shape stream. */
#ifndef BREP_SOURCE_H
#define BREP_SOURCE_H

#include "brep/reader.h"

#define BREP_STAGES (STAGE_BIT(STAGE_BREP) | STAGE_BIT(STAGE_SHAPE))

typedef struct {
    StreamReader *reader;
    Model model;          /* a shape counts as one cell of its own size, with one part */
    ZoneComplexes solids; /* empty unless it is a shape */
    bool was_read;
} BrepSource;

/* Takes a stream that was just opened, which must outlive it. With `repeatedly`, it can be visited more than
 * once. Call brep_source_close afterwards, also on failure. */
bool brep_source_open(BrepSource *source, StreamReader *reader, bool repeatedly, Error *error);
bool brep_source_visit(BrepSource *source, const BrepVisitor *visitor, BrepSummary *summary, Error *error);
void brep_source_close(BrepSource *source);

#endif
