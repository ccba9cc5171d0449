/* Divides faces along lines of constant u or v, until no piece has a seam or a crease, or turns through more
 * than half a circle. */
#ifndef TOOLS_SHAPE_DIVIDE_HPP
#define TOOLS_SHAPE_DIVIDE_HPP

#include "surfaces.hpp"

/* The pieces of an elementary surface may reach across its seam, whose coedges then cancel in pairs. */
std::vector<Region> divide(Wireframe &wireframe, const Carrier &carrier, const Region &region);

#endif
