/* muparser compiles a formula and evaluates it, but sees only the plain form that base/expression.h has
 * checked, and only our functions. Left to itself it takes "0,5" for a list and 2<z<4 for (2<z)<4, folds
 * 0.5&&1 to 0, rounds rint's halves up, and loses a NaN in min, max and sign. mupGetExpr and the texts of its
 * errors overrun a buffer of 2,048 bytes, and must not be called. Its bulk mode parses anew at each call and
 * starts OpenMP threads, so points are evaluated one by one. */
#include "formula/formula.h"

#include <muParserDLL.h>

#include "base/expression.h"
#include "base/functions.h"
#include "base/memory.h"

struct Formula {
    muParserHandle_t parser;
    char *plain;
    Vec3 at;
};

static const char *const VARIABLES[] = {"x", "y", "z", NULL};

/* Takes over `plain`. */
static Formula *formula_make(char *plain) {
    Formula *formula = NEW(Formula, 1);
    formula->plain = plain;
    muParserHandle_t parser = formula->parser = mupCreate(muBASETYPE_FLOAT);
    for (int k = 0; VARIABLES[k]; k++)
        mupDefineVar(parser, VARIABLES[k], &formula->at.at[k]);
    mupDefineConst(parser, "pi", PI);
    mupDefineConst(parser, "e", exp(1));
    for (const MathFunction *function = MATH_FUNCTIONS; function->name; function++)
        if (function->one)
            mupDefineFun1(parser, function->name, function->one, true);
        else if (function->two)
            mupDefineFun2(parser, function->name, function->two, true);
        else
            mupDefineMultFun(parser, function->name, function->many, true);
    mupSetExpr(parser, plain);
    mupEval(parser); /* compiling waits for the first evaluation */
    return formula;
}

Formula *formula_parse(const char *what, const char *text, int count, Error *error) {
    char *plain = expression_plain(what, text, count, VARIABLES, error);
    Formula *formula = plain ? formula_make(plain) : NULL;
    if (!formula || !mupError(formula->parser))
        return formula;
    error_set(error, STATUS_USAGE, "%s: muparser cannot compile it (its error %d)", what,
              mupGetErrorCode(formula->parser));
    formula_free(formula);
    return NULL;
}

Formula *formula_copy(const Formula *formula) {
    return formula_make(text_copy(formula->plain));
}

double formula_value(Formula *formula, Vec3 p) {
    formula->at = p;
    return mupEval(formula->parser);
}

Vec3 formula_point(Formula *formula, Vec3 p) {
    int count = 0;
    formula->at = p;
    const double *values = mupEvalMulti(formula->parser, &count);
    return values && count == 3 ? vec_load(values) : vec3(NAN, NAN, NAN);
}

void formula_free(Formula *formula) {
    if (!formula)
        return;
    mupRelease(formula->parser);
    free(formula->plain);
    free(formula);
}
