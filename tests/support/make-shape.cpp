/* make-shape NAME FILE [UNIT]
 * Writes a test shape as STEP, or as STL if FILE ends in .stl, and prints Open CASCADE's volume in mm^3. NAME
 * is one of the table at the end, or a number that seeds a random shape. UNIT is MM, CM, M or INCH. */
#include <cstdio>
#include <functional>
#include <map>
#include <random>
#include <string>

#include <BRepAlgoAPI_Common.hxx>
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepFilletAPI_MakeChamfer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepGProp.hxx>
#include <BRepLib.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepOffsetAPI_MakePipeShell.hxx>
#include <BRepOffsetAPI_ThruSections.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRep_Builder.hxx>
#include <GCE2d_MakeSegment.hxx>
#include <GC_MakeArcOfCircle.hxx>
#include <GProp_GProps.hxx>
#include <GeomAPI_PointsToBSpline.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Writer.hxx>
#include <StlAPI_Writer.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <gp_Elips.hxx>

namespace {

using Shape = TopoDS_Shape;

gp_Ax2 upright(double x, double y, double z) {
    return {{x, y, z}, gp::DZ()};
}

Shape box(const gp_Pnt &low, const gp_Pnt &high) {
    return BRepPrimAPI_MakeBox(low, high);
}

Shape cylinder(const gp_Ax2 &axes, double radius, double height) {
    return BRepPrimAPI_MakeCylinder(axes, radius, height);
}

Shape ball(const gp_Pnt &centre, double radius) {
    return BRepPrimAPI_MakeSphere(centre, radius);
}

Shape operator-(const Shape &a, const Shape &b) {
    return BRepAlgoAPI_Cut(a, b);
}

Shape operator+(const Shape &a, const Shape &b) {
    BRepAlgoAPI_Fuse fuse(a, b);
    fuse.SimplifyResult();
    return fuse;
}

Shape compound(const std::vector<Shape> &parts) {
    TopoDS_Compound all;
    BRep_Builder().MakeCompound(all);
    for (const Shape &part : parts)
        BRep_Builder().Add(all, part);
    return all;
}

std::vector<Shape> parts_of(const Shape &shape, TopAbs_ShapeEnum type) {
    TopTools_IndexedMapOfShape found;
    TopExp::MapShapes(shape, type, found);
    return {found.cbegin(), found.cend()};
}

Shape placed(const Shape &shape, const gp_Ax2 &axes) {
    gp_Trsf motion;
    motion.SetDisplacement(gp::XOY(), axes);
    return shape.Moved(motion);
}

double volume(const Shape &shape) {
    GProp_GProps properties;
    BRepGProp::VolumeProperties(shape, properties, 1e-9);
    return properties.Mass();
}

/* Rounds or chamfers the edges whose centres of mass are chosen. */
template <class Maker = BRepFilletAPI_MakeFillet>
Shape blend(const Shape &shape, double size, const std::function<bool(const gp_Pnt &)> &chosen) {
    Maker maker(shape);
    for (const Shape &edge : parts_of(shape, TopAbs_EDGE)) {
        GProp_GProps properties;
        BRepGProp::LinearProperties(edge, properties);
        if (chosen(properties.CentreOfMass()))
            maker.Add(size, TopoDS::Edge(edge));
    }
    return maker.Shape();
}

bool every(const gp_Pnt &) {
    return true;
}

TopoDS_Wire polygon(const std::vector<gp_Pnt> &corners) {
    BRepBuilderAPI_MakePolygon maker;
    for (const gp_Pnt &corner : corners)
        maker.Add(corner);
    maker.Close();
    return maker;
}

/* The flat face between a curve and its chord, or a way back over more corners. */
Shape close_curve(const Handle(Geom_BoundedCurve) & curve, std::vector<gp_Pnt> corners = {}) {
    BRepBuilderAPI_MakeWire wire(BRepBuilderAPI_MakeEdge(curve).Edge());
    corners.push_back(curve->StartPoint());
    gp_Pnt last = curve->EndPoint();
    for (const gp_Pnt &corner : corners) {
        wire.Add(BRepBuilderAPI_MakeEdge(last, corner));
        last = corner;
    }
    return BRepBuilderAPI_MakeFace(wire.Wire(), true);
}

Handle(Geom_BSplineCurve) spline(const std::vector<gp_Pnt> &points) {
    return GeomAPI_PointsToBSpline(TColgp_Array1OfPnt(points[0], 1, (int)points.size())).Curve();
}

/* An arc from (waist, 0, 0) to (0, 0, height) with its centre on the x axis, revolved: part of a torus that
 * crosses its axis. */
Shape spindle(double waist, double height) {
    return BRepPrimAPI_MakeRevol(
        close_curve(GC_MakeArcOfCircle({waist, 0, 0}, gp_Vec(0, 0, 1), {0, 0, height}).Value(), {{0, 0, 0}}),
        gp::OZ());
}

Shape vase(double foot, double belly, double neck) {
    return BRepPrimAPI_MakeRevol(
        close_curve(spline({{foot, 0, 0}, {belly, 0, 7}, {neck, 0, 14}, {neck, 0, 17}, {0, 0, 22}}),
                    {{0, 0, 0}}),
        gp::OZ());
}

Shape loft(double waist, double twist) {
    BRepOffsetAPI_ThruSections maker(true);
    for (int k = 0; k < 3; k++) {
        double width = k == 1 ? waist : 10;
        gp_Ax2 axes({k * twist, 0, 10.0 * k}, gp::DZ(), {cos(k * twist), sin(k * twist), 0});
        maker.AddWire(BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(gp_Elips(axes, width, 0.6 * width))));
    }
    return maker;
}

