#include "knots.hpp"

#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_OffsetCurve.hxx>
#include <Geom_OffsetSurface.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_SurfaceOfLinearExtrusion.hxx>
#include <Geom_SurfaceOfRevolution.hxx>
#include <Geom_TrimmedCurve.hxx>

namespace {

/* Of the range: a knot that is nearer to an end is that end. */
constexpr double SAME_PARAMETER = 1e-7;

std::vector<Knot> between(const TColStd_Array1OfReal &knots, const TColStd_Array1OfInteger &multiplicities,
                          int degree, bool periodic, double low, double high) {
    std::vector<Knot> found;
    double period = knots.Last() - knots.First(), margin = SAME_PARAMETER * (high - low);
    int first = periodic ? (int)floor((low - knots.First()) / period) : 0;
    int last = periodic ? (int)floor((high - knots.First()) / period) : 0;
    for (int turn = first; turn <= last; turn++)
        for (int k = knots.Lower() + !periodic; k < knots.Upper(); k++)
            if (double at = knots(k) + turn * period; at > low + margin && at < high - margin)
                found.push_back({at, degree - multiplicities(k)});
    return found;
}

/* An offset is as smooth as the normal of its basis. */
std::vector<Knot> of_offset(std::vector<Knot> knots) {
    for (Knot &knot : knots)
        knot.continuity = std::max(0, knot.continuity - 1);
    return knots;
}

} // namespace

std::vector<Knot> curve_knots(const Handle(Geom_Curve) & curve, double low, double high) {
    if (auto trimmed = Handle(Geom_TrimmedCurve)::DownCast(curve))
        return curve_knots(trimmed->BasisCurve(), low, high);
    if (auto offset = Handle(Geom_OffsetCurve)::DownCast(curve))
        return of_offset(curve_knots(offset->BasisCurve(), low, high));
    if (auto spline = Handle(Geom_BSplineCurve)::DownCast(curve))
        return between(spline->Knots(), spline->Multiplicities(), spline->Degree(), spline->IsPeriodic(), low,
                       high);
    return {};
}

std::vector<Knot> surface_knots(const Handle(Geom_Surface) & surface, int direction, double low,
                                double high) {
    if (auto trimmed = Handle(Geom_RectangularTrimmedSurface)::DownCast(surface))
        return surface_knots(trimmed->BasisSurface(), direction, low, high);
    if (auto offset = Handle(Geom_OffsetSurface)::DownCast(surface))
        return of_offset(surface_knots(offset->BasisSurface(), direction, low, high));
    if (auto extruded = Handle(Geom_SurfaceOfLinearExtrusion)::DownCast(surface); extruded && direction == 0)
        return curve_knots(extruded->BasisCurve(), low, high);
    if (auto revolved = Handle(Geom_SurfaceOfRevolution)::DownCast(surface); revolved && direction == 1)
        return curve_knots(revolved->BasisCurve(), low, high);
    auto spline = Handle(Geom_BSplineSurface)::DownCast(surface);
    if (!spline)
        return {};
    if (direction == 0)
        return between(spline->UKnots(), spline->UMultiplicities(), spline->UDegree(), spline->IsUPeriodic(),
                       low, high);
    return between(spline->VKnots(), spline->VMultiplicities(), spline->VDegree(), spline->IsVPeriodic(), low,
                   high);
}

Basis unit_basis(int degree, const TColStd_Array1OfReal &knots) {
    Basis basis{degree, knots.Length() - degree - 1, NEW(double, knots.Length())};
    for (int k = 0; k < knots.Length(); k++)
        basis.knots[k] = (knots(knots.Lower() + k) - knots.First()) / (knots.Last() - knots.First());
    return basis;
}
