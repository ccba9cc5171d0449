#include "convert.hpp"

#include <algorithm>
#include <deque>
#include <optional>

#include <BRep_Tool.hxx>

#include "base/polygon.h"
#include "curves.hpp"
#include "divide.hpp"

namespace {

/* Approximations keep within the first share of the solid's size, and within the length in mm unless that is
 * less than the second share. A surface, an edge and a pcurve may each add as much to a gap. */
constexpr double TOLERANCE_SHARE = 3e-7, TOLERANCE_LENGTH = 3e-5, LEAST_TOLERANCE_SHARE = 3e-8;
/* Gaps are sampled, so the greatest may lie between samples. */
constexpr double GAP_SAFETY = 1.05;
/* Of the solid's size: with a wider gap, the faces do not tell where the solid is. */
constexpr double WIDEST_GAP = 5e-3;
enum { CHORDS = 24 };

/* A coedge between neighbouring vertices of its edge. */
struct Step {
    Coedge coedge;
    int ends[2];
    int edge; /* of the result */

    bool forward() const { return coedge.range[0] < coedge.range[1]; }
};

/* With the face on its left in the carrier's (u, v). */
struct Loop {
    std::vector<Step> steps;
    std::vector<gp_XY> polygon;
    double area = 0;
};

bool encloses(const std::vector<gp_XY> &polygon, const gp_XY &p) {
    bool inside = false;
    double y = p.Y();
    for (size_t k = 0, before = polygon.size() - 1; k < polygon.size(); before = k++) {
        double a[2] = {polygon[before].X(), polygon[before].Y()}, b[2] = {polygon[k].X(), polygon[k].Y()};
        side_toggle(a, b, p.X(), &y, 1, &inside);
    }
    return inside;
}

/* Loops may touch, so most of the inner one's points decide. */
bool encloses(const Loop &outer, const Loop &inner) {
    constexpr size_t VOTES = 7;
    size_t inside = 0;
    for (size_t k = 0; k < VOTES; k++)
        inside += encloses(outer.polygon, inner.polygon[(2 * k + 1) * inner.polygon.size() / (2 * VOTES)]);
    return 2 * inside > VOTES;
}

class Converter {
  public:
    Converter(const Solid &source, double extent, ZoneComplex &result)
        : solid(source), size(extent), out(result),
          wireframe(source,
                    fmin(TOLERANCE_SHARE * size, fmax(TOLERANCE_LENGTH, LEAST_TOLERANCE_SHARE * size))) {}

    void run();

  private:
    const Solid &solid;
    double size;
    ZoneComplex &out;
    Wireframe wireframe;
    std::map<int, int> vertices;                 /* of the result, by those of the wireframe */
    std::map<std::pair<int, double>, int> edges; /* by edge of the wireframe and first parameter */
    /* Of the piece in hand. The surface is not set if the carrier is to be a spline. */
    const Carrier *carrier = nullptr;
    FaceSurface surface{};
    bool agrees = true;

