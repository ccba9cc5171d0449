/* Healing misreads some sound faces at the poles of their surfaces. It gets them right when the file
 * describes the same surface in another way. */
#ifndef TOOLS_SHAPE_RESTATE_HPP
#define TOOLS_SHAPE_RESTATE_HPP

#include <StepShape_FaceSurface.hxx>

#include "solid.hpp"

/* Whether a face of revolution was left without the seam that would take its boundary to its tip. */
bool lacks_tip(const TopoDS_Face &face);
/* Whether the face lies on a spline without a border, such as a ball, on which both sides of a loop are
 * faces. */
bool is_closed_spline(const TopoDS_Face &face);
/* Gives a sphere a slanting axis, another for each attempt. Any other surface of revolution becomes a
 * rational spline that ends where it meets the axis. */
void restate(const Handle(StepShape_FaceSurface) & face, int attempt);

#endif
