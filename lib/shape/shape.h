/* A box, a cylinder or a sphere as an intersection of half-spaces, in each of which a quadric is negative,
 * and as a B-rep. Planes divide the round surfaces, so that no face wraps round or holds a pole. */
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

enum {
    MAX_HALF_SPACES = 6,
    MAX_DIVIDERS = 2,
    MAX_CLIP_FACES = 6,
    MAX_CLIP_EDGES = 12,
    MAX_CLIP_VERTICES = 8
};

typedef struct {
    int start, end; /* corners */
    EdgeCurve curve;
} ShapeEdge;

typedef struct {
    int half_space;
    int sector; /* of a round half-space: bit k is set where divider k is positive */
    FaceSurface surface;
    /* Anticlockwise as seen from outside. */
    int edge_count, edges[4];
    bool forward[4];
} ShapeFace;

typedef struct {
    int half_space_count, divider_count, face_count, edge_count, corner_count;
    Quadric half_spaces[MAX_HALF_SPACES], dividers[MAX_DIVIDERS];
    ShapeFace faces[MAX_CLIP_FACES];
    ShapeEdge edges[MAX_CLIP_EDGES];
    Vec3 corners[MAX_CLIP_VERTICES];
} Shape;

/* The block's shape, where it was moved to; `turn` (radians) moves the dividers. CLIP_NONE has no
 * half-spaces. */
Shape shape_make(const Block *block, double turn);
void shape_free(Shape *shape);
double quadric_value(const Quadric *quadric, Vec3 p);
Vec3 quadric_gradient(const Quadric *quadric, Vec3 p);
/* The least and the greatest value in a box. */
void quadric_range(const Quadric *quadric, const Box *box, double range[2]);

#endif
