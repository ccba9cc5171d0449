/* Open CASCADE's offsets and Booleans often fail without a word, so each result is verified, and there are
 * several ways to get it. */
#include "zoning.hpp"

/* As the library was built. */
#define OCC_CONVERT_SIGNALS

#include <algorithm>
#include <csignal>
#include <ctime>
#include <functional>
#include <map>
#include <set>

#include <BRep_Tool.hxx>
#include <Message_ProgressIndicator.hxx>
#include <OSD.hxx>
#include <Standard_ErrorHandler.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>

#include "convert.hpp"
#include "layer.hpp"
#include "probe.hpp"

extern "C" {
#include "shape/records.h"
}

namespace {

/* Of the solid's size: how near faces must be to become one. The first covers single precision. */
constexpr double FUZZES[] = {1e-6, 0, 5e-5};
/* In seconds of processor time, for one attempt and for all at one layer. */
constexpr double PATIENCE = 10, TOTAL_PATIENCE = 25;
enum { GRID = 4 };

double seconds_since(std::clock_t start) {
    return (double)(std::clock() - start) / CLOCKS_PER_SEC;
}

class Deadline : public Message_ProgressIndicator {
    std::clock_t start = std::clock();

    bool UserBreak() override { return seconds_since(start) > PATIENCE; }
    void Show(const Message_ProgressScope &, bool) override {}
};

/* Returns whether the work ended without a refusal or a crash. `cause` keeps the latest that names a place.
 */
bool attempt(const std::function<void(Deadline &)> &work, std::string &cause) {
    std::string failure = "Open CASCADE fails on it";
    Handle(Deadline) deadline = new Deadline;
    try {
        OCC_CATCH_SIGNALS
        work(*deadline);
        return true;
    } catch (const Refusal &refusal) {
        failure = refusal.cause;
    } catch (const Standard_Failure &) {
    }
    if (cause.empty() || failure.find("x=") != std::string::npos)
        cause = failure;
    return false;
}

void convert_checked(const Solid &zoned, ZoneComplex &out) {
    zone_complex_free(&out);
    out.gap = 0;
    convert(zoned, out);
    ZoneComplexes one{&out, 1, 1};
    if (Error error{}; !shape_check(&one, &error))
        throw Refusal{error.message};
}

/* An offset extends a torus that crosses its axis, and then spends very long on its intersections. */
bool is_spindle(const SolidFace &face) {
    BRepAdaptor_Surface surface(face.face, false);
    return surface.GetType() == GeomAbs_Torus &&
           surface.Torus().MajorRadius() < surface.Torus().MinorRadius();
}

/* Leaves in `out` the solid with this layer alone. */
Filler make_layer(const Layer &layer, ZoneComplex &out) {
    using Range = const Message_ProgressRange &;
    std::function<Filler(Range)> ways[] = {
        [&](Range range) { return layer_by_hollowing(layer, false, range); },
        [&](Range range) { return layer_by_slabs(layer, true, range); },
        [&](Range range) { return layer_by_hollowing(layer, true, range); },
        [&](Range range) { return layer_by_shrinking(layer, range); },
        [&](Range range) { return layer_by_slabs(layer, false, range); }};
    if (std::any_of(layer.solid.faces.begin(), layer.solid.faces.end(), is_spindle))
        std::swap(ways[0], ways[1]);
    std::string cause;
    Filler filler;
    std::clock_t start = std::clock();
    for (const auto &way : ways) {
        auto work = [&](Deadline &deadline) {
            filler = way(deadline.Start());
            Solid zoned =
                partition(layer.solid, {filler}, FUZZES[0] * shape_size(layer.solid.whole), deadline.Start());
            verify_layer(layer, zoned);
            convert_checked(zoned, out);
        };
        if (attempt(work, cause))
            return filler;
        if (seconds_since(start) > TOTAL_PATIENCE)
            break;
    }
    char thickness[32];
    (void)snprintf(thickness, sizeof thickness, "%g", layer.thickness);
    throw Refusal{std::string("cannot be offset by ") + thickness + " mm: " + cause +
                  "; try a thinner skin, or model the lattice's region and give it with --core"};
}

/* A missed intersection would leave part of the core's boundary inside a zone of lattice. */
void verify_core(const Solid &zoned, const std::vector<Solid> &core, double slack) {
    std::vector<SolidFace> walls;
    for (const SolidFace &face : zoned.faces)
        for (int side = 0; side < 2; side++)
            if (face.zones[side] && zoned.fills[face.zones[side]] != FILL_SOLID) {
                walls.push_back(face);
                walls.back().face.Compose(side == BEHIND ? TopAbs_FORWARD : TopAbs_REVERSED);
            }
    Probe lattice(walls);
    std::vector<Probe> probes;
    probes.reserve(core.size());
    for (const Solid &solid : core)
        probes.emplace_back(solid.faces);
    for (Probe &probe : probes)
        for (FaceProbe &face : probe.faces)
            for (const FacePoint &sample : face.samples(probe.faces.size() > 1000 ? 1 : GRID)) {
                gp_Pnt p = sample.below(-2 * slack);
                if (!box_holds(&lattice.box, to_vec(p)))
                    continue;
                Nearest nearest = lattice.nearest(p);
                bool in_core = false;
                for (size_t k = 0; k < probes.size() && nearest.behind; k++)
                    if (Nearest own = probes[k].nearest(p); own.behind || own.on_edge)
                        in_core = true;
                if (nearest.behind && nearest.distance > slack && !in_core)
                    throw Refusal{"an intersection is missed at " + place_text(p)};
            }
}

/* Where a core only touches a face, the material between them has no thickness. The line of contact may lie
 * inside that face, and then counts for both of its sides. */
void refuse_pinches(const Solid &zoned) {
    TopTools_IndexedMapOfShape edges;
    std::map<std::pair<int, int>, int> uses; /* by edge and zone */
    for (const SolidFace &face : zoned.faces)
        for (TopExp_Explorer walk(face.face, TopAbs_EDGE); walk.More(); walk.Next()) {
            const TopoDS_Edge &edge = TopoDS::Edge(walk.Current());
            int sides = edge.Orientation() == TopAbs_INTERNAL ? 2 : 1;
            for (int zone : face.zones)
                if (zone && !BRep_Tool::Degenerated(edge) && (uses[{edges.Add(edge), zone}] += sides) > 2)
                    throw Refusal{"the material would touch itself along the edge at " + place_text(edge)};
        }
}

/* The library's handlers turn a crash into an exception, for as long as this lives. */
struct CrashGuard {
    CrashGuard() {
        OSD::SetSignal(OSD_SignalMode_Set, false);
        for (int request : {SIGHUP, SIGINT, SIGQUIT})
            (void)signal(request, SIG_DFL);
    }
    ~CrashGuard() { OSD::SetSignal(OSD_SignalMode_Unset, false); }
};

} // namespace

