/* What every unit test includes: cmocka, a closeness check and a seeded generator. */
#ifndef TESTS_UNIT_CHECK_H
#define TESTS_UNIT_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/random.h"

/* Fails on NaN, since no comparison with NaN holds. */
#define assert_close(actual, expected, within)                                                               \
    do {                                                                                                     \
        double actual_ = (actual), expected_ = (expected), within_ = (within);                               \
        if (!(fabs(actual_ - expected_) <= within_))                                                         \
            fail_msg("%s is %.17g, not within %g of %.17g", #actual, actual_, within_, expected_);           \
    } while (0)

#endif
