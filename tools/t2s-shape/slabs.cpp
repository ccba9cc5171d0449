/* Builds a layer from simple solids. Where the faces are elementary, so are theirs, which Open CASCADE
 * intersects reliably. */
#include <map>

#include <BRepAdaptor_Curve.hxx>
#include <BRepAlgoAPI_Common.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepOffset_MakeOffset.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <GC_MakeArcOfCircle.hxx>
#include <Message_ProgressScope.hxx>
#include <Precision.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>

#include "knots.hpp"
#include "layer.hpp"
#include "probe.hpp"

namespace {

/* In radians: directions that differ by less are the same. */
constexpr double SAME_ANGLE = 1e-6;

/* A flat face, drawn from point to point. */
class Profile {
  public:
    explicit Profile(const gp_Pnt &from) : start(from), last(from) {}

    Profile &line(const gp_Pnt &to) {
        if (last.Distance(to) > Precision::Confusion())
            wire.Add(BRepBuilderAPI_MakeEdge(std::exchange(last, to), to));
        return *this;
    }
    Profile &arc(const gp_Pnt &through, const gp_Pnt &to) {
        wire.Add(BRepBuilderAPI_MakeEdge(GC_MakeArcOfCircle(std::exchange(last, to), through, to).Value()));
        return *this;
    }
    TopoDS_Shape close() { return BRepBuilderAPI_MakeFace(line(start).wire.Wire(), true).Face(); }

  private:
    gp_Pnt start, last;
    BRepBuilderAPI_MakeWire wire;
};

/* Between two unit vectors. */
TopoDS_Shape sector(const gp_Pnt &centre, const gp_Vec &a, const gp_Vec &b, double radius) {
    return Profile(centre)
        .line(centre.Translated(a * radius))
        .arc(centre.Translated((a + b).Normalized() * radius), centre.Translated(b * radius))
        .close();
}

class Slabs {
  public:
    Filler filler;

    explicit Slabs(const Layer &of) : filler{{}, true, of.fill}, layer(of), depth(of.thickness) {}
    void under_face(const TopoDS_Face &face, bool boxed, const Message_ProgressRange &progress);
    void round_edge(const Joint &joint);
    void round_corners(const std::vector<Joint> &joints);

  private:
    const Layer &layer;
    double depth;

