/* The walls of every quad for a whole range of values, in a form that is quick to evaluate.
 *
 * An expansion describes the walls at one (u, v) of a quad. It is `width` numbers: the mid-surface point in
 * cells, then u, v and the quad, and then the coefficients of the wall points as a Chebyshev series in the
 * value. Expansions are interpolated by a spline in (u, v), far within the tolerance, so their derivatives
 * are expansions too.
 *
 * Where a neck is about to close, the walls have a branch point in the value and near-poles in (u, v), and
 * neither series nor spline converges. For such values the true walls are evaluated instead. */
#ifndef GRADE_SERIES_H
#define GRADE_SERIES_H

#include "base/memory.h"
#include "grade/profile.h"
#include "spline/refinement.h"

enum { MOST_TERMS = 64 };
/* The three expansions at a site of a side: the point, and the derivatives along the side and into the quad.
 */
enum { EXPANSION_POINT, EXPANSION_ALONG, EXPANSION_INWARD, EXPANSION_KINDS, BY_VALUE = -1 };

typedef struct {
    double *net;
    double *faces[SAMPLING_COUNT], *sides[SAMPLING_COUNT][4]; /* expansions at shared sites, once asked for */
} QuadSeries;

typedef struct {
    const Profile *profile;
    double pace; /* of the cubic reparametrisation from the spline's (u, v) to the surface's */
    Range range; /* of the series */
    int terms, dimension, width, quad_count;
    double error; /* in cells */
    Basis basis;
    QuadSeries *quads;
    RealList scratch;
    bool borrowed; /* the basis and the nets */
} WallSeries;

/* For values in `range`; `tolerance` is in cells. The series keeps the profile, and must be freed also on
 * failure. */
bool series_make(WallSeries *series, const Profile *profile, Range range, double tolerance, Error *error);
/* A view for another thread, which must be freed first. */
WallSeries series_share(const WallSeries *series);
void series_free(WallSeries *series);

/* The expansions along a side, EXPANSION_KINDS at each site. Valid until the next call. */
const double *series_side(WallSeries *series, int quad, int side, const Collocation *matrix);
/* Those of one site among them. */
static inline const double *series_site(const WallSeries *series, const double *expansions, int site) {
    return expansions + site * EXPANSION_KINDS * series->width;
}
/* Calls back with each row of expansions: those at site i of u, and all sites of v. */
void series_rows(WallSeries *series, int quad, const Collocation *u, const Collocation *v,
                 void (*visit)(void *context, int i, const double *expansions), void *context);
/* The wall points at an expansion for a possible value, moved by the map. */
void series_walls(const WallSeries *series, const double *expansion, double value, const Affine *map,
                  double *points);
/* Their derivatives, turned by the map: along or across a side, given the expansions of one site, or
 * BY_VALUE. */
void series_derivative(const WallSeries *series, const double *expansions, int kind, double value,
                       const Affine *map, double *vectors);

#endif
