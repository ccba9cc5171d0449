#include "rebuild.hpp"

#include <map>
#include <numeric>

#include <BRep_Builder.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_Circle.hxx>
#include <Geom_ConicalSurface.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Geom_Line.hxx>
#include <Geom_Plane.hxx>
#include <Geom_SphericalSurface.hxx>
#include <Geom_ToroidalSurface.hxx>
#include <Precision.hxx>
#include <ShapeFix_Edge.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Vertex.hxx>
#include <TopoDS_Wire.hxx>

#include "base/sets.h"

namespace {

gp_Ax2 axes_of(const Frame &frame) {
    return {to_point(frame.origin), to_point(frame.z).XYZ(), to_point(frame.x).XYZ()};
}

Handle(Geom_Surface) surface_of(const FaceSurface &surface) {
    if (surface.type == SURFACE_SPLINE)
        throw Refusal{"has a spline face, and so must be given as STEP"};
    gp_Ax3 axes(axes_of(surface.frame));
    switch (surface.type) {
    case SURFACE_PLANE:
        return new Geom_Plane(axes);
    case SURFACE_CYLINDER:
        return new Geom_CylindricalSurface(axes, surface.radius);
    case SURFACE_SPHERE:
        return new Geom_SphericalSurface(axes, surface.radius);
    case SURFACE_CONE:
        return new Geom_ConicalSurface(axes, surface.angle, surface.radius);
    default:
        return new Geom_ToroidalSurface(axes, surface.radius, surface.minor);
    }
}

/* The curve starts at parameter 0. */
Handle(Geom_Curve) curve_of(const EdgeCurve &curve, double &end) {
    if (curve.type == CURVE_ARC) {
        end = curve.sweep;
        return new Geom_Circle(axes_of(curve.frame), curve.radius);
    }
    const Basis &basis = curve.spline.basis;
    TColgp_Array1OfPnt poles(1, basis.count);
    for (int k = 0; k < basis.count; k++)
        poles(k + 1) = to_point(vec_load(curve.spline.points + 3 * k));
    end = basis.count == 2 ? poles(1).Distance(poles(2)) : 1;
    if (basis.count == 2)
        return new Geom_Line(poles(1), gp_Vec(poles(1), poles(2)));
    std::map<double, int> counts;
    for (size_t k = 0; k < basis_knot_count(&basis); k++)
        counts[basis.knots[k]]++;
    TColStd_Array1OfReal knots(1, (int)counts.size());
    TColStd_Array1OfInteger multiplicities(1, (int)counts.size());
    int k = 1;
    for (auto [knot, count] : counts)
        knots(k) = knot, multiplicities(k) = count, k++;
    return new Geom_BSplineCurve(poles, knots, multiplicities, basis.degree);
}

std::vector<TopoDS_Edge> edges_of(const ZoneComplex &solid, double tolerance) {
    BRep_Builder builder;
    std::vector<TopoDS_Vertex> vertices(solid.vertices.count);
    for (size_t v = 0; v < vertices.size(); v++)
        builder.MakeVertex(vertices[v], to_point(solid.vertices.at[v]), tolerance);
    std::vector<TopoDS_Edge> edges(solid.edges.count);
    for (size_t e = 0; e < edges.size(); e++) {
        double end = 0;
        builder.MakeEdge(edges[e], curve_of(solid.edges.at[e].curve, end), tolerance);
        builder.Range(edges[e], 0, end);
        for (int k = 0; k < 2; k++)
            builder.Add(edges[e],
                        vertices[solid.edges.at[e].ends[k]].Oriented(k ? TopAbs_REVERSED : TopAbs_FORWARD));
    }
    return edges;
}

TopoDS_Face face_of(const ZoneFace &source, const Handle(Geom_Surface) & surface,
                    const std::vector<TopoDS_Edge> &edges, double tolerance) {
    BRep_Builder builder;
    TopoDS_Face face;
    builder.MakeFace(face, surface, Precision::Confusion());
    const ZoneCoedge *coedge = source.coedges.at;
    for (size_t loop = 0; loop < source.loop_sizes.count; loop++) {
        TopoDS_Wire wire;
        builder.MakeWire(wire);
        for (int k = 0; k < source.loop_sizes.at[loop]; k++, coedge++) {
            if (source.surface.type != SURFACE_PLANE)
                ShapeFix_Edge().FixAddPCurve(edges[coedge->edge], face, false, tolerance);
            builder.Add(wire,
                        edges[coedge->edge].Oriented(coedge->forward ? TopAbs_FORWARD : TopAbs_REVERSED));
        }
        wire.Closed(true);
        builder.Add(face, source.same_sense ? wire : wire.Reversed());
    }
    return source.same_sense ? face : TopoDS::Face(face.Reversed());
}

/* Faces that share edges make a shell. */
TopoDS_Solid solid_of(const ZoneComplex &source, const std::vector<SolidFace> &faces) {
    std::vector<int> sets(faces.size()), users(source.edges.count, -1);
    std::iota(sets.begin(), sets.end(), 0);
    for (int f = 0; f < (int)faces.size(); f++)
        for (size_t k = 0; k < source.faces.at[f].coedges.count; k++)
            if (int other = std::exchange(users[source.faces.at[f].coedges.at[k].edge], f); other >= 0)
                set_join(sets.data(), f, other);
    BRep_Builder builder;
    std::map<int, TopoDS_Shell> shells;
    for (int f = 0; f < (int)faces.size(); f++) {
        TopoDS_Shell &shell = shells[set_find(sets.data(), f)];
        if (shell.IsNull())
            builder.MakeShell(shell);
        builder.Add(shell, faces[f].face);
    }
    TopoDS_Solid solid;
    builder.MakeSolid(solid);
    for (auto &[first, shell] : shells) {
        shell.Closed(true);
        builder.Add(solid, shell);
    }
    return solid;
}

} // namespace

Solid rebuild(const ZoneComplex &solid) {
    if (solid.faces.count > MAX_STEP_FACES)
        throw Refusal{"has " + std::to_string(solid.faces.count) + " faces; with a core the limit is " +
                      std::to_string(MAX_STEP_FACES)};
    double tolerance = fmax(Precision::Confusion(), 2 * solid.gap);
    std::vector<TopoDS_Edge> edges = edges_of(solid, tolerance);
    std::vector<Handle(Geom_Surface)> surfaces;
    Solid result;
    for (size_t f = 0; f < solid.faces.count; f++) {
        const ZoneFace &face = solid.faces.at[f];
        surfaces.push_back((size_t)face.group < f ? surfaces[face.group] : surface_of(face.surface));
        result.faces.push_back(
            {face_of(face, surfaces.back(), edges, tolerance),
             {face.label.number, face.label.colour, face.label.name ? face.label.name : ""}});
    }
    result.whole = solid_of(solid, result.faces);
    return result;
}
