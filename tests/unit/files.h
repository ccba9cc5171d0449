/* Inputs and outputs held in scratch files, for tests of readers and writers. */
#ifndef TESTS_UNIT_FILES_H
#define TESTS_UNIT_FILES_H

#include <unistd.h>

#include "base/chars.h"
#include "base/descriptor.h"
#include "base/input.h"
#include "base/output.h"
#include "check.h"

#define assert_mentions(text, part)                                                                          \
    do {                                                                                                     \
        if (!strstr(text, part))                                                                             \
            fail_msg("'%s' does not mention '%s'", text, part);                                              \
    } while (0)

static inline Input *input_of(const void *bytes, size_t size) {
    int descriptor = scratch_file(&(Error){0});
    assert_true(descriptor_write(descriptor, bytes, size));
    assert_int_equal(lseek(descriptor, 0, SEEK_SET), 0);
    return input_adopt(descriptor, "test");
}

/* All bytes of an open file, which is then closed. */
static inline CharList contents_of(int descriptor) {
    CharList bytes = {0};
    char block[4096];
    assert_int_equal(lseek(descriptor, 0, SEEK_SET), 0);
    chars_add(&bytes, "");
    for (ssize_t count; (count = read(descriptor, block, sizeof block)) > 0;)
        chars_append(&bytes, block, (size_t)count);
    assert_int_equal(close(descriptor), 0);
    return bytes;
}

#endif
