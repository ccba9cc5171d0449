#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static size_t format_whole(char *text, double value) {
    char digits[NUMBER_SIZE];
    size_t count = 0, length = 0;
    long long rest = (long long)fabs(value);
    do
        digits[count++] = (char)('0' + rest % 10);
    while (rest /= 10);
    if (signbit(value))
        text[length++] = '-';
    while (count)
        text[length++] = digits[--count];
    text[length] = '\0';
    return length;
}

size_t number_format(char text[NUMBER_SIZE], double value) {
    if (fabs(value) < 1e15 && value == (double)(long long)value)
        return format_whole(text, value);
    for (int digits = DBL_DIG;; digits++) {
        int length = snprintf(text, NUMBER_SIZE, "%.*g", digits, value);
        if (digits == DBL_DECIMAL_DIG || strtod(text, NULL) == value)
            return (size_t)length;
    }
}

bool number_parse(const char *text, double *value) {
    /* strtod alone would also take blanks, hexadecimal, "inf" and "nan". */
    char *end;
    *value = strtod(text, &end);
    return end != text && !*end && !text[strspn(text, "0123456789+-.eE")] && isfinite(*value);
}
