#include "measures.hpp"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Curve2d.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepAlgoAPI_Common.hxx>
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepTools.hxx>
#include <BRepTopAdaptor_FClass2d.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <TopExp.hxx>
#include <TopoDS.hxx>
#include <algorithm>
#include <array>
#include <fstream>
#include <map>
#include <numeric>

namespace {

const double CREASE_ANGLE = 0.3; // radians; walls that meet at more have no seam
const int EDGE_STEPS = 12;

std::vector<TopoDS_Shape> partsOf(const TopoDS_Shape &shape, TopAbs_ShapeEnum type) {
    TopTools_IndexedMapOfShape found;
    TopExp::MapShapes(shape, type, found);
    return {found.cbegin(), found.cend()};
}

int countOf(const TopoDS_Shape &shape, TopAbs_ShapeEnum type) {
    return static_cast<int>(partsOf(shape, type).size());
}

// Unlike std::max, keeps a NaN.
void raise(double &most, double value) {
    if (value > most || std::isnan(value))
        most = value;
}

// Placed copies of a solid or a face are integrated once.
std::vector<double> integrals(const TopoDS_Shape &shape, TopAbs_ShapeEnum type) {
    std::map<const void *, double> known;
    std::vector<double> all;
    for (const TopoDS_Shape &part : partsOf(shape, type)) {
        auto [entry, isNew] = known.emplace(part.TShape().get(), 0);
        GProp_GProps properties;
        if (isNew && type == TopAbs_SOLID)
            BRepGProp::VolumeProperties(part, properties, INTEGRAL_ERROR);
        else if (isNew)
            BRepGProp::SurfaceProperties(part, properties, INTEGRAL_ERROR);
        all.push_back(entry->second += properties.Mass());
    }
    return all;
}

double sum(const std::vector<double> &values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

double along(const Adaptor3d_Curve &curve, int step) {
    return curve.FirstParameter() + (curve.LastParameter() - curve.FirstParameter()) * step / EDGE_STEPS;
}

Bnd_Box boxOfEdges(const TopoDS_Shape &shape) {
    Bnd_Box box;
    for (const TopoDS_Shape &edge : partsOf(shape, TopAbs_EDGE)) {
        if (BRep_Tool::Degenerated(TopoDS::Edge(edge)))
            continue;
        BRepAdaptor_Curve curve(TopoDS::Edge(edge));
        for (int step = 0; step <= EDGE_STEPS; step++)
            box.Add(curve.Value(along(curve, step)));
    }
    return box;
}

// The outward normal, and its derivatives along the three axes as projected on the tangent plane.
struct Bending {
    gp_Vec normal;
    std::array<gp_Vec, 3> change;
};

Bending bendingAt(const BRepAdaptor_Surface &surface, const gp_Pnt2d &uv) {
    gp_Pnt point;
    gp_Vec u, v, uu, vv, mixed;
    surface.D2(uv.X(), uv.Y(), point, u, v, uu, vv, mixed);
    double scale = (surface.Face().Orientation() == TopAbs_REVERSED ? -1 : 1) / (u ^ v).Magnitude();
    Bending bending{(u ^ v) * scale, {}};
    double e = u * u, f = u * v, g = v * v;
    for (int axis = 0; axis < 3; axis++) {
        double du = (g * u.Coord(axis + 1) - f * v.Coord(axis + 1)) / (e * g - f * f);
        double dv = (e * v.Coord(axis + 1) - f * u.Coord(axis + 1)) / (e * g - f * f);
        gp_Vec turn = (((uu * du + mixed * dv) ^ v) + (u ^ (mixed * du + vv * dv))) * scale;
        bending.change[axis] = turn - bending.normal * (turn * bending.normal);
    }
    return bending;
}

double bendingGap(const Bending &a, const Bending &b) {
    double squared = 0;
    for (int axis = 0; axis < 3; axis++)
        squared += (a.change[axis] - b.change[axis]).SquareMagnitude();
    return std::sqrt(squared);
}

struct Seams {
    int count = 0;
    double angle = 0, jump = 0, curvature = 0;

    void add(const TopoDS_Edge &edge, const TopoDS_Face &faceA, const TopoDS_Face &faceB) {
        BRepAdaptor_Surface a(faceA, false), b(faceB, false);
        if (a.GetType() != GeomAbs_BSplineSurface || b.GetType() != GeomAbs_BSplineSurface)
            return;
        BRepAdaptor_Curve curve(edge);
        BRepAdaptor_Curve2d onA(edge, faceA), onB(edge, faceB);
        auto bothAt = [&](int step) {
            double t = along(curve, step);
            return std::pair(bendingAt(a, onA.Value(t)), bendingAt(b, onB.Value(t)));
        };
        auto middle = bothAt(EDGE_STEPS / 2);
        if (middle.first.normal.Angle(middle.second.normal) > CREASE_ANGLE)
            return;
        count++;
        for (int step = 0; step <= EDGE_STEPS; step++) {
            auto [p, q] = bothAt(step);
            raise(angle, (p.normal - q.normal).Magnitude());
            raise(jump, bendingGap(p, q));
            raise(curvature, bendingGap(p, {}));
        }
    }
};

} // namespace

void reportCounts(const TopoDS_Shape &shape, Report &report) {
    int closedShells = 0, poles = 0, degree = 0;
    for (const TopoDS_Shape &solid : partsOf(shape, TopAbs_SOLID))
        closedShells += countOf(solid, TopAbs_SHELL);
    std::map<GeomAbs_SurfaceType, int> faces;
    for (const TopoDS_Shape &face : partsOf(shape, TopAbs_FACE)) {
        BRepAdaptor_Surface surface(TopoDS::Face(face), false);
        faces[surface.GetType()]++;
        if (surface.GetType() == GeomAbs_BSplineSurface) {
            poles = std::max(poles, surface.NbUPoles() * surface.NbVPoles());
            degree = std::max({degree, surface.UDegree(), surface.VDegree()});
        }
    }
    report.add("solids", countOf(shape, TopAbs_SOLID));
    report.add("voids", closedShells - countOf(shape, TopAbs_SOLID));
    report.add("open_shells", countOf(shape, TopAbs_SHELL) - closedShells);
    report.add("vertices", countOf(shape, TopAbs_VERTEX));
    report.add("edges", countOf(shape, TopAbs_EDGE));
    report.add("loops", countOf(shape, TopAbs_WIRE));
    report.add("faces", countOf(shape, TopAbs_FACE));
    report.add("plane_faces", faces[GeomAbs_Plane]);
    report.add("cylinder_faces", faces[GeomAbs_Cylinder]);
    report.add("sphere_faces", faces[GeomAbs_Sphere]);
    report.add("spline_faces", faces[GeomAbs_BSplineSurface]);
    report.add("max_poles", poles);
    report.add("max_degree", degree);
}

void reportSize(const TopoDS_Shape &shape, Report &report) {
    std::vector<double> volumes = integrals(shape, TopAbs_SOLID), box(6);
    boxOfEdges(shape).Get(box[0], box[1], box[2], box[3], box[4], box[5]);
    report.add("volume", sum(volumes));
    report.add("volumes", volumes);
    report.add("area", sum(integrals(shape, TopAbs_FACE)));
    report.add("box", box);
}

void reportEdges(const TopoDS_Shape &shape, Report &report) {
    TopTools_IndexedDataMapOfShapeListOfShape facesOf;
    TopExp::MapShapesAndAncestors(shape, TopAbs_EDGE, TopAbs_FACE, facesOf);
    int open = 0, nonmanifold = 0;
    double tolerance = 0;
    Seams seams;
    for (int k = 1; k <= facesOf.Extent(); k++) {
        const TopoDS_Edge &edge = TopoDS::Edge(facesOf.FindKey(k));
        const TopTools_ListOfShape &faces = facesOf(k);
        if (BRep_Tool::Degenerated(edge)) // the importer adds one at a pole
            continue;
        raise(tolerance, BRep_Tool::Tolerance(edge));
        open += faces.Extent() < 2;
        nonmanifold += faces.Extent() > 2;
        if (faces.Extent() == 2)
            seams.add(edge, TopoDS::Face(faces.First()), TopoDS::Face(faces.Last()));
    }
    report.add("open_edges", open);
    report.add("nonmanifold_edges", nonmanifold);
    report.add("edge_tolerance", tolerance);
    report.add("seams", seams.count);
    report.add("seam_angle", seams.angle);
    report.add("seam_curvature", seams.jump == 0 ? 0 : seams.jump / seams.curvature);
}

// A ball off the centre, so that it meets nothing squarely, splits each solid in two.
bool reportBoolean(const TopoDS_Shape &shape, Report &report) {
    Bnd_Box box = boxOfEdges(shape);
    gp_XYZ low = box.CornerMin().XYZ(), size = box.CornerMax().XYZ() - low;
    gp_Ax2 axes(low + size.Multiplied(gp_XYZ(0.683, 0.719, 0.757)), gp_Dir(0.3, -0.5, 0.8));
    TopoDS_Shape ball = BRepPrimAPI_MakeSphere(axes, 0.229 * size.Modulus());
    bool valid = true;
    double whole = 0, inside = 0, outside = 0;
    for (const TopoDS_Shape &solid : partsOf(shape, TopAbs_SOLID)) {
        BRepAlgoAPI_Common common(solid, ball);
        BRepAlgoAPI_Cut cut(solid, ball, *common.DSFiller());
        valid = valid && common.IsDone() && cut.IsDone() && BRepCheck_Analyzer(common.Shape()).IsValid() &&
                BRepCheck_Analyzer(cut.Shape()).IsValid();
        if (!valid)
            break;
        whole += sum(integrals(solid, TopAbs_SOLID));
        inside += sum(integrals(common.Shape(), TopAbs_SOLID));
        outside += sum(integrals(cut.Shape(), TopAbs_SOLID));
    }
    valid = valid && inside > 0 && outside > 0;
    report.add("boolean_valid", valid);
    report.add("boolean_loss", std::abs((inside + outside) / whole - 1));
    return valid;
}

// Each face takes the next points of one sequence of low discrepancy, so copies are probed at other places.
bool writeWallPoints(const TopoDS_Shape &shape, const char *path) {
    const int POINTS = 20000, MOST_PER_FACE = 64;
    const double PLASTIC = 1.324717957244746;
    std::vector<TopoDS_Shape> faces = partsOf(shape, TopAbs_FACE);
    int perFace = std::min(1 + POINTS / static_cast<int>(faces.size()), MOST_PER_FACE), number = 0;
    std::ofstream file(path);
    file.precision(15);
    for (const TopoDS_Shape &part : faces) {
        const TopoDS_Face &face = TopoDS::Face(part);
        BRepAdaptor_Surface surface(face);
        if (surface.GetType() != GeomAbs_BSplineSurface || surface.UDegree() == 1 || surface.VDegree() == 1)
            continue;
        BRepTopAdaptor_FClass2d classifier(face, 1e-9);
        for (int k = 0; k < perFace; k++, number++) {
            double s = std::fmod(0.5 + number / PLASTIC, 1),
                   t = std::fmod(0.5 + number / PLASTIC / PLASTIC, 1);
            gp_Pnt2d uv(surface.FirstUParameter() * (1 - s) + surface.LastUParameter() * s,
                        surface.FirstVParameter() * (1 - t) + surface.LastVParameter() * t);
            gp_Pnt p = surface.Value(uv.X(), uv.Y());
            if (classifier.Perform(uv) == TopAbs_IN)
                file << p.X() << ' ' << p.Y() << ' ' << p.Z() << '\n';
        }
    }
    return static_cast<bool>(file.flush());
}