/* A rod with a helical groove that runs out at both ends. */
Shape thread(double radius, double pitch, int turns) {
    Handle(Geom_Surface) rod = new Geom_CylindricalSurface(upright(0, 0, 0), radius);
    BRepBuilderAPI_MakeWire helix;
    auto at = [&](int half) { return gp_Pnt2d(M_PI * half, pitch * (half / 2.0 - 1)); };
    for (int half = 0; half < 2 * (turns + 2); half++) {
        TopoDS_Edge edge = BRepBuilderAPI_MakeEdge(GCE2d_MakeSegment(at(half), at(half + 1)).Value(), rod);
        BRepLib::BuildCurve3d(edge, 1e-6);
        helix.Add(edge);
    }
    BRepOffsetAPI_MakePipeShell groove(helix.Wire());
    groove.SetMode(gp::DZ());
    groove.Add(polygon({{radius + 0.1 * pitch, 0, -1.4 * pitch},
                        {radius + 0.1 * pitch, 0, -0.6 * pitch},
                        {radius - 0.5 * pitch, 0, -pitch}}));
    groove.Build();
    groove.MakeSolid();
    return cylinder({{0, 0, 0}, gp::DZ(), {1, 1, 0}}, radius, pitch * turns) - groove.Shape();
}

/* An angle with a rounded corner, two holes in its foot and a bore in its upright. */
Shape bracket() {
    Shape angle = box({0, 0, 0}, {60, 36, 12}) + box({0, 0, 0}, {12, 36, 48});
    angle = blend(angle, 12, [](const gp_Pnt &p) { return p.Distance({12, 18, 12}) < 1; });
    angle = blend(angle, 14, [](const gp_Pnt &p) { return p.Z() > 47 && fabs(p.Y() - 18) > 17; });
    angle = blend(angle, 8, [](const gp_Pnt &p) { return p.X() > 59 && fabs(p.Y() - 18) > 17; });
    return angle - cylinder({{-1, 18, 34}, gp::DX()}, 7, 14) - cylinder(upright(48, 9, -1), 3.5, 14) -
           cylinder(upright(48, 27, -1), 3.5, 14);
}

/* A prism whose roof is one spline face with two creases. */
Shape creased() {
    TColgp_Array1OfPnt poles(1, 4);
    poles(1) = {0, 0, 0}, poles(2) = {0, 10, 0}, poles(3) = {10, 20, 0}, poles(4) = {20, 0, 0};
    const double knots[] = {0, 1, 2, 3};
    const int counts[] = {2, 1, 1, 2};
    Handle(Geom_BSplineCurve) roof = new Geom_BSplineCurve(poles, {knots[0], 1, 4}, {counts[0], 1, 4}, 1);
    return BRepPrimAPI_MakePrism(close_curve(roof), gp_Vec(0, 0, 10)).Shape();
}

Shape block() {
    return box({0, 0, 0}, {30, 20, 10});
}

/* Copies of a shape's faces that share no edges, without the first few. */
Shape loose_faces(const Shape &shape, int left_out) {
    std::vector<Shape> faces = parts_of(shape, TopAbs_FACE);
    faces.erase(faces.begin(), faces.begin() + left_out);
    for (Shape &face : faces)
        face = BRepBuilderAPI_Copy(face);
    return compound(faces);
}

class Dice {
  public:
    explicit Dice(unsigned long seed) : engine(seed) {}

