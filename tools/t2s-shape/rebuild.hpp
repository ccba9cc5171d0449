/* From a ZoneComplex to Open CASCADE's faces. */
#ifndef TOOLS_SHAPE_REBUILD_HPP
#define TOOLS_SHAPE_REBUILD_HPP

#include "solid.hpp"

/* The solid has one zone, and no face on a spline. */
Solid rebuild(const ZoneComplex &solid);

#endif
