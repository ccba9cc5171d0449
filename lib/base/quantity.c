#include "base/quantity.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <strings.h>

#include "base/memory.h"
#include "base/pattern.h"

/* U+2212 is the typographer's minus, which comes with numbers copied from papers. */
#define NUMBER "((?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?)"
static const char QUANTITY[] =
    "^\\h*+(?:([-\\x{2212}])|\\+)?" NUMBER "(?:\\h*+/\\h*+" NUMBER ")?\\h*+([\\pL%\"]*+)\\s*+$";
enum { GROUP_MINUS = 1, GROUP_NUMBER, GROUP_DIVISOR, GROUP_UNIT };
/* An operator, a sign that neither leads a number nor its exponent, a variable, or pi. */
static const char FORMULA[] = "(?i)[*/^()<>?]|[^\\s,e]\\s*+[-+]|(?<![a-z])(?:[xyz]|pi)(?![a-z])";

/* A value is multiplied and then divided, so that 200um is the double nearest to 0.2. */
static const struct {
    Quantity kind;
    const char *name;
    double times, over;
} UNITS[] = {
    {QUANTITY_LENGTH, "mm", 1, 1},         {QUANTITY_LENGTH, "cm", 10, 1},
    {QUANTITY_LENGTH, "m", 1000, 1},       {QUANTITY_LENGTH, "um", 1, 1000},
    {QUANTITY_LENGTH, "\u00b5m", 1, 1000}, {QUANTITY_LENGTH, "\u03bcm", 1, 1000},
    {QUANTITY_LENGTH, "nm", 1, 1e6},       {QUANTITY_LENGTH, "in", 254, 10},
    {QUANTITY_LENGTH, "inch", 254, 10},    {QUANTITY_LENGTH, "\"", 254, 10},
    {QUANTITY_SHARE, "%", 1, 100},
};

static const char *const EXPECTED[] = {
    [QUANTITY_NUMBER] = "a finite number, such as 0.25",
    [QUANTITY_LENGTH] = "a length, such as 0.5 or 200um (units: nm, um, mm, cm, m, in)",
    [QUANTITY_SHARE] = "a share, such as 0.3 or 30%",
    [QUANTITY_COUNT] = "a whole number",
};

typedef enum { UNIT_NONE, UNIT_PLAIN, UNIT_SCALED } UnitUse;

static bool has_decimal_comma(const char *text) {
    for (const char *c = text; *c; c++)
        if (c[0] == ',' && c[1] >= '0' && c[1] <= '9')
            return true;
    return false;
}

/* As in -0,5 or 1,05 or 1,5;2,5. Elsewhere a comma in a list parts two values. */
static bool list_has_decimal_comma(const char *text) {
    for (const char *c = text; *c; c++)
        if (c[0] == ',' && c[1] == '0' && c[2] >= '0' && c[2] <= '9')
            return true;
    return has_decimal_comma(text) && (strchr(text, ';') || (strncmp(text, "-0,", 3) == 0 && text[3] != '0'));
}

static bool refuse(const char *what, const char *text, Quantity kind, Error *error) {
    if (has_decimal_comma(text) && kind != QUANTITY_COUNT)
        return FAIL_USAGE(error, "%s: '%.80s' has a comma; write decimals with a point, as in 0.5", what,
                          text);
    return FAIL_USAGE(error, "%s: '%.80s' is not %s", what, text, EXPECTED[kind]);
}

static bool apply_unit(const char *name, size_t length, Quantity kind, double *value, UnitUse *use) {
    *use = UNIT_NONE;
    for (int k = 0; k < COUNT_OF(UNITS); k++)
        if (UNITS[k].kind == kind && strlen(UNITS[k].name) == length &&
            !strncasecmp(UNITS[k].name, name, length)) {
            *value = *value * UNITS[k].times / UNITS[k].over;
            *use = UNITS[k].times == UNITS[k].over ? UNIT_PLAIN : UNIT_SCALED;
            return true;
        }
    return !length;
}

/* strtod alone would read on into "0x10". */
static double group_number(const Pattern *pattern, int group, const char *text, bool *in_range) {
    size_t start, length = pattern_group(pattern, group, &start);
    if (!length)
        return 1;
    char *digits = NEW(char, length + 1);
    memcpy(digits, text + start, length);
    errno = 0;
    double value = strtod(digits, NULL);
    *in_range = *in_range && errno != ERANGE;
    free(digits);
    return value;
}

