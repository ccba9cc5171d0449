/* How far a triangle lies from the surface that it stands for. */
#ifndef MESH_SAG_H
#define MESH_SAG_H

#include "mesh/division.h"

typedef enum {
    SAG_NONE,
    SAG_UGLY, /* within the chord tolerance, but better split */
    SAG_FAR
} Sag;

Sag triangle_sag(const Triangulation *mesh, int index, const Chart *chart, double chord);

#endif
