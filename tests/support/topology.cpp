// Faults of topology and direction, read from the text, since Open CASCADE mends them without a word.
#include <algorithm>
#include <cmath>
#include <gp_XYZ.hxx>
#include <stdexcept>

#include "exchange.hpp"

namespace {

using Polyline = std::vector<gp_XYZ>;
const int SEGMENTS = 12;     // of an edge
const int PCURVE_STRIDE = 4; // segments between the points at which a pcurve is checked

std::string nameOf(const Value &reference) {
    return "#" + std::to_string(reference.id());
}

// Empty unless they rise and suit this many points.
std::vector<double> knotsOf(const Value &degree, size_t points, const Value &counts, const Value &values) {
    std::vector<double> knots;
    if (counts.items.size() != values.items.size() || degree.id() < 1)
        return {};
    for (size_t k = 0; k < values.items.size(); k++) {
        bool atEnd = k == 0 || k + 1 == values.items.size();
        if (counts[k].id() < 1 || counts[k].id() > degree.id() + atEnd ||
            (k && values[k].number <= knots.back()))
            return {};
        knots.insert(knots.end(), counts[k].id(), values[k].number);
    }
    return knots.size() == points + degree.id() + 1 ? knots : std::vector<double>();
}

gp_XYZ deBoor(Polyline points, const std::vector<double> &knots, double t) {
    size_t degree = knots.size() - points.size() - 1, span = degree;
    while (span + 1 < points.size() && knots[span + 1] <= t)
        span++;
    for (size_t round = 1; round <= degree; round++)
        for (size_t i = span; i >= span - degree + round; i--) {
            double share = (t - knots[i]) / (knots[i + degree + 1 - round] - knots[i]);
            points[i] = points[i - 1] * (1 - share) + points[i] * share;
        }
    return points[span];
}

struct Spline {
    Polyline points;
    std::vector<double> knots; // empty if they are wrong

    gp_XYZ at(double t) const { return deBoor(points, knots, t); }
};

// An edge's curve at equal steps of its parameter, which runs from 0 to `range`.
struct Course {
    Polyline line;
    double range = 0;
};

class Checker {
  public:
    Checker(const Exchange &exchange, Faults &found) : file(exchange), faults(found) {
        for (const auto &[id, entity] : file.entities)
            if (entity.text == "UNCERTAINTY_MEASURE_WITH_UNIT")
                uncertainty = entity[0][0].number;
    }

    void shell(const Value &entity) {
        senses.clear();
        for (const Value &reference : entity[1].items) {
            touches = senses.empty();
            face(reference);
            if (!touches)
                faults.push_back("face " + nameOf(reference) + " shares no edge with an earlier one");
        }
        for (const auto &[edge, uses] : senses) {
            bool border = uses.size() == 1 && entity.text == "OPEN_SHELL";
            if (!border && (uses.size() != 2 || uses[0] == uses[1]))
                faults.push_back("edge #" + std::to_string(edge) + " is not used once in each direction");
        }
    }

  private:
    const Exchange &file;
    Faults &faults;
    double uncertainty = 0;
    std::map<long, std::vector<bool>> senses; // of each edge's uses in the current shell
    bool touches = false;                     // whether the current face has met an earlier one

    // Points in parameter space get z = 0.
    gp_XYZ xyz(const Value &reference, size_t dimension = 3) const {
        const Value &list = file(reference)[1];
        if (list.items.size() != dimension)
            throw std::runtime_error("point " + nameOf(reference) + " has the wrong dimension");
        return {list[0].number, list[1].number, dimension == 3 ? list[2].number : 0};
    }

    Polyline pointsOf(const Value &list, size_t dimension = 3) const {
        Polyline points;
        for (const Value &reference : list.items)
            points.push_back(xyz(reference, dimension));
        return points;
    }

    Spline splineOf(const Value &curve, size_t dimension) const {
        return {pointsOf(curve[2], dimension), knotsOf(curve[1], curve[2].items.size(), curve[6], curve[7])};
    }

