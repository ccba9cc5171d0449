/* The curves and surfaces of a B-rep: splines, circles, and the elementary surfaces of caps. */
#ifndef SPLINE_GEOMETRY_H
#define SPLINE_GEOMETRY_H

#include "spline/spline.h"

/* Right-handed and orthonormal, with y = z cross x. */
typedef struct {
    Vec3 origin, z, x;
} Frame;

enum { CURVE_SPLINE, CURVE_ARC };

/* A curve on [0, 1]. A straight line is a spline of degree 1 with two points. */
typedef struct {
    int type;
    Curve spline;         /* in space, or in (u, v) of a face */
    Frame frame;          /* an arc starts on the x axis and turns about z */
    double radius, sweep; /* the sweep is in radians, between 0 and 2 pi */
} EdgeCurve;

/* With e(u) = x cos u + y sin u, the points are
 *   plane     origin + u x + v y
 *   cylinder  origin + radius e(u) + v z
 *   sphere    origin + radius (e(u) cos v + z sin v)
 *   cone      origin + (radius + v tan angle) e(u) + v z
 *   torus     origin + (radius + minor cos v) e(u) + minor z sin v
 * so the normal is z, or points outward. A face keeps well inside 0 < u < 2 pi and away from a sphere's
 * poles. On a cone it may end at the apex. On a torus it keeps off the axis, and well within pi of v = angle.
 */
enum { SURFACE_SPLINE, SURFACE_PLANE, SURFACE_CYLINDER, SURFACE_SPHERE, SURFACE_CONE, SURFACE_TORUS };
extern const char *const SURFACE_TYPE_NAMES[];

/* The surface that carries a face. */
typedef struct {
    int type;
    Surface spline;
    Frame frame;
    double radius, minor;
    double angle; /* in radians; of a cone, between 0 and pi / 2 */
} FaceSurface;

EdgeCurve edge_curve_copy(const EdgeCurve *curve);
void edge_curve_free(EdgeCurve *curve);
/* Of a curve in space. `tangent`, the derivative, may be NULL. */
Vec3 edge_curve_point(const EdgeCurve *curve, double t, Vec3 *tangent);

FaceSurface face_surface_copy(const FaceSurface *surface);
void face_surface_free(FaceSurface *surface);
Jet face_surface_evaluate(const FaceSurface *surface, double u, double v, int order);
/* (u, v) of the point nearest to p on a surface that is no spline. */
void face_surface_parameters(const FaceSurface *surface, Vec3 p, double uv[2]);

/* v at the apex. */
double cone_apex(const FaceSurface *cone);
/* From (u, v) to the cone's development, which keeps lengths and the sense. The apex is its origin, and the
 * line u = pi its y axis. The two arrays may be the same. */
void cone_unroll(const FaceSurface *cone, const double uv[2], double xy[2]);
/* The inverse. */
void cone_roll(const FaceSurface *cone, const double xy[2], double uv[2]);

#endif