    std::vector<Region> gather();
    int add_vertex(int vertex);
    void add_edge(Step &step);
    std::vector<Step> steps_of(const Region &region);
    gp_XY flatten(const Step &step, double share) const;
    double left_turn(const Step &in, const Step &next) const;
    std::vector<Loop> trace(const std::vector<Step> &steps) const;
    void add_loop(const Loop &loop, const SplinePatch *patch, bool reversed, ZoneFace &face);
    void add_face(const std::vector<const Loop *> &loops, const Region &region, int group);
    void add_faces(const Region &region, int group);
    void add_piece(const Carrier &on, const Region &piece);
};

int Converter::add_vertex(int vertex) {
    auto [entry, is_new] = vertices.emplace(vertex, (int)out.vertices.count);
    if (is_new)
        list_append(out.vertices) = to_vec(wireframe.vertices[vertex]);
    return entry->second;
}

void Converter::add_edge(Step &step) {
    auto [from, to] = std::minmax(step.coedge.range[0], step.coedge.range[1]);
    auto [entry, is_new] = edges.emplace(std::pair(step.coedge.edge, from), (int)out.edges.count);
    step.edge = entry->second;
    if (!is_new)
        return;
    int first = add_vertex(step.ends[!step.forward()]), last = add_vertex(step.ends[step.forward()]);
    Vec3 ends[2] = {out.vertices.at[first], out.vertices.at[last]};
    EdgeCurve curve =
        edge_curve(wireframe.edges[step.coedge.edge].curve, from, to, ends, wireframe.tolerance);
    list_append(out.edges) = {{first, last}, curve};
}

/* Leaves out poles, and edges that have the face on both sides. */
std::vector<Step> Converter::steps_of(const Region &region) {
    std::map<std::pair<int, double>, Step> once;
    for (const Coedge &coedge : region) {
        if (coedge.edge == NO_EDGE)
            continue;
        const std::map<double, int> &splits = wireframe.edges[coedge.edge].vertices;
        auto [from, to] = std::minmax(coedge.range[0], coedge.range[1]);
        for (auto a = splits.find(from), b = std::next(a); a->first < to; a = b++) {
            Step step{coedge, {a->second, b->second}, NO_EDGE};
            step.coedge.range[0] = a->first, step.coedge.range[1] = b->first;
            if (coedge.range[0] > coedge.range[1]) {
                std::swap(step.coedge.range[0], step.coedge.range[1]);
                std::swap(step.ends[0], step.ends[1]);
            }
            if (auto [entry, is_new] = once.emplace(std::pair(coedge.edge, a->first), step); !is_new)
                once.erase(entry);
        }
    }
    std::vector<Step> steps;
    for (auto &[key, step] : once) {
        add_edge(step);
        steps.push_back(step);
    }
    return steps;
}

/* A map of the piece to the plane that keeps the carrier's orientation. A cone is seen along its axis. */
gp_XY Converter::flatten(const Step &step, double share) const {
    if (carrier->type == SURFACE_SPLINE)
        return step.coedge.at(share).XY();
    Vec3 p = edge_curve_point(&out.edges.at[step.edge].curve, step.forward() ? share : 1 - share, nullptr);
    double uv[2];
    face_surface_parameters(&surface, p, uv);
    if (carrier->type == SURFACE_CONE) {
        double radius = surface.radius + uv[1] * tan(surface.angle), angle = uv[0];
        uv[0] = radius * sin(angle), uv[1] = radius * cos(angle);
    }
    return {uv[0], agrees ? uv[1] : -uv[1]};
}

/* By short chords, which also tell apart edges that leave a vertex along one tangent. */
double Converter::left_turn(const Step &in, const Step &next) const {
    constexpr double NEAR = 0.01;
    gp_XY a = flatten(in, 1) - flatten(in, 1 - NEAR), b = flatten(next, NEAR) - flatten(next, 0);
    return atan2(a.Crossed(b), a.Dot(b));
}

std::vector<Loop> Converter::trace(const std::vector<Step> &steps) const {
    std::multimap<int, const Step *> leaving;
    for (const Step &step : steps)
        leaving.emplace(step.ends[0], &step);
    std::vector<Loop> loops;
    while (!leaving.empty()) {
        Loop &loop = loops.emplace_back();
        auto first = leaving.begin(), next = first;
        do {
            const Step &step = loop.steps.emplace_back(*next->second);
            if (next != first)
                leaving.erase(next);
            auto [other, end] = leaving.equal_range(step.ends[1]);
            if (other == end)
                throw Refusal{"has a face whose boundary is open at " +
                              place_text(wireframe.vertices[step.ends[1]])};
            for (next = other++; other != end; ++other)
                next = left_turn(step, *other->second) > left_turn(step, *next->second) ? other : next;
        } while (next != first);
        leaving.erase(first);
        for (const Step &step : loop.steps)
            for (int k = 0; k <= CHORDS; k++)
                loop.polygon.push_back(flatten(step, (double)k / CHORDS));
        for (size_t k = 2; k < loop.polygon.size(); k++)
            loop.area += (loop.polygon[k - 1] - loop.polygon[0]).Crossed(loop.polygon[k] - loop.polygon[0]);
    }
    return loops;
}

double *pcurve_end(ZoneCoedge &coedge, bool leaves) {
    return coedge.pcurve.points + (coedge.forward == leaves ? 0 : 2 * (coedge.pcurve.basis.count - 1));
}

/* Makes one pcurve end where the next starts, or both on the side that is the pole at their vertex. */
void join_pcurves(const SplinePatch &patch, Vec3 vertex, ZoneCoedge &in, ZoneCoedge &next) {
    double *ends[2] = {pcurve_end(in, false), pcurve_end(next, true)}, wanted[2][2];
    for (int d = 0; d < 2; d++)
        wanted[0][d] = wanted[1][d] = (ends[0][d] + ends[1][d]) / 2;
    for (int side = 0; side < 4; side++) {
        double uv[2];
        int across = 1 - side % 2;
        side_parameters(side, 0, uv);
        if (!patch.poles[side] || fabs(uv[across] - wanted[0][across]) > 0.5 ||
            vec_distance(surface_evaluate(&patch.spline, uv[0], uv[1], 0).p, vertex) >
                1e-12 * (1 + vec_norm(vertex)))
            continue;
        for (int k = 0; k < 2; k++)
            wanted[k][across] = uv[across], wanted[k][1 - across] = ends[k][1 - across];
    }
    for (int k = 0; k < 2; k++) {
        Curve &pcurve = (k ? next : in).pcurve;
        double *last = pcurve.points + 2 * (pcurve.basis.count - 1);
        curve_move_ends(pcurve, ends[k] == last ? pcurve.points : wanted[k],
                        ends[k] == last ? wanted[k] : last);
    }
}

void Converter::add_loop(const Loop &loop, const SplinePatch *patch, bool reversed, ZoneFace &face) {
    size_t first = face.coedges.count, count = loop.steps.size();
    list_append(face.loop_sizes) = (int)count;
    for (size_t k = 0; k < count; k++) {
        const Step &step = loop.steps[reversed ? count - 1 - k : k];
        ZoneCoedge &coedge = list_append(face.coedges) = {step.edge, step.forward() != reversed, {}};
        if (patch)
            coedge.pcurve = patch_pcurve(wireframe, step.coedge, out.edges.at[step.edge].curve, *patch);
    }
    ZoneCoedge *coedges = face.coedges.at + first;
    for (size_t k = 0; k < count && patch; k++)
        join_pcurves(*patch, out.vertices.at[out.edges.at[coedges[k].edge].ends[coedges[k].forward]],
                     coedges[k], coedges[(k + 1) % count]);
    for (size_t k = 0; k < count; k++) {
        const EdgeCurve &curve = out.edges.at[coedges[k].edge].curve;
        double gap = curve_gap(curve, face.surface, coedges[k].pcurve);
        if (!(gap < WIDEST_GAP * size))
            throw Refusal{"has an edge that misses its face by " + std::to_string(gap) + " mm near " +
                          place_text(to_point(edge_curve_point(&curve, 0.5, nullptr)))};
        out.gap = fmax(out.gap, GAP_SAFETY * gap);
    }
}

void Converter::add_face(const std::vector<const Loop *> &loops, const Region &region, int group) {
    const SolidFace &source = solid.faces[region[0].face];
    bool reversed = source.face.Orientation() == TopAbs_REVERSED, is_spline = carrier->type == SURFACE_SPLINE;
    ZoneFace &face = list_append(out.faces);
    face.surface = surface;
    face.same_sense = agrees != reversed;
    std::copy_n(source.zones, 2, face.zones);
    face.group = is_spline ? (int)out.faces.count - 1 : group;
    face.label = {source.label.number, source.label.colour,
                  source.label.name.empty() ? nullptr : text_copy(source.label.name.c_str())};
    std::optional<SplinePatch> patch;
    if (is_spline) {
        patch = spline_patch(wireframe, *carrier, region);
        face.surface.spline = patch->spline;
    }
    for (const Loop *loop : loops)
        add_loop(*loop, patch ? &*patch : nullptr, reversed, face);
}

/* What a piece has of one face: any number of outer loops, each with the holes that it is the least to hold.
 */
void Converter::add_faces(const Region &region, int group) {
    std::vector<Loop> loops = trace(steps_of(region));
    std::stable_sort(loops.begin(), loops.end(),
                     [](const Loop &a, const Loop &b) { return a.area > b.area; });
    std::vector<std::vector<const Loop *>> faces;
    for (const Loop &loop : loops) {
        if (loop.area > 0) {
            faces.push_back({&loop});
            continue;
        }
        auto outer = std::find_if(faces.rbegin(), faces.rend(),
                                  [&](const auto &face) { return encloses(*face[0], loop); });
        if (outer == faces.rend())
            throw Refusal{"has a face whose boundary encloses nothing or runs the wrong way at " +
                          place_text(wireframe.vertices[loop.steps[0].ends[0]])};
        outer->push_back(&loop);
    }
    for (const auto &face : faces) {
        Region own;
        for (const Step &step : face[0]->steps)
            own.push_back(step.coedge);
        add_face(face, faces.size() == 1 ? region : own, group);
    }
}

void Converter::add_piece(const Carrier &on, const Region &piece) {
    carrier = &on;
    agrees = true;
    surface = on.type == SURFACE_SPLINE ? FaceSurface{} : elementary_surface(on, piece, agrees);
    std::map<int, Region> by_face;
    for (const Coedge &coedge : piece)
        by_face[coedge.face].push_back(coedge);
    int group = (int)out.faces.count;
    for (const auto &[face, region] : by_face)
        add_faces(region, group);
}

/* One region for the parts of a user's face, or of an inner surface, so that they are cut alike and can share
 * frames. Parts between the same zones count as one face, and the edges between them cancel. */
std::vector<Region> Converter::gather() {
    using Key = std::tuple<int, const Geom_Surface *, int, int>;
    std::map<Key, size_t> known;
    std::map<std::tuple<size_t, int, int>, int> firsts;
    std::vector<TopLoc_Location> locations;
    std::vector<Region> regions;
    for (size_t f = 0; f < solid.faces.size(); f++) {
        const SolidFace &face = solid.faces[f];
        TopLoc_Location location;
        const Geom_Surface *on = BRep_Tool::Surface(face.face, location).get();
        int placement = (int)(std::find(locations.begin(), locations.end(), location) - locations.begin());
        if (placement == (int)locations.size())
            locations.push_back(location);
        size_t r =
            known.emplace(Key(face.label.number, on, placement, face.face.Orientation()), regions.size())
                .first->second;
        regions.resize(known.size());
        int first =
            firsts.emplace(std::tuple(r, face.zones[BEHIND], face.zones[IN_FRONT]), (int)f).first->second;
        Region own = wireframe.boundary(face.face, first);
        regions[r].insert(regions[r].end(), own.begin(), own.end());
    }
    return regions;
}

void Converter::run() {
    std::vector<Region> regions = gather();
    std::deque<Carrier> carriers;
    std::vector<std::vector<Region>> pieces;
    pieces.reserve(regions.size());
    for (const Region &region : regions)
        pieces.push_back(
            divide(wireframe, carriers.emplace_back(solid.faces[region[0].face].face, region), region));
    wireframe.split_round_edges();
    for (size_t r = 0; r < regions.size(); r++)
        for (const Region &piece : pieces[r])
            add_piece(carriers[r], piece);
    for (int fill : solid.fills)
        list_append(out.fills) = fill;
}

} // namespace

void convert(const Solid &solid, ZoneComplex &out) {
    Converter(solid, shape_size(solid.whole), out).run();
}
