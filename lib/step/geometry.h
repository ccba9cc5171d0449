/* Points, curves and surfaces as entities of ISO 10303-42. Control points are written by the caller, who
 * knows which of them are shared. */
#ifndef STEP_GEOMETRY_H
#define STEP_GEOMETRY_H

#include "spline/geometry.h"
#include "step/part21.h"

static inline Ref write_point(Part21 *file, Vec3 point, int decimals) {
    char *at = PUT(part21_begin(file), "CARTESIAN_POINT('',(");
    at = put_fixed_triple(at, point.at, decimals);
    return part21_end(file, PUT(at, ")"));
}

Ref write_frame(Part21 *file, const Frame *frame, Vec3 shift, int decimals);
/* From a point that is written already. */
Ref write_line(Part21 *file, Ref start, Vec3 to_end);
Ref write_circle(Part21 *file, const Path *arc, Vec3 shift, int decimals);
Ref write_spline_curve(Part21 *file, const Basis *basis, const Ref *points);
/* The points are laid out like the surface's. */
Ref write_spline_surface(Part21 *file, const Surface *surface, const Ref *points);
/* A plane, cylinder or sphere. */
Ref write_elementary_surface(Part21 *file, const Support *support, Vec3 shift, int decimals);

#endif
