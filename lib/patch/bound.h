/* Bounds of what happens between the samples of an evenly spaced grid; docs/method.md derives them.
 *
 * All rest on I, which interpolates a grid by cubics through four neighbouring samples in each direction. */
#ifndef PATCH_BOUND_H
#define PATCH_BOUND_H

#include "patch/complex.h"

/* The cubics need this many rows and columns, and fourth differences one more. */
enum { LEAST_GRID = 5 };

/* Bounds |F - I F| on a grid of this size, for any F with these bounds of its fourth derivatives. */
double bound_remainder(const Grid *grid, const double fourth[2]);
/* Bounds the distance from the grid's triangles to I of the grid. */
double bound_sag(const Grid *grid);
/* Bounds |I grid|. */
double bound_interpolant(const Grid *grid);
/* The longest fourth difference along u or v, over the fourth power of the spacing. */
double grid_fourth(const Grid *grid, int direction);

/* Estimates the angle between the wall and a cubic spline through the samples, along the grid's border. */
double bound_border_slope(const Grid *grid);

/* Bounds derivatives 1 to 4 of a C1 net along u or v, from the differences of its control points. Only the
 * coordinates that `mask` has as 1 count. Where the second or third derivative jumps, the fourth bound grows
 * so that bound_remainder holds for a grid of that spacing. */
void bound_derivatives(const Surface *net, int direction, Vec3 mask, double spacing, double bounds[4]);
/* Whether the splines have degree 3 or more and a continuous derivative. */
bool basis_is_c1(const Basis *basis);

/* Bounds |net - W| everywhere, where W is the wall that the grid stands for. `errors` is the grid minus the
 * net's points at the samples. */
double bound_net(const Grid *grid, const Surface *net, const Grid *errors);

#endif