    void add(const TopoDS_Shape &shape);
    void revolve(const TopoDS_Shape &profile, const gp_Ax2 &axes, double angle);
    void under_revolved(const TopoDS_Face &face, const BRepAdaptor_Surface &surface);
    void round_corner(const gp_Pnt &corner, const std::vector<gp_Vec> &tangents);
};

void Slabs::add(const TopoDS_Shape &shape) {
    for (TopExp_Explorer solids(shape, TopAbs_SOLID); solids.More(); solids.Next())
        filler.solids.push_back(signed_volume(solids.Current()) < 0 ? solids.Current().Reversed()
                                                                    : solids.Current());
}

/* Turns about the main axis what the profile has on the positive side of x. */
void Slabs::revolve(const TopoDS_Shape &profile, const gp_Ax2 &axes, double angle) {
    Box box = shape_bounds(profile);
    gp_Pnt middle = to_point(vec_scale(vec_add(box.low, box.high), 0.5));
    double reach = vec_distance(box.low, box.high) + middle.Distance(axes.Location());
    TopoDS_Shape kept = profile;
    if (gp_Lin(axes.Axis()).Distance(middle) < vec_distance(box.low, box.high)) {
        gp_Pln plane(gp_Ax3(axes.Location(), axes.YDirection().Reversed(), axes.XDirection()));
        kept = BRepAlgoAPI_Common(profile, BRepBuilderAPI_MakeFace(plane, 0, reach, -reach, reach).Face())
                   .Shape();
    }
    for (TopExp_Explorer faces(kept, TopAbs_FACE); faces.More(); faces.Next())
        add(BRepPrimAPI_MakeRevol(faces.Current(), axes.Axis(), angle > 2 * PI - SAME_ANGLE ? 2 * PI : angle,
                                  true));
}

gp_Ax3 position_of(const BRepAdaptor_Surface &surface) {
    switch (surface.GetType()) {
    case GeomAbs_Cylinder:
        return surface.Cylinder().Position();
    case GeomAbs_Cone:
        return surface.Cone().Position();
    case GeomAbs_Sphere:
        return surface.Sphere().Position();
    default:
        return surface.Torus().Position();
    }
}

/* The profile is the meridian at the face's first u, thickened as far as its centre of curvature. */
void Slabs::under_revolved(const TopoDS_Face &face, const BRepAdaptor_Surface &surface) {
    double u = surface.FirstUParameter(), angle = surface.LastUParameter() - u;
    double from = surface.FirstVParameter(), span = surface.LastVParameter() - from;
    FaceProbe probe(face);
    gp_Ax3 position = position_of(surface);
    gp_Vec out = gp_Vec(position.XDirection()) * cos(u) + gp_Vec(position.YDirection()) * sin(u);
    auto point = [&](double share) { return surface.Value(u, from + share * span); };
    gp_Vec side = gp_Vec(position.Location(), point(0.5)).Dot(out) > 0 ? out : -out;
    gp_Ax2 axes(position.Location(), position.XDirection().Crossed(position.YDirection()), side);
    gp_Vec inward = -probe.at({u, from + span / 2}).normal;
    if (surface.GetType() == GeomAbs_Cylinder || surface.GetType() == GeomAbs_Cone) {
        gp_Pnt a = point(0), b = point(1);
        revolve(
            Profile(a).line(b).line(b.Translated(inward * depth)).line(a.Translated(inward * depth)).close(),
            axes, angle);
        /* The tip of a drilled hole. */
        for (auto [tip, other] : {std::pair(a, b), std::pair(b, a)})
            if (gp_Lin(axes.Axis()).Distance(tip) < shape_tolerance(face) && inward.Dot(side) > 0) {
                gp_Vec along(axes.Direction());
                revolve(sector(tip, inward, along.Dot(gp_Vec(other, tip)) > 0 ? along : -along, depth), axes,
                        angle);
            }
        return;
    }
    bool is_torus = surface.GetType() == GeomAbs_Torus;
    gp_Pnt centre = position.Location().Translated(out * (is_torus ? surface.Torus().MajorRadius() : 0));
    double radius = centre.Distance(point(0.5));
    double scale = fmax(0, 1 + (inward.Dot(gp_Vec(centre, point(0.5))) > 0 ? depth : -depth) / radius);
    auto below = [&](double share) { return centre.Translated(gp_Vec(centre, point(share)) * scale); };
    for (int k = 0, pieces = span > 1.5 * PI ? 2 : 1; k < pieces; k++) {
        double a = (double)k / pieces, b = (k + 1.0) / pieces, middle = (a + b) / 2;
        Profile profile(point(a));
        profile.arc(point(middle), point(b)).line(below(b));
        if (scale * radius > Precision::Approximation())
            profile.arc(below(middle), below(a));
        revolve(profile.close(), axes, angle);
    }
}

/* Whether the face is all of its box in (u, v). */
bool fills_box(const TopoDS_Face &face, const BRepAdaptor_Surface &surface) {
    constexpr int STEPS = 4;
    constexpr double NEAR = 1e-4; /* of the box */
    double u = surface.FirstUParameter(), v = surface.FirstVParameter();
    for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
        double from = 0, to = 0;
        auto pcurve = BRep_Tool::CurveOnSurface(TopoDS::Edge(edges.Current()), face, from, to);
        for (int k = 0; k <= STEPS; k++) {
            gp_Pnt2d uv = pcurve->Value(from + (to - from) * k / STEPS);
            if (fmax(fabs((uv.X() - u) / (surface.LastUParameter() - u) - 0.5),
                     fabs((uv.Y() - v) / (surface.LastVParameter() - v) - 0.5)) < 0.5 - NEAR)
                return false;
        }
    }
    return true;
}

