/* A function of a NaN is a NaN, so that a formula without a value is noticed. */
#include "base/functions.h"

#include "base/vec.h"

static double sign(double value) {
    return isnan(value) ? value : (value > 0) - (value < 0);
}

static double least(const double *values, int count) {
    double result = values[0];
    for (int i = 1; i < count; i++)
        result = values[i] < result || isnan(values[i]) ? values[i] : result;
    return result;
}

static double greatest(const double *values, int count) {
    double result = values[0];
    for (int i = 1; i < count; i++)
        result = values[i] > result || isnan(values[i]) ? values[i] : result;
    return result;
}

static double sum(const double *values, int count) {
    double result = 0;
    for (int i = 0; i < count; i++)
        result += values[i];
    return result;
}

static double mean(const double *values, int count) {
    return sum(values, count) / count;
}

static double length(const double *values, int count) {
    double squares = 0;
    for (int i = 0; i < count; i++)
        squares += values[i] * values[i];
    return sqrt(squares);
}

/* Crossed bounds come from arguments in another order than value, low, high. */
static double bounded(const double *values, int count) {
    (void)count;
    return values[1] <= values[2] ? clamp(values[0], values[1], values[2]) : NAN;
}

#define UNARY(name, function)                                                                                \
    { name, .one = (function), .count = 1 }

const MathFunction MATH_FUNCTIONS[] = {
    UNARY("sin", sin),
    UNARY("cos", cos),
    UNARY("tan", tan),
    UNARY("asin", asin),
    UNARY("acos", acos),
    UNARY("atan", atan),
    UNARY("sinh", sinh),
    UNARY("cosh", cosh),
    UNARY("tanh", tanh),
    UNARY("asinh", asinh),
    UNARY("acosh", acosh),
    UNARY("atanh", atanh),
    UNARY("exp", exp),
    UNARY("ln", log),
    UNARY("log", log),
    UNARY("log2", log2),
    UNARY("log10", log10),
    UNARY("sqrt", sqrt),
    UNARY("cbrt", cbrt),
    UNARY("erf", erf),
    UNARY("abs", fabs),
    UNARY("sign", sign),
    UNARY("rint", rint),
    UNARY("round", round),
    UNARY("floor", floor),
    UNARY("ceil", ceil),
    {"atan2", .two = atan2, .count = 2},
    {"pow", .two = pow, .count = 2},
    {"clamp", .many = bounded, .count = 3},
    {"min", .many = least},
    {"max", .many = greatest},
    {"sum", .many = sum},
    {"avg", .many = mean},
    {"hypot", .many = length},
    {0},
};
