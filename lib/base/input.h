/* Bytes from a file or standard input, decompressed if they are gzip. */
#ifndef BASE_INPUT_H
#define BASE_INPUT_H

#include <stddef.h>

#include "base/error.h"

typedef struct Input Input;

/* NULL or "-" is standard input. Returns NULL on failure. */
Input *input_open(const char *path, Error *error);
/* The path, or "standard input", for messages. */
const char *input_name(const Input *input);
/* Shows the next bytes without taking them: at least `wanted`, unless the input ends first. They stay valid
 * until the next peek. */
bool input_peek(Input *input, size_t wanted, const unsigned char **bytes, size_t *size, Error *error);
/* Takes bytes that the last peek showed. */
void input_skip(Input *input, size_t size);
void input_close(Input *input);

#endif
