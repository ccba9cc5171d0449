#include "wireframe.hpp"

#include <algorithm>
#include <numeric>

#include <BRep_Tool.hxx>
#include <Geom2dAdaptor_Curve.hxx>
#include <GeomAdaptor_Curve.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Vertex.hxx>

#include "base/sets.h"
#include "knots.hpp"

namespace {

/* In tolerances: the length of the shortest edge. */
constexpr double SHORTEST_EDGE = 4;
/* In radians: just under half a circle, so that an arc stays within that when its ends are moved. */
constexpr double WIDEST_ARC = 0.99 * PI;
/* Of a step: keeps new vertices off an edge's planes of symmetry. */
constexpr double ASKEW = 0.0617;
enum { CHORDS = 24, MOST_CHORDS = 2000 };

double chord_length(const Handle(Geom_Curve) & curve, double from, double to) {
    constexpr int STEPS = 5;
    double length = 0, step = (to - from) / STEPS;
    for (int k = 0; k < STEPS; k++)
        length += curve->Value(from + k * step).Distance(curve->Value(from + (k + 1) * step));
    return length;
}

/* How far the tangent turns, in radians, if the curve is an arc in any guise; else 0. */
double arc_turn(const Handle(Geom_Curve) & curve, double from, double to) {
    if (GeomAdaptor_Curve(curve).GetType() == GeomAbs_Circle)
        return to - from;
    /* The angle that a chord subtends at a point of its arc is the same everywhere. */
    gp_Pnt a = curve->Value(from), b = curve->Value(to);
    double least = PI, most = 0;
    for (double share : {0.1, 0.3, 0.5, 0.7, 0.9}) {
        gp_Pnt p = curve->Value(from + share * (to - from));
        gp_Vec in(a, p), out(p, b);
        double angle = atan2(in.CrossMagnitude(out), in.Dot(out));
        least = fmin(least, angle), most = fmax(most, angle);
    }
    return most - least < 0.01 ? 2 * most : 0;
}

} // namespace

std::vector<gp_Pnt2d> Coedge::polyline() const {
    Geom2dAdaptor_Curve curve(pcurve);
    int chords = curve.GetType() == GeomAbs_BSplineCurve ? CHORDS + 2 * curve.NbPoles() : CHORDS;
    chords = std::min<int>(chords, MOST_CHORDS);
    std::vector<gp_Pnt2d> points;
    for (int k = 0; k <= chords; k++)
        points.push_back(curve.Value(parameter((double)k / chords)));
    return points;
}

ParameterBox::ParameterBox(const Region &region) : low{HUGE_VAL, HUGE_VAL}, high{-HUGE_VAL, -HUGE_VAL} {
    for (const Coedge &coedge : region)
        for (const gp_Pnt2d &uv : coedge.polyline())
            for (int k = 0; k < 2; k++) {
                low[k] = fmin(low[k], uv.Coord(k + 1));
                high[k] = fmax(high[k], uv.Coord(k + 1));
            }
}

Wireframe::Wireframe(const Solid &solid, double approximation) : tolerance(approximation) {
    for (const SolidFace &face : solid.faces) {
        TopExp::MapShapes(face.face, TopAbs_VERTEX, known_vertices);
        TopExp::MapShapes(face.face, TopAbs_EDGE, known_edges);
    }
    for (int k = 1; k <= known_vertices.Extent(); k++)
        vertices.push_back(BRep_Tool::Pnt(TopoDS::Vertex(known_vertices(k))));
    merged.resize(vertices.size());
    std::iota(merged.begin(), merged.end(), 0);
    for (int k = 1; k <= known_edges.Extent(); k++)
        add_edge(known_edges(k));
    for (size_t e = 0; e < edges.size(); e++) {
        for (auto &[t, vertex] : edges[e].vertices)
            vertex = set_find(merged.data(), vertex);
        if (edges[e].curve)
            split_at_corners((int)e);
    }
}

void Wireframe::add_edge(const TopoDS_Shape &shape) {
    TopoDS_Edge edge = TopoDS::Edge(shape.Oriented(TopAbs_FORWARD));
    TopoDS_Vertex ends[2];
    TopExp::Vertices(edge, ends[0], ends[1]);
    double from = 0, to = 0;
    Handle(Geom_Curve) curve = BRep_Tool::Curve(edge, from, to);
    bool is_point = BRep_Tool::Degenerated(edge);
    if (ends[0].IsNull() || ends[1].IsNull() || (!is_point && !(curve && from < to)))
        throw Refusal{"has an edge without a curve or without ends at " + place_text(edge)};
    int first = known_vertices.FindIndex(ends[0]) - 1, last = known_vertices.FindIndex(ends[1]) - 1;
    double miss = 0;
    if (!is_point) {
        miss = curve->Value(from).Distance(vertices[first]) + curve->Value(to).Distance(vertices[last]);
        is_point = chord_length(curve, from, to) < fmax(SHORTEST_EDGE * tolerance, miss);
    }
    if (is_point) {
        set_join(merged.data(), first, last);
        edges.push_back({nullptr, {{0, first}, {1, last}}, 0});
    } else {
        double reach = fmax(SHORTEST_EDGE * tolerance, 2 * fmax(miss, BRep_Tool::Tolerance(edge)));
        edges.push_back({curve, {{from, first}, {to, last}}, reach});
    }
}

