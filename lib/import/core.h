/* A mesh as the core of a shape, where it keeps clear of the shape's boundary, so that nothing is cut. */
#ifndef IMPORT_CORE_H
#define IMPORT_CORE_H

#include "import/mesh.h"

/* These return whether the core lies strictly inside the shape. If so, they set hosts[k] to the solid that
 * holds the core's solid k. */
bool core_find_in_mesh(const StlMesh *core, const StlMesh *shape, int *hosts);
bool core_find_in_block(const StlMesh *core, const Block *block, int *hosts);
/* Makes the shape's solids, of one zone each, solid, and moves the cores into them as zones for the lattice.
 */
void core_insert(ZoneComplexes *cores, const int *hosts, ZoneComplexes *solids);

#endif
