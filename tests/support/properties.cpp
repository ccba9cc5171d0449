// Validation properties as Open CASCADE's XDE reader finds them, beside its own integrals.
#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <TDF_LabelSequence.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <XCAFDoc_Area.hxx>
#include <XCAFDoc_Centroid.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XCAFDoc_Volume.hxx>

#include "measures.hpp"

namespace {

std::vector<double> coordinates(const gp_Pnt &point) {
    return {point.X(), point.Y(), point.Z()};
}

// Of the solids, or of the faces if there is no solid.
Report integrated(const TopoDS_Shape &shape) {
    GProp_GProps volume, area;
    TopExp_Explorer part(shape, TopAbs_SOLID);
    bool solid = part.More();
    if (!solid)
        BRepGProp::SurfaceProperties(shape, area, INTEGRAL_ERROR);
    for (; part.More(); part.Next()) {
        GProp_GProps inside, boundary;
        BRepGProp::VolumeProperties(part.Current(), inside, INTEGRAL_ERROR);
        BRepGProp::SurfaceProperties(part.Current(), boundary, INTEGRAL_ERROR);
        volume.Add(inside);
        area.Add(boundary);
    }
    Report report;
    report.add("volume", solid ? volume.Mass() : NAN);
    report.add("area", area.Mass());
    report.add("centroid", coordinates((solid ? volume : area).CentreOfMass()));
    return report;
}

} // namespace

bool reportProperties(const char *path, Report &report) {
    STEPCAFControl_Reader reader;
    Handle(TDocStd_Document) document = new TDocStd_Document("XmlXCAF");
    if (!reader.Perform(path, document))
        return false;
    TDF_LabelSequence labels;
    XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetShapes(labels);
    std::vector<Report> products;
    for (const TDF_Label &label : labels) {
        double volume = NAN, area = NAN;
        gp_Pnt centroid(NAN, NAN, NAN);
        if (!XCAFDoc_Area::Get(label, area))
            continue;
        XCAFDoc_Volume::Get(label, volume);
        XCAFDoc_Centroid::Get(label, centroid);
        Report &product = products.emplace_back();
        product.add("volume", volume);
        product.add("area", area);
        product.add("centroid", coordinates(centroid));
        product.add("integrated", integrated(XCAFDoc_ShapeTool::GetShape(label)));
    }
    report.add("properties", products);
    return !products.empty();
}
