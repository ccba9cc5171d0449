#include "solid.hpp"

#include <BRepAdaptor_Curve.hxx>
#include <BRepGProp.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

double shape_size(const TopoDS_Shape &shape) {
    constexpr int STEPS = 4;
    Box box = box_empty();
    for (TopExp_Explorer edges(shape, TopAbs_EDGE); edges.More(); edges.Next()) {
        if (!BRep_Tool::IsGeometric(TopoDS::Edge(edges.Current())))
            continue;
        BRepAdaptor_Curve curve(TopoDS::Edge(edges.Current()));
        double first = curve.FirstParameter(), length = curve.LastParameter() - first;
        for (int k = 0; k <= STEPS; k++)
            box_add(&box, to_vec(curve.Value(first + length * k / STEPS)));
    }
    return vec_distance(box.low, box.high);
}

double shape_tolerance(const TopoDS_Shape &shape) {
    return BRep_Tool::MaxTolerance(shape, TopAbs_VERTEX);
}

double signed_volume(const TopoDS_Shape &shape) {
    GProp_GProps properties;
    BRepGProp::VolumeProperties(shape, properties);
    return properties.Mass();
}

std::string place_text(const TopoDS_Shape &shape) {
    TopExp_Explorer vertices(shape, TopAbs_VERTEX);
    return vertices.More() ? place_text(BRep_Tool::Pnt(TopoDS::Vertex(vertices.Current())))
                           : "an unknown place";
}
