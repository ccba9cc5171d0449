// Faults of topology and direction, read from the text, since Open CASCADE mends them without a word.
#include <algorithm>
#include <cmath>
#include <gp_XYZ.hxx>

#include "exchange.hpp"

namespace {

using Polyline = std::vector<gp_XYZ>;
const int SEGMENTS = 12; // of an edge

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

// Of a single span only.
std::vector<double> bezierKnots(const Value &degree, size_t points) {
    std::vector<double> knots(points, 0);
    knots.resize(2 * points, 1);
    return degree.id() + 1 == static_cast<long>(points) ? knots : std::vector<double>();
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

// The parameter of the point nearest to p, by ever finer grids.
double nearest(const Polyline &points, const std::vector<double> &knots, const gp_XYZ &p) {
    double best = knots[0], least = INFINITY,
           step = (knots.back() - knots[0]) / 4 / static_cast<double>(points.size());
    for (int round = 0; round < 36; round++) {
        int reach = round ? 1 : 4 * static_cast<int>(points.size());
        double centre = best;
        for (int k = -reach; k <= reach; k++) {
            double t = std::clamp(centre + std::ldexp(k * step, -round), knots[0], knots.back());
            double distance = (deBoor(points, knots, t) - p).SquareModulus();
            best = distance < least ? t : best;
            least = std::min(least, distance);
        }
    }
    return best;
}

class Checker {
  public:
    Checker(const Exchange &exchange, Faults &found) : file(exchange), faults(found) {
        for (const auto &[id, entity] : file.entities)
            if (entity.text == "UNCERTAINTY_MEASURE_WITH_UNIT")
                uncertainty = entity[0][0].number;
    }

    void shell(const Value &entity) {
        senses.clear();
        for (const Value &reference : entity[1].items)
            face(reference);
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

    gp_XYZ xyz(const Value &reference) const {
        const Value &triple = file(reference)[1];
        return {triple[0].number, triple[1].number, triple[2].number};
    }

    Polyline pointsOf(const Value &list) const {
        Polyline points;
        for (const Value &reference : list.items)
            points.push_back(xyz(reference));
        return points;
    }

    Polyline arc(const Value &circle, const gp_XYZ &from, const gp_XYZ &to) const {
        const Value &frame = file(circle[1]);
        gp_XYZ centre = xyz(frame[1]), z = xyz(frame[2]), y = z ^ (from - centre);
        y *= circle[2].number / y.Modulus();
        gp_XYZ x = y ^ z;
        double sweep = M_PI + std::atan2((centre - to) * y, (centre - to) * x);
        Polyline line;
        for (int k = 0; k <= SEGMENTS; k++)
            line.push_back(centre + x * std::cos(sweep * k / SEGMENTS) + y * std::sin(sweep * k / SEGMENTS));
        return line;
    }

    // From one vertex to the other. Empty if the knots are wrong, or the curve runs the other way.
    Polyline course(const Value &curve, const gp_XYZ &from, const gp_XYZ &to) const {
        if (curve.text == "CIRCLE")
            return arc(curve, from, to);
        if (curve.text == "LINE") {
            gp_XYZ origin = xyz(curve[1]), direction = xyz(file(curve[2])[1]);
            gp_XYZ start = origin + direction * ((from - origin) * direction);
            return {start, start + direction * (to - from).Modulus()};
        }
        Polyline points = pointsOf(curve[2]), line;
        std::vector<double> knots = curve.text == "BEZIER_CURVE"
                                        ? bezierKnots(curve[1], points.size())
                                        : knotsOf(curve[1], points.size(), curve[6], curve[7]);
        if (knots.empty())
            return line;
        double first =
            (points[0] - from).Modulus() < 1e-3 * uncertainty ? knots[0] : nearest(points, knots, from);
        double last =
            (points.back() - to).Modulus() < 1e-3 * uncertainty ? knots.back() : nearest(points, knots, to);
        for (int k = 0; k <= SEGMENTS && first < last; k++)
            line.push_back(deBoor(points, knots, first + (last - first) * k / SEGMENTS));
        return line;
    }

    Polyline edge(const Value &reference) {
        const Value &entity = file(reference);
        gp_XYZ from = xyz(file(entity[1])[1]), to = xyz(file(entity[2])[1]);
        bool same = entity[4].isTrue();
        Polyline line = course(file(entity[3]), same ? from : to, same ? to : from);
        if (!same)
            std::reverse(line.begin(), line.end());
        if (!line.empty() && (line.front() - from).Modulus() <= uncertainty &&
            (line.back() - to).Modulus() <= uncertainty)
            return line;
        faults.push_back("the curve of edge " + nameOf(reference) + " is bad, or misses its vertices");
        return {from, to};
    }

    Polyline loop(const Value &bound) {
        const std::vector<Value> &uses = file(bound[1])[1].items;
        auto vertex = [&](const Value &use, bool last) {
            return file(use[3])[use[4].isTrue() == last ? 2 : 1].id();
        };
        Polyline all;
        for (size_t k = 0; k < uses.size(); k++) {
            const Value &use = file(uses[k]);
            if (vertex(use, true) != vertex(file(uses[(k + 1) % uses.size()]), false))
                faults.push_back("loop " + nameOf(bound[1]) + " is not closed");
            senses[use[3].id()].push_back(use[4].isTrue() == bound[2].isTrue());
            Polyline line = edge(use[3]);
            if (!use[4].isTrue())
                std::reverse(line.begin(), line.end());
            all.insert(all.end(), line.begin(), line.end() - 1);
        }
        if (!bound[2].isTrue())
            std::reverse(all.begin(), all.end());
        return all;
    }

    // That of the quad of the control net nearest to p.
    static gp_XYZ netNormal(const std::vector<Polyline> &net, const gp_XYZ &p) {
        gp_XYZ normal;
        double least = INFINITY;
        for (size_t i = 1; i < net.size(); i++)
            for (size_t j = 1; j < net[i].size(); j++) {
                double distance = ((net[i][j] + net[i - 1][j - 1]) / 2 - p).SquareModulus();
                if (distance < least)
                    normal = (net[i][j] - net[i - 1][j - 1]) ^ (net[i - 1][j] - net[i][j - 1]);
                least = std::min(least, distance);
            }
        return normal;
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

    gp_XYZ normalAt(const Value &surface, const std::vector<Polyline> &net, const gp_XYZ &p) const {
        if (surface.text == "B_SPLINE_SURFACE_WITH_KNOTS")
            return netNormal(net, p);
        const Value &frame = file(surface[1]);
        gp_XYZ z = xyz(frame[2]), out = p - xyz(frame[1]);
        return surface.text == "PLANE" ? z : surface.text == "SPHERICAL_SURFACE" ? out : out - z * (out * z);
    }

    // A loop's vector area is the integral of the normal over what it encloses, anticlockwise. That says
    // nothing
    // of a warped cap that wraps round, whose normals are more than 120 degrees apart.
    void face(const Value &reference) {
        const Value &entity = file(reference), &surface = file(entity[2]);
        std::vector<Polyline> net = netOf(surface);
        for (size_t b = 0; b < entity[1].items.size(); b++) {
            const Value &bound = file(entity[1][b]);
            Polyline line = loop(bound);
            gp_XYZ area, normal, first = normalAt(surface, net, line[0]);
            bool wraps = false;
            for (size_t k = 0; k < line.size(); k++) {
                const gp_XYZ &next = line[(k + 1) % line.size()];
                area += (line[k] - line[0]) ^ (next - line[0]);
                gp_XYZ here = normalAt(surface, net, line[k]);
                wraps = wraps || (!net.empty() && here * first < -0.5 * here.Modulus() * first.Modulus());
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
