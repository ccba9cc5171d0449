#include "divide.hpp"

#include <algorithm>
#include <array>

#include <Geom2d_Line.hxx>

#include "knots.hpp"

namespace {

/* In radians. A face of half a circle, as many systems write them, stays whole in spite of rounding. */
constexpr double HALF_CIRCLE = PI + 1e-7;
/* In radians: a piece of a sphere that spans no more, or lies this near its middle, is clear of the poles of
 * a frame that is centred on it. */
constexpr double SPHERE_SPAN = 2.2, SPHERE_CAP = 1.15;
/* In radians: where the first of three cuts around a surface is tried, and how far each may be moved. */
constexpr double FIRST_CUT = 0.37, LEEWAY = 0.25;
constexpr double GOLDEN = 0.6180339887498949;
enum { CANDIDATES = 24, MOST_DEPTH = 12, STEPS = 48, LINES = 5 };

/* The line on which the parameter in this direction has this value. */
struct Cut {
    int direction;
    double value;

    double height(const gp_Pnt2d &uv) const { return uv.Coord(direction + 1) - value; }
    double along(const gp_Pnt2d &uv) const { return uv.Coord(2 - direction); }
    gp_Pnt2d at(double t) const { return direction ? gp_Pnt2d(t, value) : gp_Pnt2d(value, t); }
};

using Halves = std::array<Region, 2>; /* below a cut, and above it */

class Divider {
  public:
    Divider(Wireframe &edges, const Carrier &on) : wireframe(edges), carrier(on) {}

    std::vector<Region> elementary(const Region &region);
    void freeform(const Region &region, int depth, std::vector<Region> &pieces);

  private:
    Wireframe &wireframe;
    const Carrier &carrier;

