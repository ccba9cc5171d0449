/* Decimal numbers as text, without loss. */
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

enum { NUMBER_SIZE = 32 };

/* The fewest digits that read back as the same double. Returns the length. */
size_t number_format(char text[NUMBER_SIZE], double value);
/* Whether the whole text is one finite decimal number, such as -1.5 or 2E+3. */
bool number_parse(const char *text, double *value);

#endif
