/* Divides a solid into zones by its skin and the core. */
#ifndef TOOLS_SHAPE_ZONING_HPP
#define TOOLS_SHAPE_ZONING_HPP

#include "solid.hpp"

/* `fills` has the fill of the layer under each face, and `core` is empty if there is none. `out` starts
 * empty, and the caller frees it. */
void convert_with_zones(const Solid &solid, const std::vector<int> &fills, double thickness,
                        const std::vector<Solid> &core, ZoneComplex &out);

#endif