    double resolution(int direction, double length) const {
        return direction ? carrier.adaptor.VResolution(length) : carrier.adaptor.UResolution(length);
    }
    void cross(Coedge coedge, const Cut &cut, double band, Region &out);
    void bridge(const Cut &cut, int face, int from, int to, Halves &halves);
    Halves halve(const Region &region, const Cut &cut);
    Cut clear_cut(const Region &region, int direction, double wish, double leeway) const;
    std::vector<Region> around(const Region &region, int direction, double widest);
    bool fits_cap(const Region &region) const;
    bool find_crease(const ParameterBox &box, Cut &cut) const;
    double turn(const ParameterBox &box, int direction, double &middle) const;
};

/* Splits a coedge wherever it passes from one side of the band around the cut to the other. */
void Divider::cross(Coedge coedge, const Cut &cut, double band, Region &out) {
    const Coedge whole = coedge;
    std::vector<gp_Pnt2d> points = whole.polyline();
    double chords = (double)points.size() - 1;
    for (int k = 0, last = -1; k < (int)points.size(); k++) {
        if (fabs(cut.height(points[k])) <= band)
            continue;
        bool above = cut.height(points[k]) > 0;
        int before = std::exchange(last, k);
        if (before < 0 || (cut.height(points[before]) > 0) == above)
            continue;
        double a = before / chords, b = k / chords;
        for (int round = 0; round < 50; round++)
            ((cut.height(whole.at((a + b) / 2)) > 0) == above ? b : a) = (a + b) / 2;
        std::pair<double, int> split{whole.parameter(a), wireframe.corners[whole.corners[0]].vertex};
        if (whole.edge != NO_EDGE)
            split = wireframe.split(whole.edge, split.first);
        if ((split.first - coedge.range[0]) * (coedge.range[1] - split.first) <= 0)
            continue;
        out.push_back(coedge);
        out.back().range[1] = coedge.range[0] = split.first;
        out.back().corners[1] = coedge.corners[0] = (int)wireframe.corners.size();
        wireframe.corners.push_back({split.second, whole.pcurve->Value(split.first)});
    }
    out.push_back(coedge);
}

/* A coedge that runs along the cut belongs to the side on its left. */
bool lies_above(const Coedge &coedge, const Cut &cut, double band) {
    double farthest = 0;
    for (const gp_Pnt2d &uv : coedge.polyline())
        farthest = fabs(cut.height(uv)) > fabs(farthest) ? cut.height(uv) : farthest;
    if (fabs(farthest) > band)
        return farthest > 0;
    return (cut.along(coedge.at(1)) > cut.along(coedge.at(0))) == (cut.direction == 1);
}

/* Closes both halves along the cut, between the corner where the boundary leaves the lower half and the one
 * where it returns. */
void Divider::bridge(const Cut &cut, int face, int from, int to, Halves &halves) {
    Corner a = wireframe.corners[from], b = wireframe.corners[to];
    double start = cut.along(a.uv), end = cut.along(b.uv), reach = 4 * wireframe.tolerance;
    gp_Pnt2d middle = cut.at((start + end) / 2);
    Handle(Geom2d_Curve) line = new Geom2d_Line(cut.at(0), gp_Dir2d(cut.direction, 1 - cut.direction));
    int edge = NO_EDGE;
    if (a.vertex != b.vertex || carrier.point(middle).Distance(carrier.point(cut.at(start))) > reach) {
        if (start == end || (end > start) != (cut.direction == 0))
            throw Refusal{"has a face whose boundary crosses itself or runs the wrong way near " +
                          place_text(wireframe.vertices[a.vertex])};
        edge = (int)wireframe.edges.size();
        wireframe.edges.push_back(
            {cut.direction ? carrier.surface->VIso(cut.value) : carrier.surface->UIso(cut.value),
             {{start, a.vertex}, {end, b.vertex}},
             reach});
    }
    halves[0].push_back({face, edge, line, {start, end}, {from, to}});
    halves[1].push_back({face, edge, line, {end, start}, {to, from}});
}

Halves Divider::halve(const Region &region, const Cut &cut) {
    double reach = wireframe.tolerance;
    for (const Coedge &coedge : region)
        reach = coedge.edge == NO_EDGE ? reach : fmax(reach, wireframe.edges[coedge.edge].reach);
    double band = fmin(resolution(cut.direction, reach), 1e-3 * ParameterBox(region).extent(cut.direction));
    Region crossed;
    for (const Coedge &coedge : region)
        cross(coedge, cut, band, crossed);
    Halves halves;
    for (const Coedge &coedge : crossed)
        halves[lies_above(coedge, cut, band)].push_back(coedge);
    /* By face and corner: the coedges of the lower half that arrive, less those that leave. */
    std::map<int, std::map<int, int>> balances;
    for (const Coedge &coedge : halves[0]) {
        balances[coedge.face][coedge.corners[0]]--;
        balances[coedge.face][coedge.corners[1]]++;
    }
    for (const auto &[face, corners] : balances) {
        std::multimap<double, int> exits, entries;
        for (auto [corner, balance] : corners)
            if (balance)
                (balance > 0 ? exits : entries).emplace(cut.along(wireframe.corners[corner].uv), corner);
        for (auto from = exits.begin(), to = entries.begin(); from != exits.end(); ++from, ++to)
            bridge(cut, face, from->second, to->second, halves);
    }
    return halves;
}

/* A cut near the wish that keeps away from vertices and from places where it would touch an edge, which would
 * leave tiny edges and slivers. It may go on where a neighbour's cut ends. */
Cut Divider::clear_cut(const Region &region, int direction, double wish, double leeway) const {
    Cut axis{direction, 0};
    std::vector<double> obstacles, splits;
    for (const Coedge &coedge : region) {
        std::vector<gp_Pnt2d> points = coedge.polyline();
        obstacles.push_back(axis.height(points[0]));
        for (size_t k = 1; k + 1 < points.size(); k++) {
            double here = axis.height(points[k]);
            if ((axis.height(points[k - 1]) - here) * (axis.height(points[k + 1]) - here) >= 0)
                obstacles.push_back(here);
        }
        if (coedge.edge != NO_EDGE)
            for (auto [t, vertex] : wireframe.edges[coedge.edge].vertices)
                if ((t - coedge.range[0]) * (coedge.range[1] - t) > 0)
                    splits.push_back(axis.height(coedge.pcurve->Value(t)));
    }
    bool is_angle = carrier.type != SURFACE_SPLINE;
    double same = resolution(direction, wireframe.tolerance), best = -1;
    Cut cut = axis;
    for (int k = 1; k <= CANDIDATES; k++) {
        double value = wish + leeway * (2 * fmod(k * GOLDEN, 1) - 1), clearance = leeway / 3;
        auto distance = [&](double to) {
            return fabs(is_angle ? remainder(to - value, 2 * PI) : to - value);
        };
        for (double obstacle : obstacles)
            clearance = fmin(clearance, distance(obstacle));
        for (double split : splits)
            clearance = distance(split) < same ? clearance : fmin(clearance, distance(split));
        if (is_angle)
            clearance = fmin(clearance, fabs(remainder(value, PI / 4)));
        if (clearance > best)
            best = clearance, cut.value = value;
    }
    return cut;
}

/* Divides by an angle: in two if that is enough, and else in three sectors, however often the region winds
 * around. */
std::vector<Region> Divider::around(const Region &region, int direction, double widest) {
    ParameterBox box(region);
    if (box.extent(direction) <= widest)
        return {region};
    if (box.extent(direction) / 2 + LEEWAY <= widest) {
        Halves halves = halve(region, clear_cut(region, direction, box.at(direction, 0.5), LEEWAY));
        return {halves[0], halves[1]};
    }
    double cuts[3];
    for (int k = 0; k < 3; k++)
        cuts[k] = clear_cut(region, direction, FIRST_CUT + k * 2 * PI / 3, LEEWAY).value;
    std::vector<Region> sectors(3);
    Region rest = region;
    for (int lap = (int)floor(box.low[direction] / (2 * PI)) - 1; !rest.empty(); lap++)
        for (int k = 0; k < 3 && !rest.empty(); k++) {
            Cut cut{direction, cuts[k] + lap * 2 * PI};
            if (cut.value <= box.low[direction])
                continue;
            Halves halves = cut.value < box.high[direction] ? halve(rest, cut) : Halves{rest, {}};
            sectors[k].insert(sectors[k].end(), halves[0].begin(), halves[0].end());
            rest = halves[1];
        }
    return sectors;
}

bool Divider::fits_cap(const Region &region) const {
    return sphere_cap(carrier, region).radius <= SPHERE_CAP;
}

std::vector<Region> Divider::elementary(const Region &region) {
    bool is_sphere = carrier.type == SURFACE_SPHERE;
    if (carrier.type == SURFACE_PLANE || (is_sphere && fits_cap(region)))
        return {region};
    double widest = is_sphere ? SPHERE_SPAN : HALF_CIRCLE;
    std::vector<Region> bands = {region}, pieces;
    if (is_sphere || carrier.type == SURFACE_TORUS)
        bands = around(region, 1, widest);
    for (const Region &band : bands)
        if (!band.empty())
            for (const Region &piece : around(band, 0, widest))
                if (!piece.empty())
                    pieces.push_back(piece);
    return pieces;
}

/* The crease nearest to the middle. One that lies within the gaps of the region's border does not count. */
bool Divider::find_crease(const ParameterBox &box, Cut &cut) const {
    double best = 0.5 - 2e-3;
    bool found = false;
    for (int d = 0; d < 2; d++)
        for (const Knot &knot : surface_knots(carrier.surface, d, box.low[d], box.high[d])) {
            double off = fabs(knot.at - box.at(d, 0.5)) / box.extent(d), step = 1e-8 * box.extent(d);
            for (int k = 0; k < 2 * LINES && knot.continuity == 0 && off < best; k++) {
                double t = box.at(1 - d, (k + 0.5) / (2 * LINES));
                gp_Vec a = carrier.normal(Cut{d, knot.at - step}.at(t));
                gp_Vec b = carrier.normal(Cut{d, knot.at + step}.at(t));
                if (atan2(a.CrossMagnitude(b), a.Dot(b)) > CREASE_ANGLE)
                    best = off, cut = {d, knot.at}, found = true;
            }
        }
    return found;
}

/* The widest angle through which a line in this direction turns, where bends to either side cancel. Also
 * finds the parameter at which that line has done half of its bending. */
double Divider::turn(const ParameterBox &box, int direction, double &middle) const {
    int steps =
        STEPS +
        2 * (int)surface_knots(carrier.surface, direction, box.low[direction], box.high[direction]).size();
    double widest = 0;
    for (int line = 0; line < LINES; line++) {
        Cut across{1 - direction, box.at(1 - direction, (line + 0.5) / LINES)};
        std::vector<double> bending = {0};
        gp_Vec rotation, before;
        double most = 0;
        gp_Pnt last = carrier.point(across.at(box.low[direction]));
        for (int k = 1; k <= steps; k++) {
            gp_Pnt p = carrier.point(across.at(box.at(direction, (double)k / steps)));
            gp_Vec chord(std::exchange(last, p), p), axis = before.Crossed(chord);
            double sine = axis.Magnitude(), angle = sine > 0 ? atan2(sine, before.Dot(chord)) : 0;
            rotation += sine > 0 ? axis * (angle / sine) : gp_Vec();
            bending.push_back(bending.back() + angle);
            most = fmax(most, rotation.Magnitude());
            before = chord;
        }
        if (most > widest) {
            auto half = std::lower_bound(bending.begin(), bending.end(), bending.back() / 2);
            widest = most;
            middle = box.at(direction, clamp(((double)(half - bending.begin()) - 1) / steps, 0.2, 0.8));
        }
    }
    return widest;
}

/* The direction in which the two coedges of a seam lie apart, or -1. */
int seam_direction(const Region &region, const ParameterBox &box) {
    std::multimap<int, const Coedge *> seen;
    for (const Coedge &coedge : region) {
        if (coedge.edge == NO_EDGE)
            continue;
        double t = coedge.parameter(0.5);
        for (auto [other, end] = seen.equal_range(coedge.edge); other != end; ++other) {
            gp_Vec2d apart(coedge.pcurve->Value(t), other->second->pcurve->Value(t));
            for (int d = 0; d < 2; d++)
                if (fabs(apart.Coord(d + 1)) > box.extent(d) / 2 &&
                    (t - other->second->range[0]) * (other->second->range[1] - t) > 0)
                    return d;
        }
        seen.emplace(coedge.edge, &coedge);
    }
    return -1;
}

void Divider::freeform(const Region &region, int depth, std::vector<Region> &pieces) {
    ParameterBox box(region);
    Cut cut{};
    if (!find_crease(box, cut)) {
        double middles[2] = {box.at(0, 0.5), box.at(1, 0.5)};
        double turns[2] = {turn(box, 0, middles[0]), turn(box, 1, middles[1])};
        int direction = seam_direction(region, box);
        if (direction < 0 && fmax(turns[0], turns[1]) > HALF_CIRCLE)
            direction = turns[1] > turns[0];
        if (direction < 0 || depth++ == MOST_DEPTH) {
            pieces.push_back(region);
            return;
        }
        cut = clear_cut(region, direction, middles[direction], box.extent(direction) / 12);
    }
    Halves halves = halve(region, cut);
    if (halves[0].empty() || halves[1].empty())
        pieces.push_back(region);
    else
        for (const Region &half : halves)
            freeform(half, depth, pieces);
}

} // namespace

std::vector<Region> divide(Wireframe &wireframe, const Carrier &carrier, const Region &region) {
    Divider divider(wireframe, carrier);
    if (carrier.type != SURFACE_SPLINE)
        return divider.elementary(region);
    std::vector<Region> pieces;
    divider.freeform(region, 0, pieces);
    return pieces;
}
