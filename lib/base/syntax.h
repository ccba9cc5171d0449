/* The grammar of expressions. One pass checks a text, computes it, and spells it out in a plain form.
 * expression.h puts its faults into words. */
#ifndef BASE_SYNTAX_H
#define BASE_SYNTAX_H

#include <stdbool.h>

#include "base/chars.h"

typedef enum {
    SYNTAX_OK,
    SYNTAX_NO_VALUE,    /* where an operand must start */
    SYNTAX_NO_OPERATOR, /* after an operand */
    SYNTAX_NO_BRACKET,  /* a closing one */
    SYNTAX_NO_ELSE,
    SYNTAX_NO_CALL, /* a function without brackets */
    SYNTAX_UNKNOWN_NAME,
    SYNTAX_FEW_ARGUMENTS,
    SYNTAX_MANY_ARGUMENTS,
    SYNTAX_COMMA,
    SYNTAX_RANGE, /* of a number */
    SYNTAX_CHAIN  /* of comparisons */
} SyntaxFault;

/* Of the text. */
typedef struct {
    const char *start, *end;
} TextSpan;

typedef struct {
    double value;   /* of the last expression, with NaN for each variable */
    CharList plain; /* in lower case and ASCII, without blanks, percentages or doubled signs, with 0 or 1 on
                       both sides of && and ||, and with commas between expressions; the caller frees it */
    SyntaxFault fault;    /* the first */
    TextSpan token;       /* at which it was found */
    TextSpan operands[3]; /* of a chain; [0] is also the divisor or exponent before a missing operator */
} Syntax;

/* Ignores case. */
bool syntax_span_is(TextSpan span, const char *word);
/* Reads `count` expressions with semicolons between them. `variables` are in lower case and end in NULL.
 * The stack grows with the depth of brackets, so the caller limits the length. */
Syntax syntax_read(const char *text, int count, const char *const *variables);

#endif
