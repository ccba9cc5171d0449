/* All linear constraints on the nets of a complex, and the orthogonal projection onto them. */
#ifndef PATCH_CONSTRAINTS_H
#define PATCH_CONSTRAINTS_H

#include "patch/ties.h"

/* The ties, and the G1 and G2 conditions as orthonormal rows in the ties' unknowns. A row has one more
 * number, which is its right-hand side. */
typedef struct {
    Ties ties;
    int rank;
    double *rows, *unknowns;
} Constraints;

/* Free them also after a failure. */
bool constraints_make(const PatchComplex *complex, const Nets *nets, Constraints *constraints, Error *error);
void constraints_free(Constraints *constraints);
/* The number of values that the constraints leave free. */
int constraints_freedom(const Constraints *constraints);
/* Moves control points to the nearest ones that meet the constraints. Returns the largest change. */
double constraints_settle(const Constraints *constraints, double *points);
/* The same for a change of control points, which then keeps the constraints. */
void constraints_project(const Constraints *constraints, double *change);

#endif
