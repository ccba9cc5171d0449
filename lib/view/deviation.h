/* How far the faces of a wall lie from the true wall. */
#ifndef VIEW_DEVIATION_H
#define VIEW_DEVIATION_H

#include "brep/reader.h"
#include "tpms/tpms.h"
#include "view/canvas.h"

/* Empty when zeroed. */
typedef struct {
    const Tpms *tpms;
    const Model *model;
    Vec3 phase;
    Affine turn;    /* from the lattice's axes to the B-rep's */
    Surface *quads; /* splines that stand for the true walls, in cells, at wall * quad_count + quad */
} TrueWalls;

/* Fails, with the reason, if the stream does not say where the true walls are. */
bool true_walls_open(TrueWalls *walls, const Model *model, const BrepSummary *summary, Error *error);
/* Fills the texture with distances in millimetres, positive where the face lies off to the side of its own
 * S_u x S_v. The face is a wall, on a spline. */
void true_walls_compare(const TrueWalls *walls, const Face *face, Texture *texture);
void true_walls_free(TrueWalls *walls);

#endif
