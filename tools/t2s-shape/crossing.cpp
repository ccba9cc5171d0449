#include "crossing.hpp"

#include <array>
#include <map>
#include <optional>

#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Poly_Triangulation.hxx>

#include "probe.hpp"

extern "C" {
#include "base/box_tree.h"
}

namespace {

/* Of the solid's size, and in radians: how closely triangles follow the faces. */
constexpr double SAG = 4e-3, BEND = 0.7;
/* The sine of the least angle at which faces cross rather than touch. */
constexpr double LEAST_SINE = 0.02;
/* Of the solid's size: what is nearer to an edge, or less deep in another solid, is contact. */
constexpr double CONTACT = 1e-4;
enum { TRIES_PER_PAIR = 12, GRID = 3, NEWTON_STEPS = 8 };

struct Triangle {
    Box box;
    std::array<Vec3, 3> corners;
    int face;
};

/* Calls visit(i, j) for all i < j whose boxes meet, until it returns true. */
template <class Item, class Visit> void for_near_pairs(const std::vector<Item> &items, Visit visit) {
    if (items.empty())
        return;
    BoxTree tree = box_tree_make(&items[0].box, sizeof(Item), items.size());
    IntList found{};
    std::shared_ptr<void> release(nullptr, [&](void *) { free(found.at), box_tree_free(&tree); });
    for (size_t i = 0; i < items.size(); i++) {
        found.count = 0;
        box_tree_find(&tree, &items[i].box, &found);
        for (size_t k = 0; k < found.count; k++)
            if ((size_t)found.at[k] > i && visit(i, (size_t)found.at[k]))
                return;
    }
}

std::vector<Triangle> triangulate(const Solid &solid, double size) {
    IMeshTools_Parameters parameters;
    parameters.Deflection = SAG * size;
    parameters.Angle = BEND;
    parameters.ControlSurfaceDeflection = false;
    BRepMesh_IncrementalMesh mesher(solid.whole, parameters);
    std::vector<Triangle> triangles;
    for (size_t f = 0; f < solid.faces.size(); f++) {
        TopLoc_Location location;
        Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(solid.faces[f].face, location);
        for (int t = 1; mesh && t <= mesh->NbTriangles(); t++) {
            Triangle &triangle = triangles.emplace_back(Triangle{box_empty(), {}, (int)f});
            for (int k = 0; k < 3; k++) {
                triangle.corners[k] = to_vec(mesh->Node(mesh->Triangle(t)(k + 1)).Transformed(location));
                box_add(&triangle.box, triangle.corners[k]);
            }
        }
    }
    BRepTools::Clean(solid.whole);
    return triangles;
}

/* Where a side of one triangle passes through the other, with both ends clear of its plane. */
std::optional<Vec3> piercing(const Triangle &sides, const Triangle &target, double clearance) {
    const auto &c = target.corners;
    Vec3 normal = vec_unit(vec_cross(vec_sub(c[1], c[0]), vec_sub(c[2], c[0])));
    for (int k = 0; k < 3; k++) {
        Vec3 a = sides.corners[k], b = sides.corners[(k + 1) % 3];
        double from = vec_dot(vec_sub(a, c[0]), normal), to = vec_dot(vec_sub(b, c[0]), normal);
        if (!(fmin(from, to) < -clearance && fmax(from, to) > clearance))
            continue;
        Vec3 p = vec_step(a, from / (from - to), vec_sub(b, a));
        bool inside = true;
        for (int j = 0; j < 3; j++)
            inside =
                inside && vec_dot(vec_cross(vec_sub(c[(j + 1) % 3], c[j]), vec_sub(p, c[j])), normal) >= 0;
        if (inside)
            return p;
    }
    return {};
}

/* Moves p onto both surfaces by Newton's method, and tells whether it is then well inside both faces. */
bool confirm(FaceProbe &first, FaceProbe &second, double margin, gp_Pnt &p) {
    for (int step = 0; step < NEWTON_STEPS; step++) {
        FacePoint a = first.project(p), b = second.project(p);
        double sine = a.normal.CrossMagnitude(b.normal), cosine = a.normal.Dot(b.normal);
        if (!(sine > LEAST_SINE))
            return false;
        if (p.Distance(a.point) + p.Distance(b.point) < LEAST_SINE * margin)
            return first.holds(a) && second.holds(b) && first.border_distance(p) * sine > margin &&
                   second.border_distance(p) * sine > margin;
        double s = a.height(p), t = b.height(p);
        p.Translate((a.normal * (cosine * t - s) + b.normal * (cosine * s - t)) / (sine * sine));
    }
    return false;
}

/* A revolved face whose meridian has points on both sides of the axis passes through itself there. */
void refuse_axis_crossing(const SolidFace &face, double margin) {
    constexpr int STEPS = 64;
    BRepAdaptor_Surface surface(face.face);
    if (surface.GetType() != GeomAbs_Torus && surface.GetType() != GeomAbs_SurfaceOfRevolution)
        return;
    gp_Ax1 axis = surface.GetType() == GeomAbs_Torus ? surface.Torus().Axis() : surface.AxeOfRevolution();
    double first = surface.FirstVParameter(), step = (surface.LastVParameter() - first) / STEPS;
    gp_Vec before;
    for (int k = 0; k <= STEPS; k++) {
        gp_Pnt p = surface.Value(surface.FirstUParameter(), first + k * step);
        gp_Vec around = gp_Vec(axis.Location(), p).Crossed(axis.Direction());
        if (around.Magnitude() > margin && std::exchange(before, around).Dot(around) < 0)
            throw Refusal{"intersects itself: face " + std::to_string(face.label.number) +
                          " crosses its own axis near " + place_text(p)};
    }
}

/* A point just inside one solid that is also inside the other. */
std::optional<gp_Pnt> shared_point(Probe &own, Probe &other, double depth) {
    for (FaceProbe &face : own.faces) {
        if (Box box = shape_bounds(face.face); !boxes_meet(&box, &other.box))
            continue;
        for (const FacePoint &sample : face.samples(GRID)) {
            gp_Pnt p = sample.below(2 * depth);
            if (!box_holds(&other.box, to_vec(p)))
                continue;
            if (Nearest nearest = other.nearest(p); nearest.behind && nearest.distance > depth)
                return p;
        }
    }
    return {};
}

} // namespace

