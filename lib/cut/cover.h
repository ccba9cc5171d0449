/* What the searches need to know of a solid: its faces and edges covered by small pieces of known curvature,
 * in trees of boxes, and the loops of its faces as polygons. */
#ifndef CUT_COVER_H
#define CUT_COVER_H

#include "base/box_tree.h"
#include "shape/zones.h"

/* A rectangle of a face's parameters over which the normal turns little. */
typedef struct {
    Box box;
    int face;
    double uv[2];     /* its middle */
    double curvature; /* an estimate from above */
} FacePiece;

/* An interval of an edge over which the tangent turns little. */
typedef struct {
    Box box;
    int edge;
    double t[2];
    double speed, acceleration; /* estimates from above of the first two derivatives */
} EdgePiece;

typedef struct {
    const ZoneComplex *solid;
    LIST(FacePiece) face_pieces;
    LIST(EdgePiece) edge_pieces;
    BoxTree faces, edges;
    Box box;             /* around the faces' pieces */
    RealList corners;    /* of all polygons, as pairs in their faces' charts */
    IntList loop_starts; /* in the corners, with one more for the end */
    IntList first_loops; /* by face, with one more for the end */
} Cover;

/* `cell` is the size of the lattice's cell, which pieces of edges do not exceed. */
Cover cover_make(const ZoneComplex *solid, double cell);
void cover_free(Cover *cover);

/* A chart gives a face plane coordinates. On a spline they are its parameters, and `xy` must hold them
 * already. */
void face_chart(const FaceSurface *surface, Vec3 p, double xy[2]);
/* Appends the points of a coedge from t[0] up to, but without, t[1] in its face's chart: an even number of
 * them, in proportion to `fineness`. */
void coedge_outline(const ZoneComplex *solid, const ZoneFace *face, const ZoneCoedge *coedge,
                    const double t[2], int fineness, RealList *points);
/* Whether a point of a face's surface, with these parameters, is on the face. It may err next to an edge. */
bool cover_holds(const Cover *cover, int face, Vec3 p, const double uv[2]);

#endif
