#include "restate.hpp"

#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <Geom2d_Curve.hxx>
#include <GeomConvert.hxx>
#include <GeomToStep_MakeSurface.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_CartesianPoint.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_SphericalSurface.hxx>
#include <Precision.hxx>
#include <ShapeAnalysis_Surface.hxx>
#include <StepGeom_CartesianPoint.hxx>
#include <StepGeom_Surface.hxx>
#include <StepShape_EdgeLoop.hxx>
#include <StepShape_FaceBound.hxx>
#include <StepShape_OrientedEdge.hxx>
#include <StepShape_VertexPoint.hxx>
#include <StepToGeom.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

namespace {

/* Its length is the distance from the axis, and it flips where the meridian crosses that. */
gp_Vec chord(const Handle(Geom_Surface) & surface, double v) {
    return {surface->Value(0, v), surface->Value(PI, v)};
}

/* The v of the face's vertex that is farthest from the axis, or NaN. */
double widest_parameter(const Handle(StepShape_FaceSurface) & face, const Handle(Geom_Surface) & surface) {
    double best = NAN, widest = Precision::Confusion();
    for (int b = 1; b <= face->NbBounds(); b++) {
        auto loop = Handle(StepShape_EdgeLoop)::DownCast(face->BoundsValue(b)->Bound());
        for (int e = 1; loop && e <= loop->NbEdgeList(); e++) {
            auto vertex = Handle(StepShape_VertexPoint)::DownCast(loop->EdgeListValue(e)->EdgeStart());
            auto point =
                Handle(StepGeom_CartesianPoint)::DownCast(vertex ? vertex->VertexGeometry() : nullptr);
            if (!point)
                continue;
            gp_Pnt p = StepToGeom::MakeCartesianPoint(point)->Pnt();
            double v = ShapeAnalysis_Surface(surface).ValueOfUV(p, Precision::Confusion()).Y();
            if (double width = chord(surface, v).Magnitude(); width > widest)
                widest = width, best = v;
        }
    }
    return best;
}

/* The first v on the way from `start` to `end` at which the meridian meets the axis, or else `end`. */
double next_tip(const Handle(Geom_Surface) & surface, double start, double end) {
    constexpr int STEPS = 200, HALVINGS = 50;
    gp_Vec side = chord(surface, start);
    double near = start, far = start;
    for (int k = 1; k <= STEPS && chord(surface, far).Dot(side) > 0; k++)
        near = std::exchange(far, start + (end - start) * k / STEPS);
    for (int k = 0; k < HALVINGS; k++)
        (chord(surface, (near + far) / 2).Dot(side) > 0 ? near : far) = (near + far) / 2;
    return near;
}

} // namespace

bool lacks_tip(const TopoDS_Face &face) {
    GeomAbs_SurfaceType type = BRepAdaptor_Surface(face, false).GetType();
    if (type != GeomAbs_Torus && type != GeomAbs_SurfaceOfRevolution)
        return false;
    double winding = 0;
    for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
        double from = 0, to = 0;
        if (auto pcurve = BRep_Tool::CurveOnSurface(TopoDS::Edge(edges.Current()), face, from, to))
            winding += (pcurve->Value(to).X() - pcurve->Value(from).X()) *
                       (edges.Current().Orientation() == TopAbs_REVERSED ? -1 : 1);
    }
    return fabs(winding) > 1.9 * PI;
}

bool is_closed_spline(const TopoDS_Face &face) {
    if (BRepAdaptor_Surface(face, false).GetType() != GeomAbs_BSplineSurface)
        return false;
    ShapeAnalysis_Surface surface(BRep_Tool::Surface(face));
    double tolerance = 100 * BRep_Tool::Tolerance(face);
    int closures = surface.IsUClosed(tolerance) + surface.IsVClosed(tolerance);
    return closures == 2 || (closures == 1 && surface.NbSingularities(tolerance) >= 2);
}

/* Both conversions apply the unit of the latest transfer, so it cancels. */
void restate(const Handle(StepShape_FaceSurface) & face, int attempt) {
    Handle(Geom_Surface) surface = StepToGeom::MakeSurface(face->FaceGeometry());
    if (auto sphere = Handle(Geom_SphericalSurface)::DownCast(surface)) {
        sphere->SetPosition({sphere->Location(), {cos(2.0 * attempt), sin(2.0 * attempt), 0.8}});
    } else {
        double u[2], v[2], start = widest_parameter(face, surface);
        surface->Bounds(u[0], u[1], v[0], v[1]);
        if (surface->IsVPeriodic())
            v[0] = start - surface->VPeriod(), v[1] = start + surface->VPeriod();
        if (std::isnan(start) || Precision::IsInfinite(v[1] - v[0]))
            return;
        surface = GeomConvert::SurfaceToBSplineSurface(new Geom_RectangularTrimmedSurface(
            surface, 0, 2 * PI, next_tip(surface, start, v[0]), next_tip(surface, start, v[1])));
    }
    face->SetFaceGeometry(GeomToStep_MakeSurface(surface).Value());
}