    /* A valid shape; Open CASCADE fails on some, and then the next is taken. */
    Shape shape() {
        for (;;)
            try {
                Shape made = any();
                if (TopExp_Explorer(made, TopAbs_SOLID).More() && BRepCheck_Analyzer(made).IsValid() &&
                    volume(made) > 20)
                    return made;
            } catch (const Standard_Failure &) {
            }
    }

  private:
    std::mt19937 engine;
    bool aligned = false; /* whole millimetres and the coordinate axes, which make faces touch and coincide */

    int pick(int count) { return (int)(engine() % count); }
    double real(double low, double high) { return low + (high - low) * ((double)engine() / 0x1p32); }
    double length(double low, double high) { return aligned ? round(real(low, high)) : real(low, high); }

    gp_Ax2 axes(double reach) {
        gp_Pnt origin{length(-reach, reach), length(-reach, reach), length(-reach, reach)};
        const gp_Dir along[] = {gp::DX(), gp::DY(), gp::DZ()};
        return {origin, aligned ? along[pick(3)] : gp_Dir{real(-1, 1), real(-1, 1), real(-1, 1)}};
    }

    Shape primitive() {
        double a = length(5, 12), b = length(5, 12), c = length(5, 12);
        switch (pick(7)) {
        case 0:
            return cylinder(upright(0, 0, -b), a, 2 * b);
        case 1:
            return ball({0, 0, 0}, a);
        case 2:
            return BRepPrimAPI_MakeCone(upright(0, 0, -b), a, pick(2) ? 0 : c / 3, 2 * b);
        case 3:
            return BRepPrimAPI_MakeTorus(a + 1, b / 3);
        default:
            return box({-a, -b, -c}, {a, b, c});
        }
    }

    Shape booleans(int count) {
        Shape made = primitive();
        for (int k = 0; k < count; k++) {
            Shape tool = primitive();
            tool = placed(tool, axes(8));
            int operation = pick(5);
            made = operation < 2 ? made + tool : operation < 4 ? made - tool : BRepAlgoAPI_Common(made, tool);
        }
        return made;
    }

    Shape drilled(Shape made) {
        for (int holes = 1 + pick(4); holes > 0; holes--) {
            gp_Ax2 place = axes(4);
            double radius = real(0.2, 2.5);
            made = made - placed(cylinder(upright(0, 0, pick(2) ? -40 : 0), radius, 80), place);
        }
        return made;
    }

    Shape freeform() {
        double a = real(4, 12), b = real(4, 12), c = real(3, 6);
        switch (pick(4)) {
        case 0:
            return loft(a, c / 8);
        case 1:
            return vase(a, b, c);
        case 2:
            return spindle(a, b);
        default:
            return BRepPrimAPI_MakePrism(
                close_curve(spline({{-9, 0, 0}, {-7, a, 0}, {0, c, 0}, {6, b, 0}, {9, 0, 0}})),
                gp_Vec(0, c / 3, 12));
        }
    }

    Shape any() {
        aligned = pick(2);
        double size = real(0.4, 2);
        auto some = [this, odds = 1 + pick(3)](const gp_Pnt &) { return pick(odds) == 0; };
        int kind = pick(20);
        Shape made = kind < 3 ? freeform() : booleans(kind < 8 ? 1 + pick(3) : pick(2));
        switch (kind) {
        case 0:
        case 8:
        case 9:
            return drilled(made);
        case 1:
            return made - placed(cylinder(gp::XOY(), 3 * size, 40), axes(5));
        case 10:
        case 11:
        case 12:
            return blend(made, size, some);
        case 13:
            return blend<BRepFilletAPI_MakeChamfer>(made, size, some);
        case 14:
            return thread(3 + 2 * size, size, 1 + pick(3));
        case 15: /* a thin cup */
            return cylinder(gp::XOY(), 10, 15) - cylinder(upright(0, 0, size / 4), 10 - size / 4, 15) -
                   placed(cylinder(gp::XOY(), size, 40), axes(3));
        case 16:
            return made - placed(ball({0, 0, 0}, size), axes(1));
        case 17:
            return compound(
                {made, placed(made, axes(3).Translated({80, 0, 0})), placed(block(), upright(0, 60, 0))});
        case 18:
            return BRepBuilderAPI_NurbsConvert(made);
        case 19:
            return placed(made, axes(2000));
        default:
            return made;
        }
    }
};

