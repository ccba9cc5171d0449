// The baseline: Open CASCADE sews loose faces into solids and writes them as STEP.
// Usage: sew IN.step OUT.step. The faces are those of IN.step. Prints "ready" after importing them. Then it
// does the work once for each line of standard input, and prints the seconds taken.
#include <BRepAdaptor_Curve2d.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeSolid.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>
#include <STEPControl_Writer.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <iostream>
#include <string>
#include <vector>

namespace {

const double SEWING_TOLERANCE = 1e-3; // mm; the tolerance of the benchmark's parts

// Whether every edge runs along a side of a spline surface on [0, 1] x [0, 1].
bool isWhole(const TopoDS_Face &face) {
    bool whole = BRepAdaptor_Surface(face).GetType() == GeomAbs_BSplineSurface;
    for (TopExp_Explorer edge(face, TopAbs_EDGE); whole && edge.More(); edge.Next()) {
        BRepAdaptor_Curve2d pcurve(TopoDS::Edge(edge.Current()), face);
        gp_Pnt2d middle = pcurve.Value((pcurve.FirstParameter() + pcurve.LastParameter()) / 2);
        whole = std::max(std::abs(middle.X() - 0.5), std::abs(middle.Y() - 0.5)) > 0.5 - 1e-6;
    }
    return whole;
}

// A face with edges and vertices of its own. One made from the bare surface sews and writes fastest.
TopoDS_Shape loosen(const TopoDS_Face &face) {
    if (!isWhole(face))
        return BRepBuilderAPI_Copy(face).Shape();
    return BRepBuilderAPI_MakeFace(BRep_Tool::Surface(face), SEWING_TOLERANCE)
        .Face()
        .Oriented(face.Orientation());
}

std::vector<TopoDS_Shape> looseFaces(const TopoDS_Shape &shape) {
    std::vector<TopoDS_Shape> faces;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next())
        faces.push_back(loosen(TopoDS::Face(face.Current())));
    return faces;
}

bool sewAndWrite(const std::vector<TopoDS_Shape> &faces, const char *path) {
    BRepBuilderAPI_Sewing sewing(SEWING_TOLERANCE);
    for (const TopoDS_Shape &face : faces)
        sewing.Add(face);
    sewing.Perform();
    BRep_Builder builder;
    TopoDS_Compound solids;
    builder.MakeCompound(solids);
    for (TopExp_Explorer shell(sewing.SewedShape(), TopAbs_SHELL); shell.More(); shell.Next())
        builder.Add(solids, BRepBuilderAPI_MakeSolid(TopoDS::Shell(shell.Current())).Shape());
    STEPControl_Writer writer;
    Interface_Static::SetIVal("write.surfacecurve.mode", 0); // its fastest setting: no parameter-space curves
    return !sewing.NbFreeEdges() && writer.Transfer(solids, STEPControl_AsIs) == IFSelect_RetDone &&
           writer.Write(path) == IFSelect_RetDone;
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 3) {
        (void)fputs("usage: sew IN.step OUT.step\n", stderr);
        return 2;
    }
    Message::DefaultMessenger()->ChangePrinters().Clear();
    STEPControl_Reader reader;
    if (reader.ReadFile(argv[1]) == IFSelect_RetDone)
        reader.TransferRoots();
    std::cout << "ready" << std::endl;
    for (std::string line; std::getline(std::cin, line);) {
        std::vector<TopoDS_Shape> faces = looseFaces(reader.OneShape());
        auto start = std::chrono::steady_clock::now();
        if (faces.empty() || !sewAndWrite(faces, argv[2])) {
            (void)fprintf(stderr, "sew: could not make closed solids of the faces in %s\n", argv[1]);
            return 1;
        }
        std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count()
                  << std::endl;
    }
    return 0;
}
