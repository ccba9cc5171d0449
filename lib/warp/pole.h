/* Points of a face at which a whole side of its parameters meets: the pole of a spline, or a cone's apex. */
#ifndef WARP_POLE_H
#define WARP_POLE_H

#include "brep/face.h"

typedef struct {
    int direction; /* the parameter that is constant there: 0 for u, or 1 for v */
    double value;
    Vec3 point;
} FacePole;

enum { MOST_POLES = 4 };

/* Those that the face's loops pass through. Returns how many. */
int poles_find(const Face *face, FacePole poles[MOST_POLES]);
/* As coedge_parameters, but at an apex u is that with which the edge arrives. */
void pole_safe_parameters(const Face *face, const Coedge *coedge, double t, double uv[2]);

#endif
