/* Makes the vertices, edges and loops of plane faces that are given in small pieces. */
#ifndef SHAPE_POLYHEDRON_H
#define SHAPE_POLYHEDRON_H

#include "shape/zones.h"

/* A side of a piece, between two numbered points. Seen from the front, the face lies to its left. */
typedef struct {
    int face, from, to;
} PieceSide;

typedef LIST(PieceSide) PieceSides;

/* The solid has plane faces without loops, and no vertices or edges yet. `sides` are those on the faces'
 * boundaries, and a face's boundary passes through a point at most once. Points at which an edge merely goes
 * on, within `tolerance` of a straight line, are dropped. Sets the solid's gap. */
void polyhedron_close(ZoneComplex *solid, const Vec3 *points, int point_count, const PieceSides *sides,
                      double tolerance);

#endif
