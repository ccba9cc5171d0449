/* The solid that a lattice is clipped to: the points where every bound is negative. Its boundary is divided
 * into facets, which meet in ridges, which meet in corners. Round surfaces are split by planes, so that no
 * facet wraps round or holds a pole. */
#ifndef SHAPE_SHAPE_H
#define SHAPE_SHAPE_H

#include "shape/block.h"
#include "spline/geometry.h"

/* The sum over k of square[k] d[k]^2 + linear[k] d[k], plus constant, where d = p - centre. Near its zeros
 * it is the signed distance. */
typedef struct {
    Vec3 centre, square, linear;
    double constant;
} Quadric;

enum { MAX_BOUNDS = 6, MAX_DIVIDERS = 2, MAX_FACETS = 6, MAX_RIDGES = 12, MAX_CORNERS = 8 };

typedef struct {
    int start, end; /* corners */
    EdgeCurve curve;
} ShapeEdge;

typedef struct {
    int bound;
    int sector; /* of a round bound: bit k is set where divider k is positive */
    FaceSurface surface;
    /* Anticlockwise as seen from outside. */
    int ridge_count, ridges[4];
    bool forward[4];
} ShapeFace;

typedef struct {
    int bound_count, divider_count, facet_count, ridge_count, corner_count;
    Quadric bounds[MAX_BOUNDS], dividers[MAX_DIVIDERS];
    ShapeFace facets[MAX_FACETS];
    ShapeEdge ridges[MAX_RIDGES];
    Vec3 corners[MAX_CORNERS];
} Shape;

/* The block's shape, where it was moved to; `turn` (radians) moves the dividers. CLIP_NONE has no bounds. */
Shape shape_make(const Block *block, double turn);
void shape_free(Shape *shape);
double quadric_value(const Quadric *quadric, Vec3 p);
Vec3 quadric_gradient(const Quadric *quadric, Vec3 p);
/* The least and the greatest value in a box. */
void quadric_range(const Quadric *quadric, const Box *box, double range[2]);

#endif