void convert_with_zones(const Solid &solid, const std::vector<int> &fills, double thickness,
                        const std::vector<Solid> &core, ZoneComplex &out) {
    std::set<int> kinds(fills.begin(), fills.end());
    kinds.erase(FILL_LATTICE);
    if (kinds.empty() && core.empty())
        return convert(solid, out);
    CrashGuard guard;
    std::vector<Filler> fillers;
    fillers.reserve(kinds.size() + 1);
    for (int fill : kinds)
        fillers.push_back(make_layer({solid, fills, fill, thickness}, out));
    if (fillers.size() == 1 && core.empty())
        return;
    double size = shape_size(solid.whole), tolerance = shape_tolerance(solid.whole);
    if (!core.empty())
        fillers.push_back({{}, false, FILL_SOLID});
    Box box = shape_bounds(solid.whole);
    for (const Solid &part : core)
        if (Box own = shape_bounds(part.whole); boxes_meet(&box, &own)) {
            fillers.back().solids.push_back(part.whole);
            tolerance = fmax(tolerance, shape_tolerance(part.whole));
        }
    std::string cause;
    for (double fuzz : FUZZES) {
        auto work = [&](Deadline &deadline) {
            Solid zoned = partition(solid, fillers, fuzz * size, deadline.Start());
            verify_core(zoned, core, 2 * (tolerance + FUZZES[2] * size));
            refuse_pinches(zoned);
            convert_checked(zoned, out);
        };
        if (attempt(work, cause))
            return;
    }
    throw Refusal{core.empty()
                      ? "cannot be divided where its layers cross: " + cause + "; use --core"
                      : "cannot be divided by the core: " + cause +
                            "; let the core stick out of the shape or keep clear of its faces, and let its "
                            "solids overlap or stay apart"};
}
