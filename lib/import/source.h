/* A user's shape file, recognised by its content and unpacked. */
#ifndef IMPORT_SOURCE_H
#define IMPORT_SOURCE_H

#include "import/mesh.h"
#include "shape/recognise.h"
#include "stream/stream.h"

/* Empty when zeroed. */
typedef struct {
    char *name;           /* for messages */
    int format;           /* SHAPE_STEP, SHAPE_STREAM, or a kind of STL */
    Input *input;         /* at the start of the unpacked bytes, until they are read */
    char *step_path;      /* of plain STEP, which this process and its children can open */
    size_t step_bytes;    /* its size */
    Input *scratch;       /* keeps the nameless file of that path open */
    StreamReader *stream; /* at its end, for the header */
    StlMesh mesh;
    ZoneComplexes solids; /* of a mesh or a stream */
} ShapeSource;

/* NULL or "-" is standard input. Fails unless it holds a shape. */
bool source_open(const char *path, ShapeSource *source, Error *error);
/* Makes the solids, or for STEP the path. The unit, in millimetres, is that of STL. */
bool source_read(ShapeSource *source, const char *path, double unit, Error *error);
void source_free(ShapeSource *source);

static inline bool source_is_mesh(const ShapeSource *source) {
    return source->format == SHAPE_STL_TEXT || source->format == SHAPE_STL_BINARY;
}

#endif
