/* Symmetries of the cubic cell in integers, and the groups that they generate. */
#ifndef TPMS_MOTION_H
#define TPMS_MOTION_H

#include "tpms/tpms.h"

enum { MOTION_SHIFTS = 8 }; /* shifts count in 1 / MOTION_SHIFTS of a cell */

/* Coordinate i of the image is coordinate |axis[i]| - 1 with the sign of axis[i], plus shift[i]. */
typedef struct {
    int axis[3], shift[3], side;
} Motion;

/* All products of the generators, the identity first. The caller frees them. */
Symmetry *motion_group(const Motion *generators, int generator_count, int *count);

#endif
