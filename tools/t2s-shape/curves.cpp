#include "curves.hpp"

#include <algorithm>

#include <GeomAdaptor_Curve.hxx>
#include <Geom_BSplineCurve.hxx>

#include "knots.hpp"

extern "C" {
#include "base/gauss.h"
#include "spline/approximate.h"
#include "spline/project.h"
}

namespace {

/* Of the size of the coordinates: what a file's digits may lose. */
constexpr double ROUNDING = 1e-12;
/* Of its mean: a curve whose speed falls below this is parametrised anew. */
constexpr double LEAST_SPEED = 0.05;
/* Of the speed: a greater jump at a knot would put a corner into the pcurves. */
constexpr double SPEED_JUMP = 1e-3;
enum { SAMPLES = 32 };

template <class Function> bool approximate(Function function, int dimension, double tolerance, Curve &curve) {
    auto call = [](void *context, double t, double *point) { (*static_cast<Function *>(context))(t, point); };
    return curve_approximate(call, &function, dimension, tolerance, &curve);
}

/* A stretch of a curve, with parameters that divide it finely and include its knots. */
struct Stretch {
    GeomAdaptor_Curve curve;
    double from, to;
    std::vector<Knot> knots;
    std::vector<double> sites;

    Stretch(const Handle(Geom_Curve) & source, double first, double last)
        : curve(source), from(first), to(last), knots(curve_knots(source, first, last)) {
        int steps = std::max(3, SAMPLES / ((int)knots.size() + 1));
        for (size_t k = 0; k <= knots.size(); k++) {
            double a = k ? knots[k - 1].at : from, b = k < knots.size() ? knots[k].at : to;
            for (int step = 0; step < steps; step++)
                sites.push_back(a + (b - a) * step / steps);
        }
        sites.push_back(to);
    }
    Vec3 point(double t) const { return to_vec(curve.Value(t)); }
    Vec3 velocity(double t) const {
        gp_Pnt p;
        gp_Vec v;
        curve.D1(t, p, v);
        return to_vec(v.XYZ());
    }
    double length(double a, double b) const {
        const GaussRule *rule = gauss_rule(6);
        double sum = 0;
        for (int k = 0; k < rule->count; k++)
            sum += rule->weights[k] * vec_norm(velocity(a + (b - a) * rule->nodes[k]));
        return sum * (b - a);
    }
};

bool is_straight(const Stretch &stretch, double tolerance) {
    Vec3 start = stretch.point(stretch.from), along = vec_unit(vec_sub(stretch.point(stretch.to), start));
    return std::all_of(stretch.sites.begin(), stretch.sites.end(), [&](double t) {
        return vec_norm(vec_cross(vec_sub(stretch.point(t), start), along)) <= tolerance;
    });
}

EdgeCurve arc_about(Vec3 centre, Vec3 axis, Vec3 start, Vec3 end) {
    EdgeCurve arc{};
    arc.type = CURVE_ARC;
    Vec3 x = vec_sub(start, centre), to = vec_sub(end, centre);
    arc.radius = vec_norm(x);
    arc.frame = {centre, axis, vec_unit(vec_step(x, -vec_dot(x, axis), axis))};
    arc.sweep = PI + atan2(-vec_dot(vec_cross(x, to), axis), -vec_dot(x, to));
    return arc;
}

EdgeCurve arc_through(Vec3 start, Vec3 middle, Vec3 end) {
    Vec3 a = vec_sub(start, middle), b = vec_sub(end, middle), normal = vec_cross(a, b);
    Vec3 out = vec_cross(vec_step(vec_scale(b, vec_dot(a, a)), -vec_dot(b, b), a), normal);
    Vec3 centre = vec_step(middle, 0.5 / vec_dot(normal, normal), out);
    return arc_about(centre, vec_scale(vec_unit(normal), -1), start, end);
}

double circle_distance(const EdgeCurve &arc, Vec3 p) {
    Vec3 d = vec_sub(p, arc.frame.origin);
    return hypot(vec_dot(d, arc.frame.z), vec_norm(vec_cross(d, arc.frame.z)) - arc.radius);
}

/* A circle stays as it is if it meets the ends. A spline that is a circle becomes one, unless it is so flat
 * that its centre is uncertain. */
bool make_arc(const Stretch &stretch, const Vec3 ends[2], double tolerance, EdgeCurve &arc) {
    Vec3 own[3] = {stretch.point(stretch.from), stretch.point((stretch.from + stretch.to) / 2),
                   stretch.point(stretch.to)};
    if (stretch.curve.GetType() == GeomAbs_Circle) {
        gp_Circ circle = stretch.curve.Circle();
        arc = arc_about(to_vec(circle.Location()), to_vec(circle.Axis().Direction().XYZ()), ends[0], ends[1]);
        double rounding = ROUNDING * (arc.radius + vec_norm(ends[0]));
        if (fmax(circle_distance(arc, ends[0]), circle_distance(arc, ends[1])) < rounding &&
            fabs(arc.radius - circle.Radius()) < rounding)
            return true;
    } else {
        arc = arc_through(own[0], own[1], own[2]);
        for (double t : stretch.sites)
            if (!(circle_distance(arc, stretch.point(t)) < tolerance / 10 && arc.sweep > 0.05))
                return false;
    }
    Vec3 shift = vec_scale(vec_add(vec_sub(ends[0], own[0]), vec_sub(ends[1], own[2])), 0.5);
    arc = arc_through(ends[0], vec_add(own[1], shift), ends[1]);
    return arc.sweep <= PI && arc.sweep > 1e-4;
}

bool has_even_speed(const Stretch &stretch) {
    double least = INFINITY, sum = 0, step = 1e-9 * (stretch.to - stretch.from);
    for (double t : stretch.sites) {
        double speed = vec_norm(stretch.velocity(clamp(t, stretch.from + step, stretch.to - step)));
        least = fmin(least, speed), sum += speed;
    }
    for (const Knot &knot : stretch.knots) {
        Vec3 before = stretch.velocity(knot.at - step), after = stretch.velocity(knot.at + step);
        if (knot.continuity == 0 && fabs(vec_norm(before) - vec_norm(after)) > SPEED_JUMP * vec_norm(after))
            return false;
    }
    return least > LEAST_SPEED * sum / (double)stretch.sites.size();
}

bool copy_spline(const Stretch &stretch, Curve &out) {
    if (stretch.curve.GetType() != GeomAbs_BSplineCurve || stretch.curve.IsRational() ||
        stretch.curve.Degree() > MAX_DEGREE)
        return false;
    auto piece = Handle(Geom_BSplineCurve)::DownCast(stretch.curve.BSpline()->Copy());
    piece->Segment(stretch.from, stretch.to, 1e-7 * (stretch.to - stretch.from));
    if (piece->IsPeriodic())
        return false;
    out = curve_make(unit_basis(piece->Degree(), piece->KnotSequence()), 3);
    for (int k = 0; k < out.basis.count; k++)
        vec_store(out.points + 3 * k, to_vec(piece->Pole(k + 1)));
    if (basis_valid(&out.basis))
        return true;
    curve_free(&out);
    return false;
}

bool fit_by_length(const Stretch &stretch, double tolerance, Curve &out) {
    const std::vector<double> &sites = stretch.sites;
    std::vector<double> lengths = {0};
    for (size_t k = 1; k < sites.size(); k++)
        lengths.push_back(lengths.back() + stretch.length(sites[k - 1], sites[k]));
    auto at_length = [&](double share, double *point) {
        double wanted = share * lengths.back();
        size_t k = std::upper_bound(lengths.begin(), lengths.end() - 1, wanted) - lengths.begin() - 1;
        double low = sites[k], high = sites[k + 1], t = (low + high) / 2;
        for (int round = 0; round < 60; round++) { /* Newton's method within a bracket */
            double excess = lengths[k] + stretch.length(sites[k], t) - wanted;
            if (fabs(excess) < tolerance / 100)
                break;
            (excess > 0 ? high : low) = t;
            t -= excess / vec_norm(stretch.velocity(t));
            t = t > low && t < high ? t : (low + high) / 2;
        }
        vec_store(point, stretch.point(t));
    };
    return approximate(at_length, 3, tolerance, out);
}

/* The parameter of the point of the stretch that is nearest to p, which is on it or nearly so. */
double nearest_parameter(const Stretch &stretch, const std::vector<Vec3> &points, Vec3 p) {
    size_t best = 0;
    for (size_t k = 1; k < points.size(); k++)
        best = vec_distance(points[k], p) < vec_distance(points[best], p) ? k : best;
    double low = stretch.sites[best ? best - 1 : 0], high = stretch.sites[best + (best + 1 < points.size())];
    double t = (low + high) / 2;
    for (int round = 0; round < 40; round++) {
        Vec3 velocity = stretch.velocity(t);
        double step = vec_dot(vec_sub(p, stretch.point(t)), velocity) / vec_dot(velocity, velocity);
        if (!(fabs(step) > 1e-12 * (stretch.to - stretch.from)))
            break;
        (step < 0 ? high : low) = t;
        t = t + step > low && t + step < high ? t + step : (low + high) / 2;
    }
    return t;
}

} // namespace