void Wireframe::split_at_corners(int edge) {
    Handle(Geom_Curve) curve = edges[edge].curve;
    double from = edges[edge].vertices.begin()->first, to = edges[edge].vertices.rbegin()->first;
    double step = 1e-8 * (to - from);
    /* Repeated control points make corners also where the knots promise none. */
    for (const Knot &knot : curve_knots(curve, from, to)) {
        gp_Vec before = curve->DN(knot.at - step, 1), after = curve->DN(knot.at + step, 1);
        if (atan2(before.CrossMagnitude(after), before.Dot(after)) > CREASE_ANGLE)
            split(edge, knot.at);
    }
}

std::pair<double, int> Wireframe::split(int edge, double t) {
    WireEdge &wire = edges[edge];
    auto after = wire.vertices.lower_bound(t);
    if (after == wire.vertices.begin())
        return *after;
    auto before = std::prev(after);
    if (after == wire.vertices.end())
        return *before;
    double back = chord_length(wire.curve, before->first, t), on = chord_length(wire.curve, t, after->first);
    if (fmin(back, on) < fmin(wire.reach, (back + on) / 4) || fmin(back, on) < tolerance)
        return back < on ? *before : *after;
    vertices.push_back(wire.curve->Value(t));
    return *wire.vertices.emplace(t, (int)vertices.size() - 1).first;
}

void Wireframe::split_round_edges() {
    for (size_t e = 0; e < edges.size(); e++) {
        if (!edges[e].curve)
            continue;
        const std::map<double, int> old = edges[e].vertices;
        for (auto a = old.begin(), b = std::next(a); b != old.end(); a = b++) {
            double turn = arc_turn(edges[e].curve, a->first, b->first);
            int pieces = a->second == b->second || turn > 1.5 * WIDEST_ARC ? 3 : turn > WIDEST_ARC ? 2 : 1;
            for (int k = 1; k < pieces; k++)
                split((int)e, a->first + (k + ASKEW) / pieces * (b->first - a->first));
        }
    }
}

/* At each vertex, joins the coedges that arrive to those that leave, nearest in (u, v) first. */
void Wireframe::join(Region &region, const std::vector<std::pair<int, int>> &ends) {
    std::multimap<int, int> leaving;
    for (size_t k = 0; k < region.size(); k++)
        leaving.emplace(ends[k].first, (int)k);
    std::vector<std::tuple<double, int, int>> pairs;
    for (size_t k = 0; k < region.size(); k++)
        for (auto [next, end] = leaving.equal_range(ends[k].second); next != end; ++next)
            pairs.emplace_back(region[k].at(1).Distance(region[next->second].at(0)), (int)k, next->second);
    std::sort(pairs.begin(), pairs.end());
    for (auto [distance, in, out] : pairs)
        if (region[in].corners[1] < 0 && region[out].corners[0] < 0) {
            region[in].corners[1] = region[out].corners[0] = (int)corners.size();
            corners.push_back({ends[in].second, region[in].at(1)});
        }
    for (size_t k = 0; k < region.size(); k++)
        if (region[k].corners[1] < 0)
            throw Refusal{"has a face whose boundary is open at " + place_text(vertices[ends[k].second])};
}

Region Wireframe::boundary(const TopoDS_Face &face, int number) {
    TopoDS_Face forward = TopoDS::Face(face.Oriented(TopAbs_FORWARD));
    Region region;
    std::vector<std::pair<int, int>> ends;
    for (TopExp_Explorer walk(forward, TopAbs_EDGE); walk.More(); walk.Next()) {
        const TopoDS_Edge &edge = TopoDS::Edge(walk.Current());
        if (edge.Orientation() != TopAbs_FORWARD && edge.Orientation() != TopAbs_REVERSED)
            continue;
        int e = known_edges.FindIndex(edge) - 1;
        auto first = *edges[e].vertices.begin(), last = *edges[e].vertices.rbegin();
        Coedge coedge{number, edges[e].curve ? e : NO_EDGE, nullptr, {}, {-1, -1}};
        coedge.pcurve = BRep_Tool::CurveOnSurface(edge, forward, coedge.range[0], coedge.range[1]);
        if (!coedge.pcurve)
            throw Refusal{"has an edge that does not lie on its face at " + place_text(edge)};
        if (edges[e].curve)
            coedge.range[0] = first.first, coedge.range[1] = last.first;
        ends.emplace_back(first.second, last.second);
        if (edge.Orientation() == TopAbs_REVERSED) {
            std::swap(coedge.range[0], coedge.range[1]);
            std::swap(ends.back().first, ends.back().second);
        }
        region.push_back(coedge);
    }
    if (region.empty())
        throw Refusal{"has a face without a boundary"};
    join(region, ends);
    return region;
}
