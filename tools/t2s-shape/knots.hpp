/* Where Open CASCADE's curves and surfaces are less than analytic. */
#ifndef TOOLS_SHAPE_KNOTS_HPP
#define TOOLS_SHAPE_KNOTS_HPP

#include <Geom_Curve.hxx>
#include <Geom_Surface.hxx>
#include <TColStd_Array1OfReal.hxx>

#include "solid.hpp"

/* In radians: tangents or normals that differ by more make a corner or a crease. */
constexpr double CREASE_ANGLE = 2e-3;

struct Knot {
    double at;
    int continuity; /* how many derivatives are sure to be continuous */
};

/* The knots strictly between two parameters, in rising order. Direction 0 is u, and 1 is v. */
std::vector<Knot> curve_knots(const Handle(Geom_Curve) & curve, double low, double high);
std::vector<Knot> surface_knots(const Handle(Geom_Surface) & surface, int direction, double low, double high);
/* The basis on [0, 1] for a clamped sequence of knots. */
Basis unit_basis(int degree, const TColStd_Array1OfReal &knots);

#endif
