/* Numbers as Part 21 text. Each function writes at `at` and returns the end; it may scribble on NUMBER_ROOM
 * bytes in all. Nine tenths of a file pass through here, so digits are made eight at a time. */
#ifndef STEP_DIGITS_H
#define STEP_DIGITS_H

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { NUMBER_ROOM = 48, MAX_DECIMALS = 16 };

/* 10^k for k up to MAX_DECIMALS. */
extern const uint64_t POWERS_OF_TEN[];

/* Rounding turns a little off one half, because round sizes put many coordinates right on it, where noise in
 * the last bit would part the copies of one point. */
#define ROUNDING_BIAS 0.4997137

/* The eight digits of n < 10^8, as bytes from 0 to 9 with the first digit lowest. Each step halves the
 * groups, dividing all of them at once by a multiplication and a shift. */
static inline uint64_t eight_digits(uint32_t n) {
    uint64_t fours = n / 10000 | (uint64_t)(n % 10000) << 32;
    uint64_t high = (fours * 10486 >> 20) & 0x0000007f0000007fU;
    uint64_t twos = (fours << 16) - high * (100 * 65536 - 1);
    high = (twos * 103 >> 10) & 0x000f000f000f000fU;
    return (twos << 8) - high * (10 * 256 - 1);
}

/* Like the binary stream, this needs a little-endian machine. */
static inline char *put_digits(char *at, uint64_t digits, int count) {
    digits |= 0x3030303030303030U;
    memcpy(at, &digits, sizeof digits);
    return at + count;
}

/* For n < 10^16. */
char *put_integer(char *at, uint64_t n);
/* A REAL that reads back as exactly this finite value. */
char *put_real(char *at, double value);
/* A REAL rounded to at most this many decimals, without trailing zeros. For |value| < 10^16. */
char *put_fixed(char *at, double value, int decimals);
/* Three of them, with commas between. */
char *put_fixed_triple(char *at, const double *values, int decimals);

#endif
