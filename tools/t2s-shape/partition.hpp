/* Divides a solid into zones with other solids, by Open CASCADE's general fuse. */
#ifndef TOOLS_SHAPE_PARTITION_HPP
#define TOOLS_SHAPE_PARTITION_HPP

#include <Message_ProgressRange.hxx>

#include "solid.hpp"

/* Gives a fill to what lies in any of some solids, or to what lies in none. */
struct Filler {
    std::vector<TopoDS_Shape> solids;
    bool fills_inside;
    int fill;
};

/* Where fillers cross, a zone has the union of their fills. Faces that are within `fuzz` mm of each other
 * become one. Refuses a result that does not add up to the solid. */
Solid partition(const Solid &solid, const std::vector<Filler> &fillers, double fuzz,
                const Message_ProgressRange &progress);

#endif