void Slabs::under_face(const TopoDS_Face &face, bool boxed, const Message_ProgressRange &progress) {
    BRepAdaptor_Surface surface(face);
    if (gp_Vec normal; is_flat(face, normal)) {
        add(BRepPrimAPI_MakePrism(face, normal * -depth, true));
    } else if (surface.GetType() <= GeomAbs_Torus && (boxed || fills_box(face, surface))) {
        under_revolved(face, surface);
    } else {
        BRepOffset_MakeOffset maker;
        maker.Initialize(BRepBuilderAPI_Copy(face), -depth, Precision::Confusion(), BRepOffset_Skin, false,
                         false, GeomAbs_Intersection, true);
        maker.MakeOffsetShape(progress);
        if (!maker.IsDone() || maker.Shape().IsNull() || !TopExp_Explorer(maker.Shape(), TopAbs_SOLID).More())
            throw Refusal{"the face at " + place_text(face) + " cannot be thickened"};
        add(maker.Shape());
    }
}

void Slabs::round_edge(const Joint &joint) {
    BRepAdaptor_Curve curve(joint.edge);
    double span = curve.LastParameter() - curve.FirstParameter();
    bool is_sharp = joint.normals[0].CrossMagnitude(joint.normals[1]) > CREASE_ANGLE;
    if (!is_sharp || (curve.GetType() != GeomAbs_Line && curve.GetType() != GeomAbs_Circle))
        throw Refusal{"the layer cannot be taken round the concave edge at " + place_text(joint.start)};
    TopoDS_Shape profile = sector(joint.start, -joint.normals[0], -joint.normals[1], depth);
    if (curve.GetType() == GeomAbs_Line) {
        add(BRepPrimAPI_MakePrism(profile, gp_Vec(joint.start, curve.Value(curve.LastParameter())), true));
    } else {
        gp_Circ circle = curve.Circle();
        revolve(profile,
                {circle.Location(), circle.Axis().Direction(), gp_Vec(circle.Location(), joint.start)}, span);
    }
}

/* The part of a ball that lies behind the ends of all edges. */
void Slabs::round_corner(const gp_Pnt &corner, const std::vector<gp_Vec> &tangents) {
    gp_Vec mean;
    for (const gp_Vec &tangent : tangents)
        mean += tangent;
    /* The seam and the poles are on the side that is cut away. */
    gp_Ax2 axes(corner, mean.Crossed(tangents[0]), mean);
    TopoDS_Shape ball = BRepPrimAPI_MakeSphere(axes, depth);
    for (const gp_Vec &tangent : tangents) {
        gp_Ax2 side(corner, -tangent);
        side.Translate((gp_Vec(side.XDirection()) + gp_Vec(side.YDirection())) * (-2 * depth));
        ball = BRepAlgoAPI_Common(ball, BRepPrimAPI_MakeBox(side, 4 * depth, 4 * depth, 2 * depth).Shape())
                   .Shape();
    }
    add(ball);
}

/* The corners of pockets, where three or more concave edges meet. */
void Slabs::round_corners(const std::vector<Joint> &joints) {
    TopTools_IndexedMapOfShape vertices;
    std::map<int, std::vector<gp_Vec>> tangents;
    std::map<int, bool> wanted;
    for (const Joint &joint : joints)
        for (int end = 0; end < 2 && joint.concave; end++) {
            BRepAdaptor_Curve curve(joint.edge);
            int v = vertices.Add(end ? TopExp::LastVertex(joint.edge) : TopExp::FirstVertex(joint.edge));
            gp_Vec tangent = curve.DN(end ? curve.LastParameter() : curve.FirstParameter(), 1).Normalized();
            tangents[v].push_back(end ? -tangent : tangent);
            wanted[v] = wanted[v] || layer.goes_round(joint);
        }
    for (const auto &[v, own] : tangents)
        if (wanted[v] && own.size() >= 3)
            round_corner(BRep_Tool::Pnt(TopoDS::Vertex(vertices(v))), own);
}

} // namespace

Filler layer_by_slabs(const Layer &layer, bool boxed, const Message_ProgressRange &progress) {
    Slabs slabs(layer);
    Message_ProgressScope scope(progress, nullptr, (double)layer.solid.faces.size());
    for (size_t f = 0; f < layer.solid.faces.size(); f++)
        if (layer.covers(f))
            slabs.under_face(layer.solid.faces[f].face, boxed, scope.Next());
    std::vector<Joint> joints = layer.joints();
    for (const Joint &joint : joints)
        if (layer.goes_round(joint))
            slabs.round_edge(joint);
    slabs.round_corners(joints);
    return slabs.filler;
}
