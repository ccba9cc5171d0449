/* Recursive descent, with precedence climbing for the binary operators. From the loosest to the tightest:
 * ?:, ||, &&, comparisons, + and -, * and /, signs, ^, %. Only ?: and ^ group from the right. */
#include "base/syntax.h"

#include <ctype.h>
#include <errno.h>
#include <strings.h>

#include "base/functions.h"
#include "base/limits.h"
#include "base/vec.h"

#define DIGITS "0123456789"

typedef enum { RANK_OR, RANK_AND, RANK_COMPARISON, RANK_SUM, RANK_PRODUCT, RANK_OPERAND } Rank;

static const struct {
    const char *text;
    Rank rank;
} OPERATORS[] = {{"||", RANK_OR},         {"&&", RANK_AND},        {"<=", RANK_COMPARISON},
                 {">=", RANK_COMPARISON}, {"==", RANK_COMPARISON}, {"!=", RANK_COMPARISON},
                 {"<", RANK_COMPARISON},  {">", RANK_COMPARISON},  {"+", RANK_SUM},
                 {"-", RANK_SUM},         {"*", RANK_PRODUCT},     {"/", RANK_PRODUCT}};

/* Spellings of one token. The minus sign and the letter pi come with text copied from papers. */
static const char *const ALIASES[][2] = {{"\u2212", "-"}, {"\u03c0", "pi"}, {"_pi", "pi"}, {"_e", "e"}};

/* After an operand of && or ||. It leaves a comparison, or a last operand of &&, as it is. */
static const char TRUTH[] = "!=0";

typedef struct {
    Syntax result;
    const char *const *variables;
    int depth;            /* of open brackets */
    TextSpan token;       /* the next one; empty at the end, and after a fault */
    const char *last_end; /* of the one before it */
} Parser;

static bool starts_number(const char *c) {
    return isdigit((unsigned char)c[*c == '.']);
}

static bool starts_name(const char *c) {
    return isalpha((unsigned char)*c) || *c == '_';
}

static const char *token_end(const char *c) {
    if (starts_number(c)) {
        c += strspn(c, DIGITS);
        c += *c == '.' ? 1 + strspn(c + 1, DIGITS) : 0;
        if (tolower((unsigned char)*c) != 'e')
            return c;
        const char *exponent = c + 1 + (c[1] == '-' || c[1] == '+');
        return isdigit((unsigned char)*exponent) ? exponent + strspn(exponent, DIGITS) : c;
    }
    if (starts_name(c)) {
        while (starts_name(c) || isdigit((unsigned char)*c))
            c++;
        return c;
    }
    static const char *const PAIRS[] = {"||", "&&", "<=", ">=", "==", "!=", "**", "<>", ".*", "./", ".^"};
    for (int k = 0; k < COUNT_OF(PAIRS); k++)
        if (strncmp(c, PAIRS[k], 2) == 0)
            return c + 2;
    for (c += *c != '\0'; (*c & 0xC0) == 0x80;)
        c++;
    return c;
}

static void advance(Parser *parser) {
    if (parser->result.fault)
        return;
    parser->last_end = parser->token.end;
    parser->token.start = parser->token.end + strspn(parser->token.end, " \t\r\n");
    parser->token.end = token_end(parser->token.start);
}

static double fail(Parser *parser, SyntaxFault fault, TextSpan token) {
    if (!parser->result.fault) {
        parser->result.fault = fault;
        parser->result.token = token;
    }
    parser->token.start = parser->token.end = "";
    return NAN;
}

bool syntax_span_is(TextSpan span, const char *word) {
    return strlen(word) == (size_t)(span.end - span.start) && !strncasecmp(span.start, word, strlen(word));
}

static bool sees(const Parser *parser, const char *word) {
    for (int k = 0; k < COUNT_OF(ALIASES); k++)
        if (syntax_span_is(parser->token, ALIASES[k][0]))
            return strcmp(word, ALIASES[k][1]) == 0;
    return syntax_span_is(parser->token, word);
}

