#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

__extension__ typedef unsigned __int128 Wide;

/* Between these sizes a double times a power of ten fits a Wide, with bits below the point. */
static const double LEAST_FAST = 1e-14, GREATEST_FAST = 1e14;

/* Writes digits / 10^decimals, with at least one digit before the point. */
static size_t put_decimal(char *text, uint64_t digits, int decimals) {
    char reversed[NUMBER_SIZE];
    size_t length = 0;
    for (int place = 0; digits || place <= decimals; place++, digits /= 10) {
        if (place == decimals && decimals)
            reversed[length++] = '.';
        reversed[length++] = (char)('0' + digits % 10);
    }
    for (size_t k = 0; k < length; k++)
        text[k] = reversed[length - 1 - k];
    text[length] = '\0';
    return length;
}

/* With size = m 2^e, size 10^k = m 5^k / 2^shift exactly, and k is chosen to put 17 or 18 digits before the
 * point. In units of 2^-shift the next double is 5^k away, so a rounding of those digits reads back if it
 * errs by less than half of that, or a quarter below a power of two. Returns the digits, and sets *decimals.
 */
static uint64_t shortest_digits(double size, int *decimals) {
    int exponent;
    uint64_t m = (uint64_t)(frexp(size, &exponent) * 0x1p53);
    int k = DBL_DECIMAL_DIG - 1 - (int)floor((exponent - 1) * 0.30102999566398120);
    int shift = DBL_MANT_DIG - exponent - k;
    Wide spacing = 1;
    for (int i = 0; i < k; i++)
        spacing *= 5;
    Wide exact = m * spacing;
    uint64_t whole = (uint64_t)(exact >> shift),
             digits = (uint64_t)((exact + ((Wide)1 << shift >> 1)) >> shift);
    for (uint64_t unit = 10; k > 0; unit *= 10, k--) {
        uint64_t fewer = (whole + unit / 2) / unit;
        Wide rounded = (Wide)(fewer * unit) << shift;
        if ((rounded >= exact ? 2 * (rounded - exact) : (m == 1ULL << 52 ? 4 : 2) * (exact - rounded)) >=
            spacing)
            break;
        digits = fewer;
    }
    *decimals = k;
    return digits;
}

static size_t format_fraction(char *text, double size) {
    enum { PLAIN_ZEROS = 4 }; /* after the point; smaller numbers get an exponent, as with %g */
    int decimals, count = 0;
    uint64_t digits = shortest_digits(size, &decimals);
    for (uint64_t rest = digits; rest; rest /= 10)
        count++;
    if (decimals - count < PLAIN_ZEROS)
        return put_decimal(text, digits, decimals);
    size_t length = put_decimal(text, digits, count - 1);
    int exponent = decimals - count + 1;
    memcpy(text + length, (char[]){'e', '-', (char)('0' + exponent / 10), (char)('0' + exponent % 10), '\0'},
           5);
    return length + 4;
}

size_t number_format(char text[NUMBER_SIZE], double value) {
    double size = fabs(value);
    size_t sign = signbit(value) != 0;
    text[0] = '-';
    if (size < GREATEST_FAST && size == (double)(int64_t)size)
        return sign + put_decimal(text + sign, (uint64_t)size, 0);
    if (size > LEAST_FAST && size < GREATEST_FAST)
        return sign + format_fraction(text + sign, size);
    for (int digits = DBL_DIG;; digits++) {
        int length = snprintf(text, NUMBER_SIZE, "%.*g", digits, value);
        if (digits == DBL_DECIMAL_DIG || strtod(text, NULL) == value)
            return (size_t)length;
    }
}

/* Most numbers of a stream are small integers. */
static bool parse_whole(const char *text, double *value) {
    const char *start = text + (*text == '-'), *c = start;
    int64_t whole = 0;
    for (; *c >= '0' && *c <= '9' && c - start < DBL_DIG; c++)
        whole = 10 * whole + (*c - '0');
    *value = start == text ? (double)whole : -(double)whole;
    return c > start && !*c;
}

bool number_parse(const char *text, double *value) {
    if (parse_whole(text, value))
        return true;
    /* strtod alone would also take blanks, hexadecimal, "inf" and "nan". */
    char *end;
    *value = strtod(text, &end);
    return end != text && !*end && !text[strspn(text, "0123456789+-.eE")] && isfinite(*value);
}
