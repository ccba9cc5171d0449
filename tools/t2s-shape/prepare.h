/* Chooses who makes a shape's zones: our own code where nothing must be offset or cut, and else the kernel.
 */
#ifndef TOOLS_SHAPE_PREPARE_H
#define TOOLS_SHAPE_PREPARE_H

#include "import/source.h"
#include "stream/skin.h"

typedef struct {
    bool built_in;
    Block block;      /* of a built-in shape */
    const char *path; /* of any other; NULL for standard input */
    const char *core; /* or NULL */
    double unit;      /* of STL in millimetres, or 0 if none was given */
    Skin skin;
} ShapeRequest;

/* The result is the source's solids, checked. The caller frees it, also after a failure. */
bool prepare_shape(const ShapeRequest *request, ShapeSource *shape, Error *error);

#endif