static bool accept(Parser *parser, const char *word) {
    if (!sees(parser, word))
        return false;
    chars_add(&parser->result.plain, word);
    advance(parser);
    return true;
}

/* Divides the plain form from `start` on by 100. */
static void spell_percentage(CharList *plain, size_t start) {
    chars_add(plain, "(");
    memmove(plain->at + start + 1, plain->at + start, plain->count - start - 1);
    plain->at[start] = '(';
    chars_add(plain, "/100)");
}

/* Fails unless an expression is followed by `word`; with `absent` if nothing more follows. */
static void expect(Parser *parser, const char *word, SyntaxFault absent) {
    bool ended = sees(parser, "") || sees(parser, ";") || (absent == SYNTAX_NO_ELSE && sees(parser, ")"));
    if (!accept(parser, word))
        fail(parser, sees(parser, ",") ? SYNTAX_COMMA : ended ? absent : SYNTAX_NO_OPERATOR, parser->token);
}

static double read_number(Parser *parser) {
    CharList *plain = &parser->result.plain;
    size_t start = plain->count;
    chars_append(plain, parser->token.start, (size_t)(parser->token.end - parser->token.start));
    errno = 0;
    double value = strtod(plain->at + start, NULL);
    if (errno == ERANGE)
        return fail(parser, SYNTAX_RANGE, parser->token);
    advance(parser);
    return value;
}

static double read_expression(Parser *parser);

static double read_call(Parser *parser, const MathFunction *function, TextSpan name) {
    if (!accept(parser, "("))
        return fail(parser, SYNTAX_NO_CALL, name);
    if (sees(parser, ")"))
        return fail(parser, SYNTAX_FEW_ARGUMENTS, name);
    RealList values = {0};
    do {
        double argument = read_expression(parser);
        LIST_PUSH(values, argument);
        const char *c = parser->token.start;
        if (*c == ',' && isdigit((unsigned char)c[-1]) && c[1] == '0' && isdigit((unsigned char)c[2]))
            fail(parser, SYNTAX_COMMA, parser->token); /* as in max(0,05) */
    } while (accept(parser, ","));
    expect(parser, ")", SYNTAX_NO_BRACKET);
    int count = (int)values.count;
    double value;
    if (function->count && count != function->count)
        value = fail(parser, count < function->count ? SYNTAX_FEW_ARGUMENTS : SYNTAX_MANY_ARGUMENTS, name);
    else
        value = function->one   ? function->one(values.at[0])
                : function->two ? function->two(values.at[0], values.at[count - 1])
                                : function->many(values.at, count);
    LIST_FREE(values);
    return value;
}

static double read_primary(Parser *parser) {
    TextSpan token = parser->token;
    if (starts_number(token.start))
        return read_number(parser);
    if (accept(parser, "(")) {
        /* Brackets that no text within the limit could close would only exhaust the stack. */
        double value = ++parser->depth <= MAX_FORMULA_LENGTH / 2 ? read_expression(parser)
                                                                 : fail(parser, SYNTAX_NO_BRACKET, token);
        parser->depth--;
        expect(parser, ")", SYNTAX_NO_BRACKET);
        return value;
    }
    if (accept(parser, "pi"))
        return PI;
    if (accept(parser, "e"))
        return exp(1);
    for (const char *const *name = parser->variables; *name; name++)
        if (accept(parser, *name))
            return NAN;
    for (const MathFunction *function = MATH_FUNCTIONS; function->name; function++)
        if (accept(parser, function->name))
            return read_call(parser, function, token);
    return fail(parser, starts_name(token.start) ? SYNTAX_UNKNOWN_NAME : SYNTAX_NO_VALUE, token);
}

