/* Areas and volumes of a zone complex. */
#ifndef BREP_ZONES_H
#define BREP_ZONES_H

#include "shape/zones.h"

/* The face's term in the volume of the zone behind it. */
double zone_face_volume(const ZoneComplex *solid, const ZoneFace *face);
/* Sets the volume of each zone, which for the outside is minus that of the solid, and the area of each face.
 */
void zone_complex_measure(const ZoneComplex *solid, double *volumes, double *areas);
/* For solids that have passed shape_check: loops run the right way round their faces, and faces round their
 * zones, as far as the gaps let one tell. */
bool shape_check_senses(const ZoneComplexes *solids, Error *error);

#endif
