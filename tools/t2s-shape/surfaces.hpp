/* Turns Open CASCADE's surfaces into those of a ZoneComplex. */
#ifndef TOOLS_SHAPE_SURFACES_HPP
#define TOOLS_SHAPE_SURFACES_HPP

#include <GeomAdaptor_Surface.hxx>

#include "wireframe.hpp"

/* The surface of a face, and the type that it will have. */
struct Carrier {
    Handle(Geom_Surface) surface;
    GeomAdaptor_Surface adaptor;
    int type = SURFACE_SPLINE;
    gp_Pln plane; /* also of a spline that is flat */

    Carrier(const TopoDS_Face &face, const Region &region);
    gp_Pnt point(const gp_Pnt2d &uv) const { return adaptor.Value(uv.X(), uv.Y()); }
    /* S_u x S_v */
    gp_Vec normal(const gp_Pnt2d &uv) const;
};

/* Nearly the smallest cap of a sphere that holds a region's boundary. */
struct SphereCap {
    Vec3 middle;                  /* a unit vector */
    double radius;                /* in radians */
    std::vector<Vec3> directions; /* of points on the boundary */
};
SphereCap sphere_cap(const Carrier &carrier, const Region &region);

/* In a frame that is centred on the region. `agrees` says whether its normal is the carrier's. */
FaceSurface elementary_surface(const Carrier &carrier, const Region &region, bool &agrees);

/* A polynomial spline whose unit square is a box of the carrier's parameters. The caller frees it. */
struct SplinePatch {
    ParameterBox box;
    Surface spline;
    bool poles[4]; /* by side: whether it is one point */
};
SplinePatch spline_patch(const Wireframe &wireframe, const Carrier &carrier, const Region &region);

#endif
