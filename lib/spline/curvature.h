/* How a surface bends at a point, in terms that do not depend on its parameters. */
#ifndef SPLINE_CURVATURE_H
#define SPLINE_CURVATURE_H

#include "spline/spline.h"

/* The shape operator is a symmetric matrix in space. It is kept as xx, yy, zz and sqrt 2 times xy, yz, zx, so
 * that the length of these six numbers is its Frobenius norm, the root of k1^2 + k2^2. */
typedef struct {
    Vec3 normal, diagonal, mixed;
} ShapeOperator;

/* From second derivatives, with the normal along S_u x S_v or against it. NaN where S is singular. */
ShapeOperator jet_shape_operator(const Jet *jet, bool same_sense);
/* The Frobenius norm of the difference of two shape operators. */
double shape_operator_distance(const ShapeOperator *a, const ShapeOperator *b);
/* The Frobenius norm. */
double shape_operator_norm(const ShapeOperator *bend);
/* (k1 + k2) / 2, positive where the surface curves away from its normal, as a ball does. */
double mean_curvature(const ShapeOperator *bend);
/* The greater of |k1| and |k2|. */
double greatest_curvature(const ShapeOperator *bend);

/* A point as seen from the tangent plane of a jet. */
typedef struct {
    double height;  /* along S_u x S_v */
    double slide;   /* the distance within the plane */
    double step[2]; /* the same in (u, v): a Gauss-Newton step towards the point's foot */
} Foot;

Foot jet_foot(const Jet *jet, Vec3 point);

#endif
