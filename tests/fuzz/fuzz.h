/* What the libFuzzer targets share. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

#include "base/chars.h"
#include "base/descriptor.h"
#include "base/input.h"
#include "base/output.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A property that must hold for every input. */
#define REQUIRE(condition)                                                                                   \
    ((condition) ? (void)0 : ((void)fputs("not true: " #condition "\n", stderr), abort()))

/* A descriptor at the start of a nameless file that holds these bytes. */
static inline int fuzz_file(const void *bytes, size_t size) {
    int descriptor = scratch_file(&(Error){0});
    REQUIRE(descriptor_write(descriptor, bytes, size) && lseek(descriptor, 0, SEEK_SET) == 0);
    return descriptor;
}

#endif
