/* The outside of a shape, seen as a B-rep: a body for each solid, whose faces are caps with their labels. */
#ifndef BREP_SOLIDS_H
#define BREP_SOLIDS_H

#include "brep/reader.h"
#include "shape/zones.h"

/* Calls the visitor as brep_read does. The solids must have passed shape_check. */
bool shape_visit(const ZoneComplexes *solids, const BrepVisitor *visitor, BrepSummary *summary, Error *error);

#endif
