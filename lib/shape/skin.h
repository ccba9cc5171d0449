/* What the options that give a shape a skin mean for each of its faces. */
#ifndef SHAPE_SKIN_H
#define SHAPE_SKIN_H

#include "shape/zones.h"
#include "stream/skin.h"

/* A face of a shape's boundary, as sides can name it. */
typedef struct {
    int number;
    const char *side; /* "x-" to "z+" for a plane that looks that way, "side", "bore", or NULL */
    int fill;         /* the result: of the layer under the face, or FILL_LATTICE if it has none */
} SkinFace;

/* "x-" to "z+" for an outward unit normal along an axis, and else NULL. */
const char *skin_plane_side(Vec3 normal);
/* Fails if a side is misspelt. */
bool skin_check(const Skin *skin, Error *error);
/* Sets the fill of every face of a shape. Fails if a side is misspelt, or names none of the faces. */
bool skin_resolve(const Skin *skin, SkinFace *faces, int count, Error *error);

#endif
