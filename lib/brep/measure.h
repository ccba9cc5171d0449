/* Integrals over trimmed faces. */
#ifndef BREP_MEASURE_H
#define BREP_MEASURE_H

#include "brep/face.h"

/* Of the face where its support lies, before the shift; n points out of the body. */
typedef struct {
    double area;
    double flux;      /* the integral of x . n */
    Vec3 vector_area; /* the integral of n */
} FaceMeasure;

FaceMeasure face_measure(const Face *face);

/* The face's term in the volume of its closed shell. */
static inline double face_volume(const FaceMeasure *measure, Vec3 shift) {
    return (measure->flux + vec_dot(shift, measure->vector_area)) / 3;
}

#endif
