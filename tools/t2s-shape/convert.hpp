/* From Open CASCADE's faces to a ZoneComplex. */
#ifndef TOOLS_SHAPE_CONVERT_HPP
#define TOOLS_SHAPE_CONVERT_HPP

#include "solid.hpp"

/* `out` starts empty. The caller frees it, also after a refusal. */
void convert(const Solid &solid, ZoneComplex &out);

#endif
