/* Where an adaptive fit samples its data, and how its basis grows: by degree elevation, and then by knot
 * insertion where the error is too large. */
#ifndef SPLINE_REFINEMENT_H
#define SPLINE_REFINEMENT_H

#include "spline/collocation.h"

/* How densely a basis is sampled, and how far it may grow. Curves cost little, so they get the most sites. */
typedef enum {
    SAMPLING_FACE,
    SAMPLING_ROUGH_FACE,
    SAMPLING_CURVE,
    SAMPLING_SHARP_CURVE,
    SAMPLING_COUNT
} Sampling;

enum { MOST_FITTED_POINTS = 256 }; /* control points along a face, as a rule */

/* Ready for least squares. Takes over the basis. Single spans are shared, and have the same sites whatever
 * their degree. */
const Collocation *collocation_make(Basis basis, Sampling sampling);
/* Another basis at the same sites, for evaluation only. */
const Collocation *collocation_like(const Collocation *matrix, const Basis *basis);
/* One site and one constant function: the second direction of a curve. */
const Collocation *collocation_constant(void);

/* `needs` is the error at each site over what is allowed there. If any is above 1, replaces the matrix by one
 * with a finer basis. False if that would take too short a span, or more than `most` control points. */
bool collocation_refine(const Collocation **matrix, const double *needs, int most);

#endif
