#include "partition.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include <BOPAlgo_Builder.hxx>
#include <BRepGProp.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>

#include "base/sets.h"

namespace {

/* Of a volume: by how much its pieces may add up to more or less, and how well each is integrated. */
constexpr double VOLUME_SLACK = 2e-4, QUADRATURE = 1e-6;
enum { NO_CELL = -1 };

/* A face of the cells, oriented to have cells[BEHIND] behind it. */
struct Wall {
    TopoDS_Face face;
    int cells[2];
};

double exact_volume(const TopoDS_Shape &shape) {
    GProp_GProps properties;
    BRepGProp::VolumeProperties(shape, properties, QUADRATURE);
    return properties.Mass();
}

bool on_one_surface(const TopoDS_Shape &a, const TopoDS_Shape &b) {
    TopLoc_Location first, second;
    return BRep_Tool::Surface(TopoDS::Face(a), first) == BRep_Tool::Surface(TopoDS::Face(b), second) &&
           first == second;
}

class Partition {
  public:
    Partition(const Solid &source, const std::vector<Filler> &fillers, double fuzz,
              const Message_ProgressRange &progress);
    Solid result();

  private:
    const Solid &solid;
    BOPAlgo_Builder fuse;
    TopTools_IndexedMapOfShape cells, faces; /* numbered from 1 */
    std::vector<int> fills;                  /* by cell, from 0 */
    std::vector<Wall> walls;                 /* by face, from 0 */

