#include "drive/names.h"

#include <utf8proc.h>

#include "base/memory.h"

bool name_check(const char *name, Error *error) {
    if (!*name)
        return FAIL(error, "the name is empty");
    if (strlen(name) > MAX_NAME_BYTES)
        return FAIL(error, "the name is longer than %d bytes", MAX_NAME_BYTES);
    if (strpbrk(name, "/\\"))
        return FAIL(error,
                    "a name cannot hold a slash or a backslash, since it names a file in the output folder");
    if (*name == '.')
        return FAIL(error, "a name cannot begin with a dot");
    for (const utf8proc_uint8_t *rest = (const utf8proc_uint8_t *)name; *rest;) {
        utf8proc_int32_t character = 0;
        utf8proc_ssize_t size = utf8proc_iterate(rest, -1, &character);
        if (size <= 0)
            return FAIL(error, "the name is not valid UTF-8");
        if (utf8proc_category(character) == UTF8PROC_CATEGORY_CC)
            return FAIL(error, "a name cannot hold a line break or another control character");
        rest += size;
    }
    return true;
}

char *name_fold(const char *name) {
    utf8proc_uint8_t *folded = NULL;
    utf8proc_option_t options = UTF8PROC_NULLTERM | UTF8PROC_DECOMPOSE | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE;
    return utf8proc_map((const utf8proc_uint8_t *)name, 0, &folded, options) < 0 ? text_copy(name)
                                                                                 : (char *)folded;
}
