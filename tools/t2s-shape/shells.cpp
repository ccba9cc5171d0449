#include "shells.hpp"

#include <algorithm>

#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepClass3d_SolidClassifier.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Geom_Curve.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_DataMapOfShapeInteger.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Shell.hxx>

namespace {

/* Of the size of the faces: the widest gap that sewing closes, unless the file's own tolerance is wider. */
constexpr double SEWING_SHARE = 1e-5;

/* An edge that the faces do not use as often one way as the other, or a null shape. */
TopoDS_Shape open_edge(const TopoDS_Shape &shape) {
    TopTools_DataMapOfShapeInteger balances;
    for (TopExp_Explorer edges(shape, TopAbs_EDGE); edges.More(); edges.Next()) {
        const TopoDS_Shape &edge = edges.Current();
        if (!balances.IsBound(edge))
            balances.Bind(edge, 0);
        balances(edge) += (edge.Orientation() == TopAbs_FORWARD) - (edge.Orientation() == TopAbs_REVERSED);
    }
    for (TopExp_Explorer edges(shape, TopAbs_EDGE); edges.More(); edges.Next())
        if (balances(edges.Current()) && !BRep_Tool::Degenerated(TopoDS::Edge(edges.Current())))
            return edges.Current();
    return {};
}

TopoDS_Solid solid_of(const TopoDS_Shape &shell) {
    TopoDS_Solid solid;
    BRep_Builder().MakeSolid(solid);
    BRep_Builder().Add(solid, shell);
    return solid;
}

/* Whether no vertex of a shell lies outside a solid, and some lie inside. */
bool holds(const TopoDS_Solid &solid, const TopoDS_Shape &shell) {
    BRepClass3d_SolidClassifier classifier(solid);
    bool inside = false;
    for (TopExp_Explorer vertices(shell, TopAbs_VERTEX); vertices.More(); vertices.Next()) {
        classifier.Perform(BRep_Tool::Pnt(TopoDS::Vertex(vertices.Current())), shape_tolerance(shell));
        if (classifier.State() == TopAbs_OUT)
            return false;
        inside = inside || classifier.State() == TopAbs_IN;
    }
    return inside;
}

std::string open_text(const TopoDS_Shape &shape) {
    TopoDS_Shape edge = open_edge(shape);
    double from = 0, to = 0;
    auto curve = edge.IsNull() ? nullptr : BRep_Tool::Curve(TopoDS::Edge(edge), from, to);
    return curve ? place_text(curve->Value((from + to) / 2)) : place_text(shape);
}

} // namespace

TopoDS_Shape Closure::sew(const std::vector<TopoDS_Shape> &faces) {
    TopoDS_Compound all;
    BRep_Builder().MakeCompound(all);
    for (const TopoDS_Shape &face : faces)
        BRep_Builder().Add(all, face);
    BRepBuilderAPI_Sewing sewing(fmax(SEWING_SHARE * shape_size(all), shape_tolerance(all)));
    sewing.Add(all);
    sewing.Perform();
    for (const TopoDS_Shape &face : faces)
        if (sewing.IsModifiedSubShape(face))
            for (TopExp_Explorer made(sewing.ModifiedSubShape(face), TopAbs_FACE); made.More(); made.Next())
                sources.Bind(made.Current(), face);
    return sewing.SewedShape();
}

/* A shell inside a solid that was made of a larger shell is its cavity. */
void Closure::nest(const std::vector<TopoDS_Shape> &shells) {
    std::vector<std::pair<double, TopoDS_Shape>> sized;
    for (const TopoDS_Shape &shell : shells) {
        double volume = signed_volume(shell);
        if (!(fabs(volume) > shape_tolerance(shell) * pow(shape_size(shell), 2)))
            throw Refusal{"is flat: the surface at " + place_text(shell) + " encloses no volume"};
        sized.emplace_back(fabs(volume), volume < 0 ? shell.Reversed() : shell);
    }
    std::stable_sort(sized.begin(), sized.end(),
                     [](const auto &a, const auto &b) { return a.first > b.first; });
    auto first = (std::ptrdiff_t)solids.size();
    for (const auto &entry : sized) {
        auto outer = std::find_if(solids.begin() + first, solids.end(),
                                  [&](const TopoDS_Solid &solid) { return holds(solid, entry.second); });
        if (outer == solids.end())
            solids.push_back(solid_of(entry.second));
        else
            BRep_Builder().Add(*outer, entry.second.Reversed());
    }
}

Closure::Closure(const TopoDS_Shape &shape, const char *name,
                 const std::function<bool(const TopoDS_Shape &)> &needed) {
    std::vector<TopoDS_Shape> loose, closed, open;
    for (TopExp_Explorer walk(shape, TopAbs_SOLID); walk.More(); walk.Next()) {
        const TopoDS_Shape &solid = walk.Current();
        if (open_edge(solid).IsNull())
            solids.push_back(TopoDS::Solid(signed_volume(solid) < 0 ? solid.Reversed() : solid));
        else
            for (TopExp_Explorer faces(solid, TopAbs_FACE); faces.More(); faces.Next())
                loose.push_back(faces.Current());
    }
    for (TopExp_Explorer faces(shape, TopAbs_FACE, TopAbs_SOLID); faces.More(); faces.Next())
        loose.push_back(faces.Current());
    if (loose.empty())
        return;
    TopoDS_Shape sewn = sew(loose);
    for (TopExp_Explorer shells(sewn, TopAbs_SHELL); shells.More(); shells.Next())
        (open_edge(shells.Current()).IsNull() ? closed : open).push_back(shells.Current());
    for (TopExp_Explorer faces(sewn, TopAbs_FACE, TopAbs_SHELL); faces.More(); faces.Next()) {
        TopoDS_Shell shell;
        BRep_Builder().MakeShell(shell);
        BRep_Builder().Add(shell, faces.Current());
        (open_edge(shell).IsNull() ? closed : open).push_back(shell);
    }
    for (const TopoDS_Shape &shell : open)
        for (TopExp_Explorer faces(shell, TopAbs_FACE); faces.More(); faces.Next())
            if (needed(source(faces.Current())) || (solids.empty() && closed.empty()))
                throw Refusal{"is open, and so no solid: the edge at " + open_text(shell) +
                              " has a face on one side only"};
    if (!open.empty())
        report("%s: %zu open surface%s left out; the first has a free edge at %s", name, open.size(),
               open.size() == 1 ? " is" : "s are", open_text(open[0]).c_str());
    size_t before = solids.size();
    nest(closed);
    if (size_t made = solids.size() - before)
        report("%s: surfaces were sewn into %zu solid%s", name, made, made == 1 ? "" : "s");
}
