/* The trigonometric surfaces. */
#ifndef TPMS_NODAL_H
#define TPMS_NODAL_H

#include "tpms/tpms.h"

/* Canonical names in the order of --list; NULL past the last. */
const char *nodal_name(int index);
/* By canonical name, built on first use; NULL if there is none. */
const Tpms *nodal_find(const char *name);
/* The formula at p, in cells. `gradient` and `hessian` (three rows) may be NULL. */
double nodal_evaluate(const Tpms *tpms, Vec3 p, Vec3 *gradient, Vec3 *hessian);
/* A bound, over all space, of the formula's derivative of this order along any unit vectors. */
double nodal_derivative_bound(const Tpms *tpms, int order);

#endif