/* A power, with its signs. */
static double read_operand(Parser *parser) {
    bool negative = false;
    for (; sees(parser, "+") || sees(parser, "-"); advance(parser))
        negative ^= sees(parser, "-");
    chars_add(&parser->result.plain, negative ? "-" : "");
    size_t start = parser->result.plain.count;
    bool named = starts_name(parser->token.start); /* z%2 would be meant as a remainder */
    double value = read_primary(parser);
    if (!named && sees(parser, "%") && !starts_number(parser->token.end + strspn(parser->token.end, " "))) {
        advance(parser);
        spell_percentage(&parser->result.plain, start);
        value /= 100;
    }
    if (accept(parser, "^")) {
        const char *exponent = parser->token.start;
        value = pow(value, read_operand(parser));
        if (!parser->result.fault)
            parser->result.operands[0] = (TextSpan){exponent, parser->last_end};
    }
    return negative ? -value : value;
}

static double apply(const char *symbol, double a, double b) {
    switch (*symbol) {
    case '|':
        return a != 0 || b != 0;
    case '&':
        return a != 0 && b != 0;
    case '<':
        return symbol[1] ? a <= b : a < b;
    case '>':
        return symbol[1] ? a >= b : a > b;
    case '=':
        return a == b;
    case '!':
        return a != b;
    case '+':
        return a + b;
    case '-':
        return a - b;
    case '*':
        return a * b;
    default:
        return a / b;
    }
}

/* The next token if it is an operator of that rank, or NULL. */
static const char *next_operator(const Parser *parser, Rank rank) {
    for (int k = 0; k < COUNT_OF(OPERATORS); k++)
        if (OPERATORS[k].rank == rank && sees(parser, OPERATORS[k].text))
            return OPERATORS[k].text;
    /* 2pi is a product, but 1/2pi and x^2pi have two readings. */
    bool implied = rank == RANK_PRODUCT && sees(parser, "pi") &&
                   isdigit((unsigned char)parser->last_end[-1]) &&
                   parser->result.operands[0].end != parser->last_end;
    return implied ? "*" : NULL;
}

static double read_rank(Parser *parser, Rank rank) {
    if (rank == RANK_OPERAND)
        return read_operand(parser);
    Syntax *result = &parser->result;
    TextSpan operands[3] = {{.start = parser->token.start}};
    double value = read_rank(parser, rank + 1);
    const char *symbol;
    for (int count = 1; (symbol = next_operator(parser, rank)); count++) {
        operands[0].end = count == 1 ? parser->last_end : operands[0].end;
        if (rank <= RANK_AND && count == 1)
            chars_add(&result->plain, TRUTH);
        TextSpan token = parser->token;
        if (!accept(parser, symbol))
            chars_add(&result->plain, symbol);
        TextSpan *right = &operands[count == 1 ? 1 : 2];
        right->start = parser->token.start;
        value = apply(symbol, value, read_rank(parser, rank + 1));
        right->end = parser->last_end;
        if (result->fault)
            break;
        if (rank <= RANK_AND)
            chars_add(&result->plain, TRUTH);
        if (*symbol == '/')
            result->operands[0] = *right;
        if (rank == RANK_COMPARISON && count == 2) {
            memcpy(result->operands, operands, sizeof operands);
            return fail(parser, SYNTAX_CHAIN, token);
        }
    }
    return value;
}

static double read_expression(Parser *parser) {
    double condition = read_rank(parser, RANK_OR);
    if (!accept(parser, "?"))
        return condition;
    double chosen = read_expression(parser);
    expect(parser, ":", SYNTAX_NO_ELSE);
    double otherwise = read_expression(parser);
    return condition != 0 ? chosen : otherwise;
}

Syntax syntax_read(const char *text, int count, const char *const *variables) {
    Parser parser = {.variables = variables, .token = {text, text}};
    advance(&parser);
    parser.result.value = read_expression(&parser);
    for (int k = 1; k < count && sees(&parser, ";"); k++) {
        chars_add(&parser.result.plain, ",");
        advance(&parser);
        parser.result.value = read_expression(&parser);
    }
    expect(&parser, "", SYNTAX_NO_OPERATOR);
    return parser.result;
}