    Course arc(const Value &circle, const gp_XYZ &from, const gp_XYZ &to) const {
        const Value &frame = file(circle[1]);
        gp_XYZ centre = xyz(frame[1]), z = xyz(frame[2]), y = z ^ (from - centre);
        y *= circle[2].number / y.Modulus();
        gp_XYZ x = y ^ z;
        double sweep = M_PI + std::atan2((centre - to) * y, (centre - to) * x);
        Polyline line;
        for (int k = 0; k <= SEGMENTS; k++)
            line.push_back(centre + x * std::cos(sweep * k / SEGMENTS) + y * std::sin(sweep * k / SEGMENTS));
        return {line, sweep};
    }

    // A line or circle from one vertex to the other, or a whole spline. Empty if the knots are wrong.
    Course course(const Value &curve, const gp_XYZ &from, const gp_XYZ &to) const {
        if (curve.text == "CIRCLE")
            return arc(curve, from, to);
        Spline spline;
        if (curve.text == "LINE") {
            double length = (to - from).Modulus();
            gp_XYZ origin = xyz(curve[1]);
            spline = {{origin, origin + xyz(file(curve[2])[1]) * length}, {0, 0, length, length}};
        } else {
            spline = splineOf(curve, 3);
        }
        Course found;
        for (int k = 0; k <= SEGMENTS && !spline.knots.empty(); k++) {
            found.range = spline.knots.back();
            found.line.push_back(spline.at(found.range * k / SEGMENTS));
        }
        return found;
    }

    // Whether the pcurve, mapped by its surface, gives the edge's points at the edge's parameters. If so,
    // `image` gets its points.
    bool follows(const Value &pcurve, const std::vector<Polyline> &net, const Course &edge,
                 Polyline &image) const {
        const Value &surface = file(pcurve[1]);
        Spline curve = splineOf(file(file(pcurve[2])[1][0]), 2);
        if (net.empty() || curve.knots.empty())
            return false;
        std::vector<double> inU = knotsOf(surface[1], net.size(), surface[8], surface[10]);
        std::vector<double> inV = knotsOf(surface[2], net[0].size(), surface[9], surface[11]);
        for (int k = 0; k <= SEGMENTS; k += PCURVE_STRIDE) {
            gp_XYZ uv = curve.at(edge.range * k / SEGMENTS);
            Polyline section;
            for (const Polyline &row : net)
                section.push_back(deBoor(row, inV, uv.Y()));
            if (!((deBoor(section, inU, uv.X()) - edge.line[k]).Modulus() <= uncertainty))
                return false;
        }
        for (int k = 0; k <= SEGMENTS; k++)
            image.push_back(curve.at(edge.range * k / SEGMENTS));
        return true;
    }

    // In space, or in (u, v) on a spline.
    Polyline edge(const Value &reference, const Value &surface, const std::vector<Polyline> &net) {
        const Value &entity = file(reference), &geometry = file(entity[3]);
        bool onSurface = geometry.text == "SURFACE_CURVE";
        const Value &curve = onSurface ? file(geometry[1]) : geometry;
        gp_XYZ from = xyz(file(entity[1])[1]), to = xyz(file(entity[2])[1]);
        Course found = course(curve, from, to);
        double reach = curve.text == "B_SPLINE_CURVE_WITH_KNOTS" ? 0 : uncertainty;
        if (found.line.empty() || !((found.line.front() - from).Modulus() <= reach &&
                                    (found.line.back() - to).Modulus() <= reach + 1e-14 * to.Modulus())) {
            faults.push_back("the curve of edge " + nameOf(reference) + " is bad, or misses its vertices");
            return {from, to};
        }
        Polyline image;
        auto fits = [&](const Value &pcurve) {
            return file(pcurve)[1].id() == surface.id() && follows(file(pcurve), net, found, image);
        };
        if (file(surface).text == "B_SPLINE_SURFACE_WITH_KNOTS" &&
            !(onSurface && std::any_of(geometry[2].items.begin(), geometry[2].items.end(), fits)))
            faults.push_back("no pcurve on " + nameOf(surface) + " follows edge " + nameOf(reference));
        return image.empty() ? found.line : image;
    }

