/* Numbers as users type them, and constant expressions such as 2*pi. `what` names the option in messages
 * ("--cell-size"). Failures are usage errors, and results are finite. A difference that looks like a range,
 * such as 1.5-0.5, is reported on standard error. */
#ifndef BASE_QUANTITY_H
#define BASE_QUANTITY_H

#include "base/error.h"

typedef enum {
    QUANTITY_NUMBER, /* 0.25, 1e-3, 1/8 */
    QUANTITY_LENGTH, /* millimetres, or with a unit: 200um, 0.25in, 1 cm */
    QUANTITY_SHARE,  /* 0.3 or 30% */
    QUANTITY_COUNT   /* a whole number that fits an int */
} Quantity;

typedef enum { QUANTITY_SINGLE, QUANTITY_TRIPLE, QUANTITY_LIST } QuantityJoin;

bool quantity_parse(const char *what, const char *text, Quantity kind, double *value, Error *error);
/* "A" or "AxBxC" into three values; one value stands for all three. */
bool quantity_triple(const char *what, const char *text, Quantity kind, double *values, Error *error);
/* "A,B,...": from `least` to `most` values. */
bool quantity_list(const char *what, const char *text, Quantity kind, int least, int most, double *values,
                   int *count, Error *error);
/* The texts of the `count` values, one after another, each with its NUL. The caller frees them. */
char *quantity_split(const char *text, QuantityJoin join, int *count);
/* Whether the text is meant as a formula rather than as a quantity, well formed or not. A constant is not. */
bool quantity_is_formula(const char *text);

#endif
