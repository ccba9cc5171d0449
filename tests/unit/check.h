/* What every unit test includes: cmocka, a closeness check and a seeded generator. */
#ifndef TESTS_UNIT_CHECK_H
#define TESTS_UNIT_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* Fails on NaN, since no comparison with NaN holds. */
#define assert_close(actual, expected, within)                                                               \
    do {                                                                                                     \
        double actual_ = (actual), expected_ = (expected), within_ = (within);                               \
        if (!(fabs(actual_ - expected_) <= within_))                                                         \
            fail_msg("%s is %.17g, not within %g of %.17g", #actual, actual_, within_, expected_);           \
    } while (0)

/* Uniform in [0, 1). */
static inline double random_unit(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(*seed >> 11) * 0x1p-53;
}

#endif
