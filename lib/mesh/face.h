/* The triangles of one face. */
#ifndef MESH_FACE_H
#define MESH_FACE_H

#include "mesh/division.h"

/* Starts zeroed, and can be used for one face after another. The first nodes follow the loops: each coedge
 * adds one for each of its segments, beginning with the vertex at which the loop enters it. Triangles run
 * anticlockwise as seen from outside, and all points are given before the face's shift.
 *
 * With `keep_apart`, no inner edge of a curved face joins two nodes of its border. Two faces then never have
 * an edge of the mesh in common but along their common border. */
bool mesh_face(Triangulation *mesh, Divisions *divisions, const Face *face, bool keep_apart, Error *error);

#endif
