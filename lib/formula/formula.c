/* muparser does the parsing and the arithmetic. This file closes the gaps between what it accepts and what
 * a user means: it would take "0,5" for a list and "x=3" for an assignment, its _pi has 13 digits, and its
 * min and max lose a NaN. Its numbers use a decimal point in every locale. Its bulk mode parses anew at each
 * call and starts OpenMP threads, so points are evaluated one by one. */
#include "formula/formula.h"

#include <ctype.h>
#include <muParserDLL.h>
#include <stdio.h>

#include "base/limits.h"
#include "base/memory.h"

struct Formula {
    muParserHandle_t parser;
    Vec3 at;
};

enum { EXCERPT = 24 /* characters on either side of a fault */ };

/* Those of muparser's EErrorCodes that a formula can cause; its C header does not have them. */
enum {
    UNKNOWN_NAME = 1,
    EARLY_END = 2,
    STRAY_COMMA = 3,
    STRAY_ARGUMENT = 4,
    STRAY_VALUE = 5,
    STRAY_VARIABLE = 6,
    MISSING_BRACKET = 11,
    STRAY_FUNCTION = 12,
    MANY_ARGUMENTS = 14,
    FEW_ARGUMENTS = 15,
    EMPTY = 25,
    MISSING_ELSE = 33
};

static const char COMMA_FAULT[] = "a comma outside a function's arguments (decimals take a point)";

static double least(const double *values, int count) {
    double result = count > 0 ? values[0] : NAN;
    for (int i = 1; i < count; i++)
        result = values[i] < result || isnan(values[i]) ? values[i] : result;
    return result;
}

static double greatest(const double *values, int count) {
    double result = count > 0 ? values[0] : NAN;
    for (int i = 1; i < count; i++)
        result = values[i] > result || isnan(values[i]) ? values[i] : result;
    return result;
}

static double length(const double *values, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += values[i] * values[i];
    return sqrt(sum);
}

static Formula *formula_make(void) {
    Formula *formula = NEW(Formula, 1);
    muParserHandle_t parser = formula->parser = mupCreate(muBASETYPE_FLOAT);
    mupDefineVar(parser, "x", &formula->at.x);
    mupDefineVar(parser, "y", &formula->at.y);
    mupDefineVar(parser, "z", &formula->at.z);
    mupDefineConst(parser, "pi", PI);
    mupDefineConst(parser, "_pi", PI);
    mupDefineConst(parser, "e", exp(1));
    mupDefineMultFun(parser, "min", least, true);
    mupDefineMultFun(parser, "max", greatest, true);
    mupDefineMultFun(parser, "hypot", length, true);
    mupDefineFun1(parser, "floor", floor, true);
    mupDefineFun1(parser, "ceil", ceil, true);
    mupDefineFun1(parser, "cbrt", cbrt, true);
    mupDefineFun1(parser, "erf", erf, true);
    mupDefineFun2(parser, "pow", pow, true);
    mupDefineFun3(parser, "clamp", clamp, true);
    return formula;
}

/* All that comes before a fault is ASCII, so its position counts characters. */
static bool fail_at(const char *what, const char *text, int position, const char *fault, Error *error) {
    int start = position > EXCERPT ? position - EXCERPT : 0, shown = 0;
    const char *rest = text + position;
    while (rest[shown] && (shown < EXCERPT || (rest[shown] & 0xC0) == 0x80))
        shown++;
    return FAIL_USAGE(error, "%s: %s at position %d: %s%.*s<here>%.*s%s", what, fault, position + 1,
                      start ? "..." : "", position - start, text + start, shown, rest,
                      rest[shown] ? "..." : "");
}

/* Finds what muparser would accept in a sense that nobody means, or report at the wrong place. */
static const char *find_trap(const char *text, int *position) {
    int depth = 0;
    for (int i = 0; text[i]; i++) {
        char c = text[i];
        *position = i;
        depth = c == ';' ? 0 : depth + (c == '(') - (c == ')');
        if (!isalnum((unsigned char)c) && !strchr(" \t\r\n_.,;+-*/^()<>=!&|?:", c))
            return "a character that formulas do not have";
        if (c == ',' && depth <= 0)
            return COMMA_FAULT;
        if (c == '*' && text[i + 1] == '*')
            return "'**' (a power is written with ^)";
        if (strchr("<>!=", c) && text[i + 1] == '=')
            i++;
        else if (c == '=')
            return "an assignment (give only the right-hand side, or compare with ==)";
    }
    return NULL;
}