    Polyline loop(const Value &bound, const Value &surface, const std::vector<Polyline> &net) {
        const std::vector<Value> &uses = file(bound[1])[1].items;
        auto vertex = [&](const Value &use, bool last) {
            return file(use[3])[use[4].isTrue() == last ? 2 : 1].id();
        };
        Polyline all;
        for (size_t k = 0; k < uses.size(); k++) {
            const Value &use = file(uses[k]);
            if (vertex(use, true) != vertex(file(uses[(k + 1) % uses.size()]), false))
                faults.push_back("loop " + nameOf(bound[1]) + " is not closed");
            touches = touches || senses.count(use[3].id());
            senses[use[3].id()].push_back(use[4].isTrue() == bound[2].isTrue());
            Polyline line = edge(use[3], surface, net);
            if (!use[4].isTrue())
                std::reverse(line.begin(), line.end());
            all.insert(all.end(), line.begin(), line.end());
        }
        if (!bound[2].isTrue())
            std::reverse(all.begin(), all.end());
        return all;
    }

    // Empty unless the surface is a spline, with the right knots.
    std::vector<Polyline> netOf(const Value &surface) const {
        std::vector<Polyline> net;
        if (surface.text != "B_SPLINE_SURFACE_WITH_KNOTS")
            return net;
        bool valid = !knotsOf(surface[1], surface[3].items.size(), surface[8], surface[10]).empty();
        for (const Value &row : surface[3].items) {
            valid = valid && !knotsOf(surface[2], row.items.size(), surface[9], surface[11]).empty();
            net.push_back(pointsOf(row));
        }
        return valid ? net : std::vector<Polyline>();
    }

    static bool isTorus(const Value &surface) {
        return surface.text == "TOROIDAL_SURFACE" || surface.text == "DEGENERATE_TOROIDAL_SURFACE";
    }

    gp_XYZ normalAt(const Value &surface, const gp_XYZ &p) const {
        if (surface.text == "B_SPLINE_SURFACE_WITH_KNOTS")
            return {0, 0, 1};
        const Value &frame = file(surface[1]);
        gp_XYZ z = xyz(frame[2]), out = p - xyz(frame[1]);
        gp_XYZ radial = out - z * (out * z);
        if (surface.text == "CONICAL_SURFACE" && radial.Modulus() == 0)
            return z * -1;
        if (surface.text == "CONICAL_SURFACE")
            return radial - z * (radial.Modulus() * std::tan(surface[3].number));
        if (isTorus(surface))
            return out - radial * (surface[2].number / radial.Modulus());
        return surface.text == "PLANE" ? z : surface.text == "SPHERICAL_SURFACE" ? out : radial;
    }

    // A loop's vector area is the integral of the normal over what it encloses, anticlockwise. That says
    // nothing of a torus that wraps round, whose normals are more than 120 degrees apart.
    void face(const Value &reference) {
        const Value &entity = file(reference), &surface = file(entity[2]);
        std::vector<Polyline> net = netOf(surface);
        for (size_t b = 0; b < entity[1].items.size(); b++) {
            const Value &bound = file(entity[1][b]);
            Polyline line = loop(bound, entity[2], net);
            gp_XYZ area, normal, first = normalAt(surface, line[0]);
            bool wraps = false;
            for (size_t k = 0; k < line.size(); k++) {
                const gp_XYZ &next = line[(k + 1) % line.size()];
                area += (line[k] - line[0]) ^ (next - line[0]);
                gp_XYZ here = normalAt(surface, line[k]);
                wraps = wraps || (isTorus(surface) && here * first < -0.5 * here.Modulus() * first.Modulus());
                normal += here * ((next - line[k]).Modulus() / here.Modulus());
            }
            bool outer = bound.text == "FACE_OUTER_BOUND";
            bool agrees = wraps || area * normal * (outer == entity[3].isTrue() ? 1 : -1) > 0;
            if (outer != (b == 0) || !agrees)
                faults.push_back("face " + nameOf(reference) +
                                 " has bad knots, or a loop that runs the wrong way");
        }
    }
};

} // namespace

void checkTopology(const Exchange &file, Faults &faults) {
    Checker checker(file, faults);
    for (const auto &[id, entity] : file.entities)
        if (entity.text == "CLOSED_SHELL" || entity.text == "OPEN_SHELL")
            checker.shell(entity);
}
