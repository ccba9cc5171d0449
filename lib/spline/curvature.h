/* Curvature at a point of a surface, and geometric continuity where two surfaces meet. */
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
Vec3 shape_operator_apply(const ShapeOperator *shape, Vec3 v);
/* The Frobenius norm of the difference. */
double shape_operator_distance(const ShapeOperator *a, const ShapeOperator *b);
/* (k1 + k2) / 2, positive where the surface curves away from its normal, as a ball does. */
double mean_curvature(const ShapeOperator *shape);
/* The greater of |k1| and |k2|. */
double greatest_curvature(const ShapeOperator *shape);

/* The largest differences between the two sides of seams; empty when zeroed. */
typedef struct {
    double chord; /* between the unit normals */
    double jump,
        curvature; /* Frobenius norms: of the difference of the shape operators, and of the first one */
} Discontinuity;

/* Adds a point of a seam. Returns false, and adds nothing, if a side is singular there. */
bool discontinuity_add(Discontinuity *largest, const ShapeOperator *a, const ShapeOperator *b);
/* The jump of the normal, in radians. */
double discontinuity_angle(const Discontinuity *largest);

#endif