/* Triangles only suggest places, since those of a thin wall may cross where its faces do not. */
void refuse_crossing(const Solid &solid) {
    double size = shape_size(solid.whole), margin = fmax(CONTACT * size, 2 * shape_tolerance(solid.whole));
    for (const SolidFace &face : solid.faces)
        refuse_axis_crossing(face, 10 * margin);
    std::vector<Triangle> triangles = triangulate(solid, size);
    Probe probe(solid.faces);
    std::map<std::pair<int, int>, int> tries;
    for_near_pairs(triangles, [&](size_t i, size_t j) {
        const Triangle &a = triangles[i], &b = triangles[j];
        if (a.face == b.face)
            return false;
        std::optional<Vec3> place = piercing(a, b, margin);
        place = place ? place : piercing(b, a, margin);
        if (!place || tries[{a.face, b.face}]++ >= TRIES_PER_PAIR)
            return false;
        if (gp_Pnt p = to_point(*place); confirm(probe.faces[a.face], probe.faces[b.face], margin, p))
            throw Refusal{"intersects itself: faces " + std::to_string(solid.faces[a.face].label.number) +
                          " and " + std::to_string(solid.faces[b.face].label.number) + " cross at " +
                          place_text(p)};
        return false;
    });
}

void report_overlap(const std::vector<Solid> &solids, const char *name) {
    std::vector<Probe> probes;
    for (size_t k = 0; solids.size() > 1 && k < solids.size(); k++)
        probes.emplace_back(solids[k].faces);
    for_near_pairs(probes, [&](size_t i, size_t j) {
        double depth = CONTACT * fmin(shape_size(solids[i].whole), shape_size(solids[j].whole)) +
                       shape_tolerance(solids[i].whole) + shape_tolerance(solids[j].whole);
        std::optional<gp_Pnt> place = shared_point(probes[i], probes[j], depth);
        place = place ? place : shared_point(probes[j], probes[i], depth);
        if (place)
            report("%s: solids %zu and %zu overlap at %s; each is filled on its own, so their lattices "
                   "overlap too",
                   name, i + 1, j + 1, place_text(*place).c_str());
        return place.has_value();
    });
}
