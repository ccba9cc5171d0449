/* The angle through which an edge or a face turns after a map.
 *
 * It is the extent of the summed rotations of an edge's tangent, or of the Darboux frame of a curve on a
 * face. That is the angle of a bend or a twist, while ripples do not add up. */
#ifndef WARP_TURNING_H
#define WARP_TURNING_H

#include "brep/face.h"
#include "warp/strain.h"

/* A rectangle in (u, v). */
typedef struct {
    double low[2], high[2];
} Domain;

/* Whether the map turns every direction so little that nothing needs to be split. */
bool turning_is_mild(const Strain *strain);
/* A quick test from the lengths of the edges. If it is false, neither the face nor its edges turn too far. */
bool turning_possible(const Strain *strain, const Face *face);
/* These give the angle in half circles if it is too large, and else 0. */
double turning_of_edge(const Strain *strain, const Edge *edge, const double range[2]);
/* `direction` becomes the parameter along which it turns most: 0 for u, or 1 for v. */
double turning_of_face(const Strain *strain, const Face *face, const Domain *domain, int *direction);

#endif
