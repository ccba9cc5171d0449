/* A shape's solids as records of a stream; see t2s(5). They make up a stream of the stage "shape", and may
 * also stand among graded tiles. */
#ifndef SHAPE_RECORDS_H
#define SHAPE_RECORDS_H

#include "shape/zones.h"
#include "stream/stream.h"

/* Writes the records alone, after the caller's stream_begin. */
bool shape_write(StreamWriter *writer, const ZoneComplexes *solids, Error *error);
/* Whether a record is part of a shape. */
bool shape_takes(const Record *record);
/* Adds such a record. Call shape_check after the last one, before any other use of the solids. */
bool shape_add_record(ZoneComplexes *solids, const Record *record, Error *error);
/* Checks what zones.h promises, as far as that shows in single faces and edges. */
bool shape_check(const ZoneComplexes *solids, Error *error);
/* Refuses zones that meet in an edge only, if that would pinch one of the model's parts. */
bool shape_check_manifold(const ZoneComplex *solid, const Model *model, Error *error);
/* Reads the rest of a stream, and checks its shape. The caller frees the solids, also after a failure. */
bool shape_read(StreamReader *reader, ZoneComplexes *solids, Error *error);
/* The same for a shape stream in a file or a pipe; NULL or "-" is standard input. */
bool shape_load(const char *path, ZoneComplexes *solids, Error *error);
/* Tight to about a millionth of its size. */
Box shape_box(const ZoneComplexes *solids);

#endif
