/* The trigonometric surfaces. */
#ifndef TPMS_NODAL_H
#define TPMS_NODAL_H

#include "tpms/tpms.h"

/* Canonical names in the order of --list; NULL past the last. */
const char *nodal_name(int index);
/* By canonical name, built on first use; NULL if there is none. */
const Tpms *nodal_find(const char *name);
/* The formula at p, in cells. `gradient` may be NULL. */
double nodal_evaluate(const Tpms *tpms, Vec3 p, Vec3 *gradient);

#endif
