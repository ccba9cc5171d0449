/* Formulas in x, y and z, as users type them; see t2s-grade(1). One formula serves one thread. */
#ifndef FORMULA_FORMULA_H
#define FORMULA_FORMULA_H

#include "base/error.h"
#include "base/vec.h"

typedef struct Formula Formula;

/* `count` formulas (1 or 3), separated by semicolons. `what` names them in messages ("--thickness").
 * Returns NULL on failure, which is a usage error that gives the position. */
Formula *formula_parse(const char *what, const char *text, int count, Error *error);
/* For another thread. Call it from the one that parsed: muparser shares state while parsing. */
Formula *formula_copy(const Formula *formula);
/* Of a single formula. Not finite where the formula has no value. */
double formula_value(Formula *formula, Vec3 p);
/* Of three formulas. */
Vec3 formula_point(Formula *formula, Vec3 p);
/* NULL is allowed. */
void formula_free(Formula *formula);

#endif
