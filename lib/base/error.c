#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void error_set(Error *error, int status, const char *format, ...) {
    if (error->status)
        return;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    for (char *c = error->message; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = '?';
    error->status = status;
}
