/* Curves in the parameter space of a face. Equal ones share one DEFINITIONAL_REPRESENTATION. */
#ifndef STEP_PCURVES_H
#define STEP_PCURVES_H

#include "brep/cache.h"
#include "step/part21.h"

/* Empty when zeroed. */
typedef struct {
    Ref context;
    Cache written;
    RefList points;
} Pcurves;

/* The representation of a use's pcurve, with its parameter stretched to [0, range]; written unless it is
 * known. */
Ref pcurves_representation(Pcurves *pcurves, Part21 *file, const Face *face, const Coedge *coedge,
                           bool on_side, double range);
void pcurves_free(Pcurves *pcurves);

#endif
