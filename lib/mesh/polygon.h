/* Triangles between the loops of a polygon with holes. The nodes of a loop follow one another in the list,
 * and no node is an inner one yet. */
#ifndef MESH_POLYGON_H
#define MESH_POLYGON_H

#include "mesh/triangulation.h"

/* Moves nodes in the plane, by a tiny share of it, until no two segments touch. Returns whether it did. */
bool polygon_untangle(Triangulation *mesh);
/* For one loop that encloses next to nothing: lays its nodes out anew, as a convex lens whose tips are the
 * two ends of the sliver in space. */
void polygon_open_sliver(Triangulation *mesh);
/* No two segments may touch. Returns false, with no triangles, unless the loops bound one region on their
 * left. */
bool polygon_fill(Triangulation *mesh, int loop_count);

#endif
