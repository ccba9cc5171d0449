/* The patch that the exact gyroid, diamond and primitive surfaces share, before the Bonnet rotation. */
#ifndef TPMS_WEIERSTRASS_H
#define TPMS_WEIERSTRASS_H

#include <complex.h>

#include "tpms/tpms.h"

/* The complete elliptic integrals of the first kind for m = 1/4 and 3/4. */
#define ELLIPTIC_K 1.6857503548125960429
#define ELLIPTIC_K_PRIME 2.1565156474996432354

/* Bounds |t| on the patch and within WALL_MARGIN of it. The corners have 0.5176. */
#define WEIERSTRASS_REACH 0.525

typedef struct {
    double complex t;           /* the stereographic image of the normal */
    double complex integral[3]; /* of (1 - t^2, i (1 + t^2), 2 t) R(t) dt from the patch's centre */
} Weierstrass;

/* At (u, v) in [0, 1], or up to WALL_MARGIN outside. The real part of the integral, which is the diamond, has
 * x + y and x - y proportional to u - 1/2 and v - 1/2. */
Weierstrass weierstrass_at(double u, double v);

/* Bounds the fourth derivatives of Re(c integral), for any |c| = 1, and of the unit normal along the curves.
 */
void weierstrass_bounds(const CurveBounds *curves, double *integral, double *normal);

#endif
