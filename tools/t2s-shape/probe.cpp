#include "probe.hpp"

#include <algorithm>

#include <BRepAdaptor_Curve.hxx>
#include <BRepBndLib.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GeomLib_IsPlanarSurface.hxx>
#include <Precision.hxx>
#include <ShapeAnalysis_Curve.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Vertex.hxx>

Box shape_bounds(const TopoDS_Shape &shape) {
    Bnd_Box box;
    BRepBndLib::Add(shape, box, false);
    return box.IsVoid() ? box_empty() : Box{to_vec(box.CornerMin()), to_vec(box.CornerMax())};
}

FacePoint FaceProbe::at(const gp_Pnt2d &uv) const {
    FacePoint found{{}, {}, uv};
    gp_Vec u, v;
    surface.D1(uv.X(), uv.Y(), found.point, u, v);
    if (double length = u.CrossMagnitude(v); length > 1e-9 * (u.SquareMagnitude() + v.SquareMagnitude()))
        found.normal = u.Crossed(v) / (face.Orientation() == TopAbs_REVERSED ? -length : length);
    return found;
}

FacePoint FaceProbe::project(const gp_Pnt &p) {
    if (!projector) {
        projector = new ShapeAnalysis_Surface(BRep_Tool::Surface(face));
        double u[2], v[2];
        BRepTools::UVBounds(face, u[0], u[1], v[0], v[1]);
        if (surface.GetType() > GeomAbs_Torus)
            projector->SetDomain(u[0], u[1], v[0], v[1]);
    }
    return at(projector->ValueOfUV(p, Precision::Confusion()));
}

bool FaceProbe::holds(const FacePoint &foot) {
    if (!classifier)
        classifier = std::make_unique<BRepTopAdaptor_FClass2d>(face, Precision::PConfusion());
    return classifier->Perform(foot.uv) == TopAbs_IN;
}

std::vector<FacePoint> FaceProbe::samples(int count) {
    constexpr int FINEST = 30;
    constexpr double ASKEW[2] = {0.47, 0.56}; /* of a step: off the face's lines of symmetry */
    double u[2], v[2];
    BRepTools::UVBounds(face, u[0], u[1], v[0], v[1]);
    std::vector<FacePoint> found;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++) {
            FacePoint sample = at({u[0] + (u[1] - u[0]) * (i + ASKEW[0]) / count,
                                   v[0] + (v[1] - v[0]) * (j + ASKEW[1]) / count});
            if (sample.normal.SquareMagnitude() > 0 && holds(sample))
                found.push_back(sample);
        }
    return found.empty() && 2 * count <= FINEST ? samples(2 * count) : found;
}

double edge_distance(const TopoDS_Edge &edge, const gp_Pnt &p) {
    if (BRep_Tool::Degenerated(edge))
        return p.Distance(BRep_Tool::Pnt(TopExp::FirstVertex(edge)));
    BRepAdaptor_Curve curve(edge);
    double first = curve.FirstParameter(), last = curve.LastParameter(), t = 0, least = INFINITY;
    gp_Pnt foot;
    ShapeAnalysis_Curve().Project(curve, p, Precision::Confusion(), foot, t, false);
    if (curve.IsPeriodic())
        t -= curve.Period() * floor((t - first) / curve.Period());
    for (double candidate : {clamp(t, first, last), first, last})
        least = fmin(least, p.Distance(curve.Value(candidate)));
    return least;
}

double FaceProbe::border_distance(const gp_Pnt &p) const {
    double least = INFINITY;
    for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next())
        least = fmin(least, edge_distance(TopoDS::Edge(edges.Current()), p));
    return least;
}

bool is_flat(const TopoDS_Face &face, gp_Vec &normal) {
    if (!GeomLib_IsPlanarSurface(BRep_Tool::Surface(face), Precision::Confusion()).IsPlanar())
        return false;
    double u[2], v[2];
    BRepTools::UVBounds(face, u[0], u[1], v[0], v[1]);
    normal = FaceProbe(face).at({(u[0] + u[1]) / 2, (v[0] + v[1]) / 2}).normal;
    return true;
}

Probe::Probe(const std::vector<SolidFace> &of) {
    faces.reserve(of.size());
    for (const SolidFace &face : of) {
        faces.emplace_back(face.face);
        boxes.push_back(shape_bounds(face.face));
        box_add(&box, boxes.back().low);
        box_add(&box, boxes.back().high);
    }
}

Nearest Probe::nearest(const gp_Pnt &p, double reach) {
    std::vector<std::pair<double, size_t>> order;
    for (size_t f = 0; f < faces.size(); f++)
        if (double bound = vec_distance(to_vec(p), box_nearest(&boxes[f], to_vec(p))); bound < reach)
            order.emplace_back(bound, f);
    std::sort(order.begin(), order.end());
    Nearest best{reach};
    for (auto [bound, f] : order) {
        if (bound >= best.distance)
            break;
        FacePoint foot = faces[f].project(p);
        Nearest own{p.Distance(foot.point), false, foot.height(p) < 0};
        if (own.distance >= best.distance)
            continue;
        if (!faces[f].holds(foot))
            own = {faces[f].border_distance(p), true};
        if (own.distance < best.distance)
            best = own;
    }
    return best;
}