void curve_move_ends(Curve &curve, const double *start, const double *end) {
    int last = curve.basis.count - 1;
    for (int d = 0; d < curve.dimension; d++) {
        double *points = curve.points + d;
        double shifts[2] = {start[d] - points[0], end[d] - points[last * curve.dimension]};
        for (int k = 1; k < last; k++)
            points[k * curve.dimension] +=
                shifts[0] + basis_greville(&curve.basis, k) * (shifts[1] - shifts[0]);
        points[0] = start[d];
        points[last * curve.dimension] = end[d];
    }
}

EdgeCurve edge_curve(const Handle(Geom_Curve) & curve, double from, double to, const Vec3 ends[2],
                     double tolerance) {
    Stretch stretch(curve, from, to);
    EdgeCurve result{};
    bool is_line = is_straight(stretch, tolerance / 10);
    if (!is_line && make_arc(stretch, ends, tolerance, result))
        return result;
    result = {};
    auto at_parameter = [&](double t, double *p) { vec_store(p, stretch.point(from + t * (to - from))); };
    bool done = true;
    if (is_line)
        result.spline = curve_segment(3, ends[0].at, ends[1].at);
    else if (!has_even_speed(stretch))
        done = fit_by_length(stretch, tolerance, result.spline);
    else if (!copy_spline(stretch, result.spline))
        done = approximate(at_parameter, 3, tolerance, result.spline);
    if (!done) {
        edge_curve_free(&result);
        throw Refusal{"has an edge too rough for a polynomial spline near " + place_text(to_point(ends[0]))};
    }
    curve_move_ends(result.spline, ends[0].at, ends[1].at);
    return result;
}

