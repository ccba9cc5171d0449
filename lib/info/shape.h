/* The solids, zones and numbered faces of a shape stream; see t2s-info(1). */
#ifndef INFO_SHAPE_H
#define INFO_SHAPE_H

#include "base/output.h"
#include "shape/zones.h"
#include "stream/stream.h"

/* Of solids that have passed shape_check. */
bool info_write_shape(const Header *header, const ZoneComplexes *solids, bool json, Output *output,
                      Error *error);

#endif
