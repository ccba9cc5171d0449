/* How far a triangle lies from the surface that it stands for. */
#ifndef MESH_SAG_H
#define MESH_SAG_H

#include "mesh/division.h"

/* Whether the triangle should be split to keep within the chord tolerance. */
bool triangle_sags(const Triangulation *mesh, int index, const Face *face, double chord);

#endif
