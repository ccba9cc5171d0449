/* A B-rep as binary STL. */
#ifndef MESH_STL_H
#define MESH_STL_H

#include "base/output.h"
#include "stream/stream.h"

/* `chord` is the largest distance between the triangles and the faces, in millimetres, or 0 for the default.
 * Nothing is written until all triangles are made. */
bool stl_write(StreamReader *reader, double chord, Output *output, Error *error);

#endif