double curve_gap(const EdgeCurve &curve, const FaceSurface &surface, const Curve &pcurve) {
    int steps = SAMPLES + 6 * std::max(curve.spline.basis.count, pcurve.basis.count);
    double gap = 0;
    for (int k = 0; k <= steps; k++) {
        double t = (double)k / steps, uv[2];
        Vec3 p = edge_curve_point(&curve, t, nullptr);
        if (surface.type == SURFACE_SPLINE)
            curve_evaluate(&pcurve, t, 0, uv);
        else
            face_surface_parameters(&surface, p, uv);
        double distance = vec_distance(p, face_surface_evaluate(&surface, uv[0], uv[1], 0).p);
        gap = std::isnan(distance) ? INFINITY : fmax(gap, distance);
    }
    return gap;
}

/* The file's pcurve is sure to be on the right sheet and is well behaved at poles, but is often less accurate
 * than a projection. So both are tried. */
Curve patch_pcurve(const Wireframe &wireframe, const Coedge &coedge, const EdgeCurve &curve,
                   const SplinePatch &patch) {
    auto [from, to] = std::minmax(coedge.range[0], coedge.range[1]);
    Stretch stretch(wireframe.edges[coedge.edge].curve, from, to);
    FaceSurface surface{};
    surface.spline = patch.spline;
    auto given_at = [&](double t, double *uv) {
        gp_Pnt2d given = coedge.pcurve->Value(t);
        for (int d = 0; d < 2; d++)
            uv[d] = clamp((given.Coord(d + 1) - patch.box.low[d]) / patch.box.extent(d), 0, 1);
    };
    std::vector<Vec3> points;
    double speed = 0, given_gap = 0, least_gap = 0, tolerance = wireframe.tolerance;
    for (double t : stretch.sites) {
        double uv[2];
        given_at(t, uv);
        Jet jet = surface_evaluate(&patch.spline, uv[0], uv[1], 1);
        points.push_back(stretch.point(t));
        speed = fmax(speed, fmax(vec_norm(jet.u), vec_norm(jet.v)));
        given_gap = fmax(given_gap, vec_distance(jet.p, points.back()));
        Foot foot = surface_project(&surface, points.back(), 0, tolerance / 100, uv);
        least_gap = fmax(least_gap, vec_distance(foot.point, points.back()));
    }
    given_gap += fmax(vec_distance(points.front(), edge_curve_point(&curve, 0, nullptr)),
                      vec_distance(points.back(), edge_curve_point(&curve, 1, nullptr)));
    Curve best{};
    double best_gap = INFINITY;
    for (bool projects : {true, false}) {
        auto function = [&](double t, double *uv) {
            Vec3 p = edge_curve_point(&curve, t, nullptr);
            given_at(t <= 0 ? stretch.from : t >= 1 ? stretch.to : nearest_parameter(stretch, points, p), uv);
            if (projects)
                surface_project(&surface, p, 0, tolerance / 100, uv);
        };
        if (projects && given_gap < fmax(2 * tolerance, 1.1 * least_gap))
            continue;
        Curve pcurve{};
        bool smooth =
            approximate(function, 2, fmax(tolerance, (projects ? least_gap : given_gap) / 4) / speed, pcurve);
        double gap = curve_gap(curve, surface, pcurve);
        if (!best.points || gap < best_gap)
            std::swap(best, pcurve), best_gap = smooth ? gap : INFINITY;
        curve_free(&pcurve);
        if (best_gap < given_gap)
            break;
    }
    return best;
}
