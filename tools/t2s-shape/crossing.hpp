/* Finds faces that cross, and solids that overlap. Both are sought by sampling, so very small ones can pass.
 */
#ifndef TOOLS_SHAPE_CROSSING_HPP
#define TOOLS_SHAPE_CROSSING_HPP

#include "solid.hpp"

/* Refuses a solid that has two faces that pass through each other. */
void refuse_crossing(const Solid &solid);
/* Reports the first two solids that share some volume. */
void report_overlap(const std::vector<Solid> &solids, const char *name);

#endif
