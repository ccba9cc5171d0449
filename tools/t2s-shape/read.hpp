/* Reads the solids of a STEP file. */
#ifndef TOOLS_SHAPE_READ_HPP
#define TOOLS_SHAPE_READ_HPP

#include "solid.hpp"

/* In millimetres, in place, healed and closed. Faces are numbered solid by solid, in the order of the file.
 * Repairs are reported under the name. */
std::vector<Solid> read_step(const char *path, const char *name);

#endif
