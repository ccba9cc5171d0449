/* The functions that an expression can call. */
#ifndef BASE_FUNCTIONS_H
#define BASE_FUNCTIONS_H

/* Exactly one of the three pointers is set. */
typedef struct {
    const char *name;
    double (*one)(double);
    double (*two)(double, double);
    double (*many)(const double *values, int count);
    int count; /* of arguments; 0 for one or more */
} MathFunction;

/* Ends in a row without a name. */
extern const MathFunction MATH_FUNCTIONS[];

#endif