const std::map<std::string, std::function<Shape()>> &named_shapes() {
    static const std::map<std::string, std::function<Shape()>> shapes = {
        {"block", block},
        {"bracket", bracket},
        {"cylinder", [] { return cylinder(gp::XOY(), 10, 20); }},
        {"sphere",
         [] {
             return ball({0, 0, 0}, 10);
         }},
        {"cone", [] { return BRepPrimAPI_MakeCone(10, 0, 20).Shape(); }},
        {"torus", [] { return BRepPrimAPI_MakeTorus(10, 4).Shape(); }},
        {"apple", [] { return spindle(8, 4); }},
        {"lemon", [] { return spindle(4, 8); }},
        {"vase", [] { return vase(7, 10, 4); }},
        {"loft", [] { return loft(7, 0.4); }},
        {"thread", [] { return thread(5, 1.5, 3); }},
        {"spline-sphere",
         [] {
             return BRepBuilderAPI_NurbsConvert(ball({0, 0, 0}, 10)).Shape();
         }},
        {"creased", creased},
        {"plate",
         [] { return block() - cylinder(upright(8, 10, -1), 3, 12) - cylinder(upright(22, 10, -1), 3, 12); }},
        {"rounded", [] { return blend(block(), 3, every); }},
        {"pocket",
         [] {
             return block() - box({8, 6, 5}, {22, 14, 11});
         }},
        {"drilled",
         [] {
             return block() -
                    (cylinder(upright(15, 10, 6), 3, 6) + BRepPrimAPI_MakeCone(upright(15, 10, 4), 0, 3, 2));
         }},
        {"dumbbell",
         [] {
             return box({0, 0, 0}, {10, 10, 10}) + box({10, 4, 4}, {20, 6, 6}) +
                    box({20, 0, 0}, {30, 10, 10});
         }},
        {"tee",
         [] {
             return cylinder(upright(0, 0, -15), 8, 30) + cylinder({{0, 0, 0}, gp::DX()}, 5, 20);
         }},
        {"cavity",
         [] {
             return block() - ball({15, 10, 5}, 3);
         }},
        {"assembly",
         [] {
             Shape part = block();
             return compound({part, placed(part, upright(0, 0, 10)), placed(part, {{50, 0, 0}, gp::DX()})});
         }},
        {"overlapping",
         [] {
             return compound({block(), box({20, 0, 0}, {50, 20, 10})});
         }},
        {"surfaces",
         [] {
             return loose_faces(block() - ball({15, 10, 5}, 3), 0);
         }},
        {"open", [] { return loose_faces(block(), 1); }},
        {"sketch",
         [] {
             return polygon({{0, 0, 0}, {10, 0, 0}, {0, 10, 0}});
         }},
        {"crossing", [] {
             TopoDS_Solid solid;
             BRep_Builder().MakeSolid(solid);
             BRep_Builder().Add(solid, parts_of(block(), TopAbs_SHELL)[0]);
             BRep_Builder().Add(solid, parts_of(ball({15, 10, 6}, 5).Reversed(), TopAbs_SHELL)[0]);
             return solid;
         }}};
    return shapes;
}

bool write(const Shape &shape, const std::string &path, const char *unit) {
    if (path.size() > 4 && path.substr(path.size() - 4) == ".stl") {
        BRepMesh_IncrementalMesh mesher(shape, 0.02, false, 0.3);
        StlAPI_Writer writer;
        writer.ASCIIMode() = false;
        return writer.Write(shape, path.c_str());
    }
    STEPControl_Writer writer;
    if (!Interface_Static::SetCVal("write.step.unit", unit) ||
        !Interface_Static::SetIVal("write.step.assembly", 2))
        return false;
    writer.Model(true);
    return writer.Transfer(shape, STEPControl_AsIs) == IFSelect_RetDone &&
           writer.Write(path.c_str()) == IFSelect_RetDone;
}

} // namespace

int main(int argc, char **argv) try {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    std::string name = argc == 3 || argc == 4 ? argv[1] : "?";
    bool is_seed = !name.empty() && name.find_first_not_of("0123456789") == std::string::npos;
    if (!is_seed && !named_shapes().count(name)) {
        (void)fputs("usage: make-shape NAME|SEED FILE [MM|CM|M|INCH]\nnames:", stderr);
        for (const auto &entry : named_shapes())
            (void)fprintf(stderr, " %s", entry.first.c_str());
        (void)fputs("\n", stderr);
        return 2;
    }
    Shape shape = is_seed ? Dice(std::stoul(name)).shape() : named_shapes().at(name)();
    if (!write(shape, argv[2], argc == 4 ? argv[3] : "MM")) {
        (void)fprintf(stderr, "make-shape: cannot write %s\n", argv[2]);
        return 1;
    }
    printf("%.10g\n", volume(shape));
    return 0;
} catch (...) {
    (void)fputs("make-shape: Open CASCADE cannot make this shape\n", stderr);
    return 1;
}