static bool parse(Pattern *pattern, const char *what, const char *text, Quantity kind, double *value,
                  UnitUse *use, Error *error) {
    if (!pattern_match(pattern, text, error))
        return refuse(what, text, kind, error);
    size_t start;
    bool in_range = true;
    double sign = pattern_group(pattern, GROUP_MINUS, &start) ? -1 : 1;
    double number = sign * group_number(pattern, GROUP_NUMBER, text, &in_range);
    double divisor = group_number(pattern, GROUP_DIVISOR, text, &in_range);
    if (in_range && divisor == 0)
        return FAIL_USAGE(error, "%s: '%.80s' divides by zero", what, text);
    number = in_range ? number / divisor : 0;
    size_t length = pattern_group(pattern, GROUP_UNIT, &start);
    if (!apply_unit(text + start, length, kind, &number, use) ||
        (kind == QUANTITY_COUNT && number != floor(number)))
        return refuse(what, text, kind, error);
    if (!in_range || !isfinite(number) || (kind == QUANTITY_COUNT && fabs(number) > INT_MAX))
        return FAIL_USAGE(error, "%s: '%.80s' is out of range", what, text);
    *value = number + 0.0; /* -0 becomes 0 */
    return true;
}

/* Parses the `count` pieces of `text`, which lie one after another in `pieces`, each with its NUL. */
static bool parse_pieces(const char *what, const char *text, const char *pieces, int count, Quantity kind,
                         double *values, Error *error) {
    Pattern *pattern = pattern_compile(what, QUANTITY, error);
    bool ok = pattern != NULL, bare = true, all_zero = true;
    UnitUse use = UNIT_NONE;
    for (int k = 0; ok && k < count; k++, pieces += strlen(pieces) + 1) {
        ok = parse(pattern, what, pieces, kind, &values[k], &use, error);
        if (ok && k < count - 1) {
            bare = bare && use == UNIT_NONE;
            all_zero = all_zero && values[k] == 0;
        }
    }
    pattern_free(pattern);
    /* In "1x1x2cm" the unit may be meant for the last value or for all. */
    if (ok && bare && !all_zero && use == UNIT_SCALED)
        return FAIL_USAGE(error, "%s: in '%.80s' only the last value has a unit; give each value its own",
                          what, text);
    return ok;
}

/* Cuts a copy of the text at each of the separators, which end in NULL. */
static char *split(const char *text, const char *const *separators, int *count) {
    char *pieces = text_copy(text), *end = pieces;
    for (*count = 1; *text; end++) {
        const char *const *found = separators;
        while (*found && strncmp(text, *found, strlen(*found)) != 0)
            found++;
        *end = *text;
        if (*found) {
            *end = '\0';
            ++*count;
        }
        text += *found ? strlen(*found) : 1;
    }
    *end = '\0';
    return pieces;
}

bool quantity_parse(const char *what, const char *text, Quantity kind, double *value, Error *error) {
    return parse_pieces(what, text, text, 1, kind, value, error);
}

bool quantity_triple(const char *what, const char *text, Quantity kind, double *values, Error *error) {
    int count;
    char *pieces = split(text, (const char *const[]){"x", "X", "\u00d7", NULL}, &count);
    bool ok = count == 1 || count == 3 ||
              FAIL_USAGE(error, "%s: '%.80s' must be one value, or three as in 2x3x4", what, text);
    if (ok && count == 1 && strchr(text, ',') != strrchr(text, ','))
        ok = FAIL_USAGE(error, "%s: '%.80s' has commas; join three values with x, as in 2x3x4", what, text);
    ok = ok && parse_pieces(what, text, pieces, count, kind, values, error);
    if (ok && count == 1)
        values[1] = values[2] = values[0];
    free(pieces);
    return ok;
}

bool quantity_list(const char *what, const char *text, Quantity kind, int least, int most, double *values,
                   int *count, Error *error) {
    int found;
    char *pieces = split(text, (const char *const[]){",", ";", NULL}, &found);
    bool ok = true;
    if (list_has_decimal_comma(text))
        ok = FAIL_USAGE(
            error, "%s: '%.80s' seems to have a decimal comma; write decimals with a point, as in -0.5,0.5",
            what, text);
    else if (found > most)
        ok = FAIL_USAGE(error,
                        "%s: '%.80s' must be at most %d values between commas; write decimals with a point",
                        what, text, most);
    else if (found < least)
        ok = FAIL_USAGE(error, "%s: '%.80s' must be %s%d values between commas", what, text,
                        least < most ? "at least " : "", least);
    ok = ok && parse_pieces(what, text, pieces, found, kind, values, error);
    *count = ok ? found : 0;
    free(pieces);
    return ok;
}

bool quantity_is_formula(const char *text) {
    Error ignored = {0};
    Pattern *quantity = pattern_compile("", QUANTITY, &ignored),
            *formula = pattern_compile("", FORMULA, &ignored);
    bool is_formula = quantity && formula && pattern_match(formula, text, &ignored);
    size_t start;
    if (is_formula && pattern_match(quantity, text, &ignored)) /* a fraction, or "2x" */
        is_formula =
            pattern_group(quantity, GROUP_UNIT, &start) && pattern_match(formula, text + start, &ignored);
    pattern_free(quantity);
    pattern_free(formula);
    return is_formula;
}
