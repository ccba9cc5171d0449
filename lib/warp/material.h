/* Where the material of a B-rep is, near some places. A user's shape may have any form and does not come with
 * the stream, so only its faces can tell a point of the part from one in a hollow. */
#ifndef WARP_MATERIAL_H
#define WARP_MATERIAL_H

#include "base/box_tree.h"
#include "stream/stream.h"

typedef struct {
    Box box;
    Vec3 corners[3]; /* anticlockwise as seen from outside */
    int body;
} MaterialTriangle;

/* Empty when zeroed. */
typedef struct {
    LIST(MaterialTriangle) triangles;
    BoxTree tree;
    double chord; /* how far the triangles stray from the faces */
    double reach; /* see material_height */
} Material;

/* Reads a kept stream again, for points in the boxes. Free the material also after a failure. */
bool material_read(Material *material, StreamReader *reader, const Box *boxes, size_t count, Error *error);
/* The distance from the material, negative inside, to within the chord. Infinite, even inside, if no face is
 * within reach. */
double material_height(const Material *material, Vec3 p);
void material_free(Material *material);

#endif
