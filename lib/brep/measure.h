/* Integrals over trimmed faces. */
#ifndef BREP_MEASURE_H
#define BREP_MEASURE_H

#include "brep/face.h"

enum { FACE_INTEGRALS = 13 };

/* Of the face where its surface lies, before the shift; n points out of the body. Over a closed shell, each
 * coordinate of the flux is the volume, and half the square flux is its first moment. */
typedef union {
    struct {
        double area;
        Vec3 moment;      /* the integral of x */
        Vec3 vector_area; /* of n */
        Vec3 flux;        /* of x_i n_i, for each coordinate i */
        Vec3 square_flux; /* of x_i^2 n_i */
    };
    double at[FACE_INTEGRALS];
} FaceMeasure;

FaceMeasure face_measure(const Face *face);
/* The same with fewer Gauss points: several times faster, and good to about 1e-6 in place of 1e-8. */
FaceMeasure face_estimate(const Face *face);
/* Adds the measure of a face that is moved by `shift`. */
void measure_add_shifted(FaceMeasure *sum, const FaceMeasure *measure, Vec3 shift);

/* The face's term in the volume of its closed shell. */
static inline double face_volume(const FaceMeasure *measure, Vec3 shift) {
    return (measure->flux.x + measure->flux.y + measure->flux.z + vec_dot(shift, measure->vector_area)) / 3;
}

#endif
