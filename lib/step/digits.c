#include "step/digits.h"

#include "base/number.h"

enum { EIGHT_DIGITS = 100000000 };

const uint64_t POWERS_OF_TEN[] = {1,
                                  10,
                                  100,
                                  1000,
                                  10000,
                                  100000,
                                  1000000,
                                  10000000,
                                  100000000,
                                  1000000000,
                                  10000000000,
                                  100000000000,
                                  1000000000000,
                                  10000000000000,
                                  100000000000000,
                                  1000000000000000,
                                  10000000000000000};

static inline char *put_short_integer(char *at, uint32_t n) {
    uint64_t digits = eight_digits(n);
    int zeros = __builtin_ctzll(digits | 1ULL << 56) / 8;
    return put_digits(at, digits >> 8 * zeros, 8 - zeros);
}

char *put_integer(char *at, uint64_t n) {
    if (n < EIGHT_DIGITS)
        return put_short_integer(at, (uint32_t)n);
    at = put_short_integer(at, (uint32_t)(n / EIGHT_DIGITS));
    return put_digits(at, eight_digits((uint32_t)(n % EIGHT_DIGITS)), 8);
}

char *put_real(char *at, double value) {
    char text[NUMBER_SIZE];
    number_format(text, value);
    size_t mantissa = strcspn(text, "eE");
    memcpy(at, text, mantissa);
    at += mantissa;
    if (!strchr(text, '.'))
        *at++ = '.';
    if (!text[mantissa])
        return at;
    *at++ = 'E';
    return stpcpy(at, text + mantissa + 1);
}

/* The digits of n / 10^8 after the point, without trailing zeros. */
static inline char *put_fraction(char *at, uint32_t n) {
    uint64_t digits = eight_digits(n);
    return put_digits(at, digits, (70 - __builtin_clzll(digits << 1 | 1)) / 8);
}

char *put_fixed(char *at, double value, int decimals) {
    bool negative = value < 0;
    double size = fabs(value);
    int64_t whole = (int64_t)size, unit = (int64_t)POWERS_OF_TEN[decimals];
    int64_t part =
        (int64_t)((size - (double)whole) * (double)unit + (negative ? 1 - ROUNDING_BIAS : ROUNDING_BIAS));
    if (part >= unit) {
        whole++;
        part = 0;
    }
    if (negative && (whole || part))
        *at++ = '-';
    at = put_integer(at, (uint64_t)whole);
    *at++ = '.';
    if (decimals <= 8)
        return put_fraction(at, (uint32_t)((uint64_t)part * POWERS_OF_TEN[8 - decimals]));
    uint64_t sixteen = (uint64_t)part * POWERS_OF_TEN[MAX_DECIMALS - decimals];
    uint32_t first = (uint32_t)(sixteen / EIGHT_DIGITS), second = (uint32_t)(sixteen % EIGHT_DIGITS);
    return second ? put_fraction(put_digits(at, eight_digits(first), 8), second) : put_fraction(at, first);
}

char *put_fixed_triple(char *at, const double *values, int decimals) {
    for (int k = 0; k < 3; k++) {
        at = put_fixed(at, values[k], decimals);
        *at++ = ',';
    }
    return at - 1;
}
