#include "layer.hpp"

#include <algorithm>
#include <map>

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Curve2d.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepClass3d_SolidClassifier.hxx>
#include <BRepOffset_MakeOffset.hxx>
#include <BRep_Tool.hxx>
#include <Precision.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopTools_MapOfShape.hxx>
#include <TopoDS.hxx>

#include "knots.hpp"
#include "probe.hpp"

namespace {

/* Of the thickness: by how much a layer may miss it. */
constexpr double THICKNESS_SLACK = 2e-3;
/* In thicknesses: the longest mitre, which belongs to a groove of 39 degrees. */
constexpr double LONGEST_MITRE = 3;
enum { GRID = 4, EDGE_STEPS = 4 };

/* `edge` is oriented as the first face has it. */
Joint make_joint(const Solid &solid, const TopoDS_Edge &edge, int first, int second) {
    Joint joint{edge, {first, second}, {}, {}, false};
    BRepAdaptor_Curve curve(edge);
    for (int k = EDGE_STEPS; k >= 0; k--) {
        double t = curve.FirstParameter() + (curve.LastParameter() - curve.FirstParameter()) * k / EDGE_STEPS;
        gp_Vec tangent;
        curve.D1(t, joint.start, tangent);
        for (int side = 0; side < 2; side++) {
            const TopoDS_Face &face = solid.faces[joint.faces[side]].face;
            joint.normals[side] = FaceProbe(face).at(BRepAdaptor_Curve2d(edge, face).Value(t)).normal;
        }
        double bend = joint.normals[0].Crossed(joint.normals[1]).Dot(tangent) / tangent.Magnitude();
        joint.concave = joint.concave || (edge.Orientation() == TopAbs_FORWARD ? -bend : bend) > CREASE_ANGLE;
    }
    return joint;
}

/* The offset changes its input, so it gets a copy. */
Filler offset(const Layer &layer, GeomAbs_JoinType join, bool hollows,
              const Message_ProgressRange &progress) {
    BRepBuilderAPI_Copy copy(layer.solid.whole);
    BRepOffset_MakeOffset maker;
    bool has_rest = false;
    maker.Initialize(copy.Shape(), -layer.thickness,
                     fmax(Precision::Confusion(), shape_tolerance(layer.solid.whole)), BRepOffset_Skin,
                     !hollows, false, join);
    TopTools_MapOfShape rest;
    for (size_t f = 0; f < layer.solid.faces.size(); f++)
        if (!layer.covers(f))
            has_rest = rest.Add(copy.ModifiedShape(layer.solid.faces[f].face));
    for (TopExp_Explorer faces(copy.Shape(), TopAbs_FACE); faces.More(); faces.Next())
        if (rest.Contains(faces.Current()) && hollows)
            maker.AddFace(TopoDS::Face(faces.Current()));
        else if (rest.Contains(faces.Current()))
            maker.SetOffsetOnFace(TopoDS::Face(faces.Current()), 0);
    Filler filler{{}, hollows && has_rest, layer.fill};
    if (filler.fills_inside)
        maker.MakeThickSolid(progress);
    else
        maker.MakeOffsetShape(progress);
    if (maker.IsDone() && !maker.Shape().IsNull())
        for (TopExp_Explorer solids(maker.Shape(), TopAbs_SOLID); solids.More(); solids.Next())
            filler.solids.push_back(solids.Current());
    if (filler.solids.empty() || !BRepCheck_Analyzer(maker.Shape()).IsValid())
        throw Refusal{"Open CASCADE finds no valid offset"};
    for (const TopoDS_Shape &solid : filler.solids)
        if (!(signed_volume(solid) > 0))
            throw Refusal{"the offset is inside out"};
    return filler;
}

/* Points inside a face and on its edges. */
std::vector<gp_Pnt> points_of(FaceProbe &probe) {
    std::vector<gp_Pnt> points;
    for (const FacePoint &sample : probe.samples(GRID))
        points.push_back(sample.point);
    for (TopExp_Explorer edges(probe.face, TopAbs_EDGE); edges.More(); edges.Next()) {
        BRepAdaptor_Curve2d pcurve(TopoDS::Edge(edges.Current()), probe.face);
        for (double share : {0.02, 0.5, 0.98})
            points.push_back(
                probe.at(pcurve.Value((1 - share) * pcurve.FirstParameter() + share * pcurve.LastParameter()))
                    .point);
    }
    return points;
}

/* Whether the layer may end at a point that is `depth` from a joint with a face that it does not cover. Where
 * it must go round, it ends under that face and not under its own, which shows only away from the edge. */
bool may_end(const Layer &layer, const Joint &joint, const gp_Pnt &p, double depth, double slack) {
    if (!(edge_distance(joint.edge, p) < depth + slack))
        return false;
    if (!layer.goes_round(joint) || depth < layer.thickness / 2)
        return true;
    FaceProbe own(layer.solid.faces[joint.faces[layer.covers(joint.faces[1])]].face);
    return p.Distance(own.project(p).point) < depth - slack;
}

/* The inner faces keep the thickness from the covered ones. They may be farther by a mitre, and nearer
 * only where the layer may end. */
void verify_inner_faces(const Layer &layer, Probe &covered, Probe &inner, double slack) {
    std::vector<Joint> ends;
    for (const Joint &joint : layer.joints())
        if (layer.covers(joint.faces[0]) != layer.covers(joint.faces[1]))
            ends.push_back(joint);
    for (FaceProbe &face : inner.faces)
        for (const gp_Pnt &p : points_of(face)) {
            Nearest nearest = covered.nearest(p);
            double excess = nearest.distance - layer.thickness;
            if (fabs(excess) <= slack || (excess > 0 && nearest.distance < LONGEST_MITRE * layer.thickness))
                continue;
            if (excess < 0 && std::any_of(ends.begin(), ends.end(), [&](const Joint &end) {
                    return may_end(layer, end, p, nearest.distance, slack);
                }))
                continue;
            throw Refusal{std::string("the offset is too ") + (excess < 0 ? "thin" : "thick") + " at " +
                          place_text(p)};
        }
}

/* Wherever the solid has room under a covered face, the layer ends. */
void verify_depth(const Layer &layer, Probe &covered, Probe &inner, double slack) {
    std::unique_ptr<BRepClass3d_SolidClassifier> classifier;
    for (FaceProbe &face : covered.faces)
        for (const FacePoint &sample : face.samples(GRID)) {
            gp_Pnt p = sample.below(layer.thickness);
            if (inner.nearest(p, 2 * slack).distance <= slack)
                continue;
            p = sample.below(layer.thickness + 4 * slack);
            if (covered.nearest(p, layer.thickness + 4 * slack).distance < layer.thickness + 3 * slack)
                continue;
            if (!classifier)
                classifier = std::make_unique<BRepClass3d_SolidClassifier>(layer.solid.whole);
            classifier->Perform(p, slack);
            if (classifier->State() == TopAbs_IN)
                throw Refusal{"the offset is too thick at " + place_text(p)};
        }
}

} // namespace

