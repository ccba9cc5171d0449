/* The edges of a solid while its faces are being divided. An edge keeps its curve and gains vertices, so a
 * face that splits it need not tell its neighbours. */
#ifndef TOOLS_SHAPE_WIREFRAME_HPP
#define TOOLS_SHAPE_WIREFRAME_HPP

#include <map>

#include <Geom2d_Curve.hxx>
#include <Geom_Curve.hxx>
#include <TopTools_IndexedMapOfShape.hxx>

#include "solid.hpp"

enum { NO_EDGE = -1 };

struct WireEdge {
    Handle(Geom_Curve) curve;       /* null if the edge is only a point */
    std::map<double, int> vertices; /* by parameter, with both ends */
    double reach;                   /* in mm: a split that is nearer to a vertex takes that vertex */
};

/* Where one coedge of a face ends and the next one starts. A vertex on a seam or a pole has several. */
struct Corner {
    int vertex;
    gp_Pnt2d uv;
};

/* A stretch of an edge, with its face on the left in (u, v). Along a pole it has NO_EDGE. */
struct Coedge {
    int face, edge;
    Handle(Geom2d_Curve) pcurve;
    double range[2]; /* falls if the coedge runs against the edge */
    int corners[2];

    double parameter(double share) const { return range[0] + share * (range[1] - range[0]); }
    gp_Pnt2d at(double share) const { return pcurve->Value(parameter(share)); }
    /* At even steps, with both ends, and close enough to follow the pcurve's bends. */
    std::vector<gp_Pnt2d> polyline() const;
};

/* The boundaries of some faces on one surface, in no order. */
using Region = std::vector<Coedge>;

struct ParameterBox {
    double low[2], high[2];

    explicit ParameterBox(const Region &region);
    double extent(int direction) const { return high[direction] - low[direction]; }
    double at(int direction, double share) const { return low[direction] + share * extent(direction); }
};

class Wireframe {
  public:
    std::vector<gp_Pnt> vertices;
    std::vector<WireEdge> edges;
    std::vector<Corner> corners;
    const double tolerance; /* in mm, of approximations */

    /* Edges that are too short to have a direction become points, and the others are split at corners. */
    Wireframe(const Solid &solid, double approximation);
    Region boundary(const TopoDS_Face &face, int number);
    /* Returns the vertex at t, or a near one and its parameter. */
    std::pair<double, int> split(int edge, double t);
    /* Splits closed edges, and arcs of half a circle or more. */
    void split_round_edges();

  private:
    TopTools_IndexedMapOfShape known_vertices, known_edges;
    std::vector<int> merged; /* disjoint sets of the known vertices */

    void add_edge(const TopoDS_Shape &shape);
    void split_at_corners(int edge);
    void join(Region &region, const std::vector<std::pair<int, int>> &ends);
};

#endif
