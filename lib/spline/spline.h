/* Polynomial B-spline curves and surfaces on [0, 1], with clamped knots. Whoever makes one frees it;
 * those in a decoded record are views into the reader's buffer. Evaluation allocates nothing.
 *
 * On these rest geometry.h (analytic curves and surfaces), project.h, curvature.h, interpolate.h, and least
 * squares: collocation.h in a given basis, fitting.h and approximate.h in one that grows to meet a tolerance.
 */
#ifndef SPLINE_SPLINE_H
#define SPLINE_SPLINE_H

#include <stdbool.h>
#include <stddef.h>

#include "base/limits.h"
#include "base/vec.h"

enum { MAX_ORDER = MAX_DEGREE + 1, MAX_DIMENSION = 6, NO_SIDE = -1 };

typedef struct {
    int degree, count;
    double *knots; /* count + degree + 1 */
} Basis;

static inline size_t basis_knot_count(const Basis *basis) {
    return (size_t)basis->count + (size_t)basis->degree + 1;
}

typedef struct {
    Basis basis;
    int dimension;
    double *points; /* point i starts at i * dimension */
} Curve;

/* The sides of a surface run with their parameter: 0 is v = 0, 1 is u = 1, 2 is v = 1 and 3 is u = 0. So
 * sides 0 and 1 run anticlockwise, and sides 2 and 3 clockwise. */
typedef struct {
    Basis u, v;
    double *points; /* x, y, z of point (i, j) start at 3 * (i * v.count + j) */
} Surface;

static inline const Basis *surface_basis(const Surface *surface, int direction) {
    return direction ? &surface->v : &surface->u;
}

/* A side of an array that is laid out like a surface's points: `count` points from `first` on, `along` apart.
 * The next row is `inward` further on. */
typedef struct {
    int first, count, along, inward;
} GridSide;

static inline GridSide grid_side(int rows, int columns, int side) {
    if (side % 2)
        return (GridSide){side == 1 ? (rows - 1) * columns : 0, columns, 1, side == 1 ? -columns : columns};
    return (GridSide){side == 2 ? columns - 1 : 0, rows, columns, side == 2 ? -1 : 1};
}

/* The value, 0 or 1, of the parameter that is constant along a side. */
static inline int side_level(int side) {
    return side == 1 || side == 2;
}

/* A point of a surface with its partial derivatives. */
typedef struct {
    Vec3 p, u, v, uu, uv, vv;
} Jet;

/* The unit normal along S_u x S_v, or against it. NaN where S is singular. */
static inline Vec3 jet_normal(const Jet *jet, bool same_sense) {
    return vec_scale(vec_unit(vec_cross(jet->u, jet->v)), same_sense ? 1 : -1);
}

/* Whether one derivative vanishes beside the other, to rounding, as where a side of the surface is a point.
 */
static inline bool jet_is_pole(const Jet *jet) {
    double e = vec_dot(jet->u, jet->u), g = vec_dot(jet->v, jet->v);
    return e < 1e-20 * g || g < 1e-20 * e;
}

/* The vectors of the tangent plane whose products with a step in space give its u and v. */
static inline void jet_duals(const Jet *jet, Vec3 normal, Vec3 duals[2]) {
    Vec3 across = vec_cross(jet->v, normal);
    double inverse = 1 / vec_dot(jet->u, across);
    duals[0] = vec_scale(across, inverse);
    duals[1] = vec_scale(vec_cross(normal, jet->u), inverse);
}

/* Spans between `breaks` (0 first, 1 last; NULL for equal spans), each inner knot `multiplicity` times. */
Basis basis_make(int degree, int spans, const double *breaks, int multiplicity);
Basis basis_copy(const Basis *basis);
/* The smallest basis whose splines include those of both. */
Basis basis_union(const Basis *a, const Basis *b);
void basis_free(Basis *basis);
bool basis_equal(const Basis *a, const Basis *b);
/* Degree in range; knots clamped to [0, 1] and in order; no inner knot more than `degree` times. */
bool basis_valid(const Basis *basis);
/* The k with knots[k] <= t < knots[k + 1], or the nearest span that is not empty. */
int basis_span(const Basis *basis, double t);
/* values[d][k] is derivative d <= order <= 2 of function first + k, k <= degree. Returns first. */
int basis_evaluate(const Basis *basis, double t, int order, double values[][MAX_ORDER]);
/* The Greville abscissa of control point i: the mean of the `degree` knots that follow knot i. */
double basis_greville(const Basis *basis, int i);
/* The step from control point `depth`, counted from an end (0 or 1), to the next, for a first derivative
 * whose control point there is 1. */
double end_step(const Basis *basis, int end, int depth);
/* The parameter at a share of the way along the control points, which crowd where a curve bends. */
double basis_spread(const Basis *basis, double share);

/* These take over the bases, and the points start as zero. */
Curve curve_make(Basis basis, int dimension);
Surface surface_make(Basis u, Basis v);

Curve curve_segment(int dimension, const double *from, const double *to);
Curve curve_copy(const Curve *curve);
void curve_free(Curve *curve);
/* out[d * dimension + k] is derivative d <= order <= 2 of coordinate k. */
void curve_evaluate(const Curve *curve, double t, int order, double *out);
/* The first three coordinates, which the curve must have. */
Vec3 curve_point(const Curve *curve, double t);
void curve_reverse(Curve *curve);
/* The piece from a to b > a, exactly, with its parameter stretched to [0, 1]. */
Curve curve_piece(const Curve *curve, double a, double b);
/* Coordinates first .. first + dimension - 1 as a curve of their own. */
Curve curve_select(const Curve *curve, int first, int dimension);
/* The Bezier points of span k, as basis_span numbers them: (degree + 1) * dimension values. */
void curve_bezier(const Curve *curve, int k, double *out);

Surface surface_copy(const Surface *surface);
void surface_free(Surface *surface);
/* Fills in derivatives up to order <= 2; the others are zero. */
Jet surface_evaluate(const Surface *surface, double u, double v, int order);
/* Like curve_piece, along u (direction 0) or v (1). */
Surface surface_piece(const Surface *surface, int direction, double a, double b);
Curve surface_side(const Surface *surface, int side);
/* Whether a side is a point: its control polygon is shorter than this share of the net's middle row. */
bool surface_side_is_pole(const Surface *surface, int side, double share);
/* (u, v) of parameter t along a side. */
void side_parameters(int side, double t, double uv[2]);
/* The side along which a curve in (u, v) runs, wholly or in part, or NO_SIDE. */
int pcurve_side(const Curve *pcurve);
void surface_transform(Surface *surface, const Affine *map);
/* The box of the control points, which holds the surface. */
Box surface_box(const Surface *surface);
/* The Bezier points of spans (ku, kv), laid out like a surface's points. */
void surface_bezier(const Surface *surface, int ku, int kv, double *out);

#endif
