/* Writes pending faces as B-rep records, and checks that they close up. */
#ifndef ASSEMBLE_EMIT_H
#define ASSEMBLE_EMIT_H

#include "assemble/bodies.h"

typedef struct {
    Vec3 at[2];
} CurveEnds;

/* Starts zeroed but for the writer, and carries the numbering from one part to the next. */
typedef struct {
    StreamWriter *writer;
    int body_count, shell_count, vertex_count, edge_count, face_count;
    int surface_count;    /* of slots that keep their surface */
    LIST(CurveEnds) ends; /* of the slots that keep their curve */
} Emitter;

/* With `measure`, it also sums the sizes of the shells, which saves a pass over the block. */
bool emit_part(Emitter *emitter, Assembly *assembly, Bodies *bodies, bool measure, Error *error);
void emitter_free(Emitter *emitter);

#endif
