// The baseline for filling a shape: Open CASCADE imports a block of lattice and the shape, moves the block's
// corner, and intersects them on all processors. Usage: common BLOCK.step SHAPE.step X Y Z. Prints the
// seconds taken and the volume.
#include <BRepAlgoAPI_Common.hxx>
#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>
#include <chrono>
#include <cstdio>
#include <cstdlib>

static TopTools_ListOfShape imported(const char *path, const gp_Vec &move) {
    STEPControl_Reader reader;
    TopTools_ListOfShape shapes;
    gp_Trsf placement;
    placement.SetTranslation(move);
    if (reader.ReadFile(path) == IFSelect_RetDone && reader.TransferRoots())
        shapes.Append(reader.OneShape().Moved(placement));
    return shapes;
}

int main(int argc, char **argv) {
    if (argc != 6) {
        (void)fputs("usage: common BLOCK.step SHAPE.step X Y Z\n", stderr);
        return 2;
    }
    Message::DefaultMessenger()->ChangePrinters().Clear();
    auto start = std::chrono::steady_clock::now();
    BRepAlgoAPI_Common common;
    common.SetArguments(imported(
        argv[1], gp_Vec(strtod(argv[3], nullptr), strtod(argv[4], nullptr), strtod(argv[5], nullptr))));
    common.SetTools(imported(argv[2], gp_Vec(0, 0, 0)));
    common.SetRunParallel(true);
    common.Build();
    std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    if (!common.IsDone()) {
        (void)fprintf(stderr, "common: cannot intersect %s with %s\n", argv[1], argv[2]);
        return 1;
    }
    GProp_GProps properties;
    BRepGProp::VolumeProperties(common.Shape(), properties);
    printf("%g %.9g\n", taken.count(), properties.Mass());
    return 0;
}