std::vector<Joint> Layer::joints() const {
    std::vector<Joint> found;
    TopTools_IndexedMapOfShape edges;
    std::vector<int> users;
    for (int f = 0; f < (int)solid.faces.size(); f++)
        for (TopExp_Explorer walk(solid.faces[f].face, TopAbs_EDGE); walk.More(); walk.Next()) {
            size_t e = edges.Add(walk.Current()) - 1;
            if (e == users.size())
                users.push_back(f);
            else if (users[e] != f && !BRep_Tool::Degenerated(TopoDS::Edge(walk.Current())))
                found.push_back(make_joint(solid, TopoDS::Edge(walk.Current()), f, users[e]));
        }
    return found;
}

Filler layer_by_hollowing(const Layer &layer, bool rounded, const Message_ProgressRange &progress) {
    return offset(layer, rounded ? GeomAbs_Arc : GeomAbs_Intersection, true, progress);
}

Filler layer_by_shrinking(const Layer &layer, const Message_ProgressRange &progress) {
    for (const SolidFace &face : layer.solid.faces)
        if (gp_Vec normal; !is_flat(face.face, normal))
            throw Refusal{"Open CASCADE finds no valid offset"};
    return offset(layer, GeomAbs_Intersection, false, progress);
}

/* With the layer behind every covered face, any way from there to the lattice crosses an inner face. */
void verify_layer(const Layer &layer, const Solid &zoned) {
    std::map<int, bool> is_covered;
    std::vector<SolidFace> covered_faces, inner_faces;
    for (size_t f = 0; f < layer.solid.faces.size(); f++)
        if (layer.covers(f)) {
            is_covered[layer.solid.faces[f].label.number] = true;
            covered_faces.push_back(layer.solid.faces[f]);
        }
    for (const SolidFace &face : zoned.faces)
        if (face.zones[IN_FRONT])
            inner_faces.push_back(face);
        else if (is_covered[face.label.number] && zoned.fills[face.zones[BEHIND]] != layer.fill)
            throw Refusal{"the offset leaves face " + std::to_string(face.label.number) + " bare at " +
                          place_text(face.face)};
    Probe covered(covered_faces), inner(inner_faces);
    double slack = THICKNESS_SLACK * layer.thickness + 2 * shape_tolerance(layer.solid.whole);
    verify_inner_faces(layer, covered, inner, slack);
    verify_depth(layer, covered, inner, slack);
}
