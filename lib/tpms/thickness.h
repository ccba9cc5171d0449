/* The distance between the two true walls of a model. */
#ifndef TPMS_THICKNESS_H
#define TPMS_THICKNESS_H

#include "tpms/tpms.h"

/* In the stretched cell, from the points of either wall to the other wall. Between offsets it is that of
 * their tangent planes; between levels it is measured on a grid. */
Thickness thickness_measure(const Tpms *tpms, const Model *model);

#endif
