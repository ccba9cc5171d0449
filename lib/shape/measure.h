/* Areas and volumes of a zone complex. */
#ifndef SHAPE_MEASURE_H
#define SHAPE_MEASURE_H

#include "shape/zones.h"

/* Sets the volume of each zone, which for the outside is minus that of the solid, and the area of each face.
 */
void zone_complex_measure(const ZoneComplex *solid, double *volumes, double *areas);

#endif
