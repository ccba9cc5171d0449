/* The built-in shapes as zone complexes. */
#ifndef SHAPE_PRIMITIVES_H
#define SHAPE_PRIMITIVES_H

#include "shape/skin.h"

/* The block's box, cylinder, tube or sphere, with a layer under each side that has a skin. `turn`, in
 * radians, moves the edges that only divide a round surface. Fails if the skin leaves no room for the
 * lattice. Free the solid also after a failure. */
bool primitive_make(const Block *block, const Skin *skin, double turn, ZoneComplex *solid, Error *error);

#endif
