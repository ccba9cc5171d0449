/* Points, curves and surfaces as entities of ISO 10303-42. Control points are written by the caller, who
 * knows which of them are shared. */
#ifndef STEP_GEOMETRY_H
#define STEP_GEOMETRY_H

#include "spline/geometry.h"
#include "step/part21.h"

/* The coordinates go between these two. */
static inline char *begin_point(Part21 *file) {
    return PUT(part21_begin(file), "CARTESIAN_POINT('',(");
}

static inline Ref end_point(Part21 *file, char *at) {
    return part21_end(file, PUT(at, ")"));
}

static inline Ref write_point(Part21 *file, Vec3 point, int decimals) {
    return end_point(file, put_fixed_triple(begin_point(file), point.at, decimals));
}

Ref write_frame(Part21 *file, const Frame *frame, Vec3 shift, int decimals);
/* From a point that is written already. */
Ref write_line(Part21 *file, Ref start, Vec3 to_end);
Ref write_circle(Part21 *file, const EdgeCurve *arc, Vec3 shift, int decimals);
/* With the knots stretched to [0, range]. */
Ref write_spline_curve(Part21 *file, const Basis *basis, double range, const Ref *points);
/* The points are laid out like the surface's. */
Ref write_spline_surface(Part21 *file, const Surface *surface, const Ref *points);
/* A plane, cylinder or sphere. */
Ref write_elementary_surface(Part21 *file, const FaceSurface *surface, Vec3 shift, int decimals);

#endif
