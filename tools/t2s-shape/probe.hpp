/* Points on faces, and distances from them. */
#ifndef TOOLS_SHAPE_PROBE_HPP
#define TOOLS_SHAPE_PROBE_HPP

#include <memory>

#include <BRepAdaptor_Surface.hxx>
#include <BRepTopAdaptor_FClass2d.hxx>
#include <ShapeAnalysis_Surface.hxx>
#include <TopoDS_Edge.hxx>

#include "solid.hpp"

/* A point of a face, with the unit normal that the face's orientation gives it. */
struct FacePoint {
    gp_Pnt point;
    gp_Vec normal;
    gp_Pnt2d uv;

    double height(const gp_Pnt &p) const { return gp_Vec(point, p).Dot(normal); }
    gp_Pnt below(double depth) const { return point.Translated(normal * -depth); }
};

class FaceProbe {
  public:
    TopoDS_Face face;

    explicit FaceProbe(const TopoDS_Face &of) : face(of), surface(of, false) {}
    /* The normal is zero where the surface is singular. */
    FacePoint at(const gp_Pnt2d &uv) const;
    /* The nearest point of the untrimmed surface. */
    FacePoint project(const gp_Pnt &p);
    bool holds(const FacePoint &foot);
    /* Those of a grid of this many by as many that lie in the face, or of a finer one if none does. */
    std::vector<FacePoint> samples(int count);
    double border_distance(const gp_Pnt &p) const;

  private:
    BRepAdaptor_Surface surface;
    Handle(ShapeAnalysis_Surface) projector;
    std::unique_ptr<BRepTopAdaptor_FClass2d> classifier;
};

/* Which part of some faces is nearest to a point. */
struct Nearest {
    double distance;
    bool on_edge = false;
    bool behind = false; /* if the foot is inside a face, and the point behind that */
};

class Probe {
  public:
    std::vector<FaceProbe> faces;
    Box box = box_empty();

    explicit Probe(const std::vector<SolidFace> &of);
    /* The distance is `reach` if nothing is nearer. */
    Nearest nearest(const gp_Pnt &p, double reach = INFINITY);

  private:
    std::vector<Box> boxes;
};

double edge_distance(const TopoDS_Edge &edge, const gp_Pnt &p);
/* Also of a spline that is flat. Stores the face's unit normal. */
bool is_flat(const TopoDS_Face &face, gp_Vec &normal);
/* It holds the shape, and may be loose. */
Box shape_bounds(const TopoDS_Shape &shape);

#endif
