/* What all seams at a vertex of a graded block share. */
#ifndef GRADE_JUNCTION_H
#define GRADE_JUNCTION_H

#include "grade/grader.h"

/* One normal for each wall puts the seams' tangents in one plane, even where the true walls have a crease: at
 * a kink of the formula, or because two quads of a level meet the mid-surface at different paces.
 *
 * A tile has one twist vector at its corner, and both of its seams ask for one (the vertex enclosure
 * problem). They agree if all seams have the curvatures of one shape operator. Where the true walls are
 * smooth, fitting comes close enough to that; elsewhere the junction prescribes it. */
typedef struct {
    double value;
    Vec3 gradient, normals[2];
    bool has_shapes;
    Affine shapes[2]; /* from a step along the wall to minus the change of its normal */
} Junction;

/* The same to the last bit for all tiles that meet at the corner. */
Junction junction_make(Grader *grader, PatchInstance instance, int corner);

/* The second fundamental form of a wall, for two tangents. */
static inline double junction_form(const Junction *junction, int wall, Vec3 a, Vec3 b) {
    const Affine *shape = &junction->shapes[wall];
    return (vec_dot(a, affine_vector(shape, b)) + vec_dot(b, affine_vector(shape, a))) / 2;
}

#endif
