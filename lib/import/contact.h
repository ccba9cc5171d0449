/* Intersection of two triangles. */
#ifndef IMPORT_CONTACT_H
#define IMPORT_CONTACT_H

#include "base/vec.h"

enum { APART, TOUCHING, CROSSING };

/* How triangle a meets the interior of triangle b, and where. Triangles that overlap in one plane cross if
 * they face the same way. */
int triangle_contact(const Vec3 a[3], const Vec3 b[3], double tolerance, Vec3 *place);

#endif