    TopTools_ListOfShape pieces(const TopoDS_Shape &shape) const;
    void check_volume(double fuzz) const;
    void fill(const Filler &filler);
    void find_walls();
    std::vector<int> number_zones(Solid &zoned) const;
};

TopTools_ListOfShape Partition::pieces(const TopoDS_Shape &shape) const {
    if (const TopTools_ListOfShape *images = fuse.Images().Seek(shape))
        return *images;
    TopTools_ListOfShape same;
    same.Append(shape);
    return same;
}

Partition::Partition(const Solid &source, const std::vector<Filler> &fillers, double fuzz,
                     const Message_ProgressRange &progress)
    : solid(source) {
    fuse.AddArgument(solid.whole);
    for (const Filler &filler : fillers)
        for (const TopoDS_Shape &tool : filler.solids)
            fuse.AddArgument(tool);
    if (fuse.Arguments().Extent() > 1) {
        fuse.SetNonDestructive(true);
        fuse.SetFuzzyValue(fuzz);
        fuse.SetToFillHistory(false);
        fuse.Perform(progress);
    }
    if (fuse.HasErrors())
        throw Refusal{"Open CASCADE cannot intersect the faces, or takes too long"};
    for (const TopoDS_Shape &cell : pieces(solid.whole))
        cells.Add(cell);
    fills.resize(cells.Extent());
    for (const Filler &filler : fillers)
        fill(filler);
    find_walls();
    check_volume(fuzz);
}

/* A gap leaves the volume uncertain by about its width times the area. */
void Partition::check_volume(double fuzz) const {
    double whole = exact_volume(solid.whole), sum = 0;
    double slack =
        VOLUME_SLACK * whole + (fuzz + shape_tolerance(solid.whole)) * pow(shape_size(solid.whole), 2);
    for (int c = 1; c <= cells.Extent(); c++) {
        double volume = exact_volume(cells(c));
        if (!(volume > 0))
            throw Refusal{"a zone has no volume at " + place_text(cells(c))};
        sum += volume;
    }
    if (!(fabs(sum - whole) <= slack))
        throw Refusal{"the zones do not add up to the solid at " + place_text(solid.whole)};
}

void Partition::fill(const Filler &filler) {
    std::vector<bool> inside(fills.size());
    for (const TopoDS_Shape &tool : filler.solids)
        for (const TopoDS_Shape &piece : pieces(tool))
            if (int cell = cells.FindIndex(piece))
                inside[cell - 1] = true;
    for (size_t c = 0; c < fills.size(); c++)
        fills[c] |= inside[c] == filler.fills_inside ? filler.fill : 0;
}

void Partition::find_walls() {
    for (int c = 0; c < cells.Extent(); c++)
        for (TopExp_Explorer walk(cells(c + 1), TopAbs_FACE); walk.More(); walk.Next()) {
            const TopoDS_Face &face = TopoDS::Face(walk.Current());
            if (face.Orientation() != TopAbs_FORWARD && face.Orientation() != TopAbs_REVERSED)
                continue;
            size_t w = faces.Add(face) - 1;
            if (w == walls.size())
                walls.push_back({face, {c, NO_CELL}});
            else if (walls[w].cells[IN_FRONT] == NO_CELL && face.Orientation() != walls[w].face.Orientation())
                walls[w].cells[IN_FRONT] = c;
            else
                throw Refusal{"zones overlap at " + place_text(face)};
        }
}

/* Neighbouring cells with one fill make a zone. Returns the zones by cell. */
std::vector<int> Partition::number_zones(Solid &zoned) const {
    std::vector<int> sets(fills.size()), zones(fills.size());
    std::iota(sets.begin(), sets.end(), 0);
    for (const Wall &wall : walls)
        if (wall.cells[IN_FRONT] != NO_CELL && fills[wall.cells[BEHIND]] == fills[wall.cells[IN_FRONT]])
            set_join(sets.data(), wall.cells[BEHIND], wall.cells[IN_FRONT]);
    zoned.fills = {0};
    for (int c = 0; c < (int)fills.size(); c++) {
        int first = set_find(sets.data(), c);
        zones[c] = first < c ? zones[first] : (int)zoned.fills.size();
        if (first == c)
            zoned.fills.push_back(fills[c]);
    }
    return zones;
}

/* Of faces that coincide the fuse keeps any one, but the result must have the user's surface. */
Solid Partition::result() {
    Solid zoned{solid.whole, {}};
    std::vector<int> zones = number_zones(zoned);
    std::multimap<int, TopoDS_Shape> twins;
    for (TopTools_DataMapOfShapeShape::Iterator twin(fuse.ShapesSD()); twin.More(); twin.Next())
        if (int w = faces.FindIndex(twin.Value()))
            twins.emplace(w - 1, twin.Key());
    std::vector<bool> taken(walls.size());
    for (const SolidFace &original : solid.faces)
        for (const TopoDS_Shape &piece : pieces(original.face)) {
            int w = faces.FindIndex(piece) - 1;
            if (w < 0 || walls[w].cells[IN_FRONT] != NO_CELL || taken[w])
                throw Refusal{"a piece of face " + std::to_string(original.label.number) + " is lost at " +
                              place_text(piece)};
            taken[w] = true;
            TopoDS_Shape face = walls[w].face;
            for (auto [twin, end] = twins.equal_range(w); twin != end; ++twin)
                if (!on_one_surface(face, original.face) && on_one_surface(twin->second, original.face))
                    face = twin->second.Oriented(original.face.Orientation());
            zoned.faces.push_back({TopoDS::Face(face), original.label, {zones[walls[w].cells[BEHIND]], 0}});
        }
    for (size_t w = 0; w < walls.size(); w++) {
        const Wall &wall = walls[w];
        if (!taken[w] && wall.cells[IN_FRONT] == NO_CELL)
            throw Refusal{"a zone is open at " + place_text(wall.face)};
        if (taken[w] || zones[wall.cells[BEHIND]] == zones[wall.cells[IN_FRONT]])
            continue;
        SolidFace &face = zoned.faces.emplace_back(
            SolidFace{wall.face, {}, {zones[wall.cells[BEHIND]], zones[wall.cells[IN_FRONT]]}});
        if (face.face.Orientation() == TopAbs_REVERSED) {
            face.face.Reverse();
            std::swap(face.zones[BEHIND], face.zones[IN_FRONT]);
        }
    }
    return zoned;
}

} // namespace

Solid partition(const Solid &solid, const std::vector<Filler> &fillers, double fuzz,
                const Message_ProgressRange &progress) {
    return Partition(solid, fillers, fuzz, progress).result();
}
