/* Bytes from a file or standard input, decompressed if they are gzip. */
#ifndef BASE_INPUT_H
#define BASE_INPUT_H

#include <stddef.h>

#include "base/error.h"

typedef struct Input Input;

/* NULL or "-" is standard input. Returns NULL on failure. */
Input *input_open(const char *path, Error *error);
/* Takes over an open descriptor. */
Input *input_adopt(int descriptor, const char *name);
/* The path, or "standard input", for messages. */
const char *input_name(const Input *input);
/* Shows the next bytes without taking them: at least `wanted`, unless the input ends first. They stay valid
 * until the next peek, and are aligned for a double if a multiple of 8 bytes has been taken. */
bool input_peek(Input *input, size_t wanted, const unsigned char **bytes, size_t *size, Error *error);
/* Takes bytes that the last peek showed. */
void input_skip(Input *input, size_t size);
/* For a reader that has met FAILURE_MARK: sets the error and is false. The message is empty if the input is a
 * pipe, since the program at its other end has given the cause. */
bool input_fail_upstream(const Input *input, Error *error);
/* NULL is allowed. */
void input_close(Input *input);

#endif
