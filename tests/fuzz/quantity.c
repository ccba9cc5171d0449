/* Quantities and numbers. A result is finite, a failure is a usage error, and numbers agree with strtod. */
#include "base/quantity.h"

#include <math.h>

#include "base/number.h"
#include "fuzz.h"

static void check(bool ok, const double *values, int count, Error *error) {
    REQUIRE(error->status == (ok ? 0 : STATUS_USAGE));
    for (int k = 0; ok && k < count; k++)
        REQUIRE(isfinite(values[k]));
    error->status = 0;
}

static void check_format(double value) {
    char text[NUMBER_SIZE];
    (void)number_format(text, value);
    REQUIRE(strtod(text, NULL) == value);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    CharList text = {0};
    chars_append(&text, data, size);
    Quantity kind = (Quantity)(size % (QUANTITY_COUNT + 1));
    Error error = {0};
    double values[3];
    int count = 0;
    bool ok = quantity_parse("--x", text.at, kind, values, &error);
    check(ok, values, 1, &error);
    REQUIRE(!(quantity_is_formula(text.at) && ok));
    check(quantity_triple("--x", text.at, kind, values, &error), values, 3, &error);
    ok = quantity_list("--x", text.at, kind, 1, 3, values, &count, &error);
    check(ok, values, count, &error);
    if (number_parse(text.at, values)) {
        REQUIRE(values[0] == strtod(text.at, NULL));
        check_format(values[0]);
    }
    free(text.at);
    return 0;
}