static void describe_fault(int code, const char *token, char *fault, size_t size) {
    const char *before = "an unexpected", *after = "";
    switch (code) {
    case UNKNOWN_NAME:
        before = isalpha((unsigned char)*token) ? "the unknown name" : "the unreadable";
        after = isalpha((unsigned char)*token) ? " (the variables are x, y, z; functions need brackets)" : "";
        break;
    case STRAY_VALUE:
    case STRAY_VARIABLE:
    case STRAY_FUNCTION:
        before = "an operator such as * is missing before";
        break;
    case MANY_ARGUMENTS:
    case FEW_ARGUMENTS:
        before = code == MANY_ARGUMENTS ? "too many arguments for" : "too few arguments for";
        break;
    default:
        break;
    }
    const char *whole = code == EARLY_END || code == EMPTY              ? "a value is missing"
                        : code == STRAY_COMMA || code == STRAY_ARGUMENT ? COMMA_FAULT
                        : code == MISSING_BRACKET                       ? "a closing bracket is missing"
                        : code == MISSING_ELSE                          ? "a '?' lacks its ':'"
                        : !*token                                       ? "a syntax error"
                                                                        : NULL;
    if (whole)
        (void)snprintf(fault, size, "%s", whole);
    else
        (void)snprintf(fault, size, "%s '%.*s'%s", before, EXCERPT, token, after);
}

/* Compiles text[start] to text[end - 1], with commas for semicolons. */
static bool compile(Formula *formula, const char *what, const char *text, int start, int end, Error *error) {
    char *piece = text_copy(text + start);
    piece[end - start] = '\0';
    for (char *c = piece; (c = strchr(c, ';'));)
        *c = ',';
    mupSetExpr(formula->parser, piece);
    free(piece);
    bool failed = mupError(formula->parser); /* reading the flag clears it */
    if (!failed) {
        mupEval(formula->parser); /* parsing waits for the first evaluation */
        failed = mupError(formula->parser);
    }
    if (!failed)
        return true;
    char fault[160];
    int position = mupGetErrorPos(formula->parser);
    describe_fault(mupGetErrorCode(formula->parser), mupGetErrorToken(formula->parser), fault, sizeof fault);
    return fail_at(what, text, position < 0 || start + position > end ? end : start + position, fault, error);
}

static bool check_text(const char *what, const char *text, int count, Error *error) {
    if (strlen(text) > MAX_FORMULA_LENGTH)
        return FAIL_USAGE(error, "%s has %zu characters; the limit is %d", what, strlen(text),
                          MAX_FORMULA_LENGTH);
    int found = 1, position = 0;
    for (const char *c = text; *c; c++)
        found += *c == ';';
    if (found != count && count > 1)
        return FAIL_USAGE(error,
                          "%s needs three formulas with semicolons between them, as in 'x;y;2*z', not %d",
                          what, found);
    if (found != count)
        return fail_at(what, text, (int)strcspn(text, ";"), "a second formula", error);
    const char *trap = find_trap(text, &position);
    return !trap || fail_at(what, text, position, trap, error);
}

Formula *formula_parse(const char *what, const char *text, int count, Error *error) {
    if (!check_text(what, text, count, error))
        return NULL;
    Formula *formula = formula_make();
    bool ok = true;
    int end = -1;
    for (int k = 0; ok && k < count; k++) {
        int start = end + 1;
        end = start + (int)strcspn(text + start, ";");
        ok = compile(formula, what, text, start, end, error);
    }
    if (ok && (count == 1 || compile(formula, what, text, 0, end, error)))
        return formula;
    formula_free(formula);
    return NULL;
}

Formula *formula_copy(const Formula *formula) {
    Formula *copy = formula_make();
    mupSetExpr(copy->parser, mupGetExpr(formula->parser));
    mupEval(copy->parser);
    return copy;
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
    if (formula)
        mupRelease(formula->parser);
    free(formula);
}
