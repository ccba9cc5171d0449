/* Turns Open CASCADE's curves into those of a ZoneComplex. The caller frees the results. */
#ifndef TOOLS_SHAPE_CURVES_HPP
#define TOOLS_SHAPE_CURVES_HPP

#include "surfaces.hpp"

/* The stretch of a curve between two rising parameters, moved to end at these points. */
EdgeCurve edge_curve(const Handle(Geom_Curve) & curve, double from, double to, const Vec3 ends[2],
                     double tolerance);
/* The pcurve on a patch of `curve`, which edge_curve made of the coedge's stretch of its edge. */
Curve patch_pcurve(const Wireframe &wireframe, const Coedge &coedge, const EdgeCurve &curve,
                   const SplinePatch &patch);
/* Adds to a curve the linear function that takes its ends to these points. */
void curve_move_ends(Curve &curve, const double *start, const double *end);
/* The greatest distance of a curve from a surface; at equal parameters on a spline, which needs the pcurve.
 */
double curve_gap(const EdgeCurve &curve, const FaceSurface &surface, const Curve &pcurve);

#endif
