#include "step/text.h"

#include <string.h>

#include "table/encoding.h"

/* Of valid UTF-8. */
static long next_character(const char **text) {
    unsigned char lead = (unsigned char)*(*text)++;
    int more = (lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
    long character = more ? lead & 0x3f >> more : lead;
    for (; more; more--)
        character = character << 6 | (*(*text)++ & 0x3f);
    return character;
}

bool text_check(const char *text, size_t limit, const char *what, int status, Error *error) {
    if (!encoding_is_utf8(text)) {
        error_set(error, status, "%s is not valid UTF-8; convert it, for example with iconv", what);
        return false;
    }
    size_t count = 0;
    for (; *text; count++)
        next_character(&text);
    if (count > limit)
        error_set(error, status, "%s has %zu characters, and the limit is %zu", what, count, limit);
    return count <= limit;
}

/* How many hexadecimal digits the character is written with, or 0 if as itself. Open CASCADE takes an
 * apostrophe before a comma or a closing bracket for the end of the string, even if it is doubled. */
static int escape_width(long character, const char *rest) {
    if (character == '\'') {
        char next = rest[strspn(rest, " \"")];
        return next == ',' || next == ')' ? 4 : 0;
    }
    return character > 0xffff ? 8 : character < ' ' || character > '~' ? 4 : 0;
}

static char *switch_width(char *at, int from, int to) {
    if (from && from != to)
        at = stpcpy(at, "\\X0\\");
    if (to && from != to)
        at = stpcpy(at, to == 4 ? "\\X2\\" : "\\X4\\");
    return at;
}

char *put_string(char *at, const char *text, size_t limit) {
    int width = 0;
    *at++ = '\'';
    for (; *text && limit; limit--) {
        long character = next_character(&text);
        int needed = escape_width(character, text);
        at = switch_width(at, width, needed);
        width = needed;
        for (int k = width - 1; k >= 0; k--)
            *at++ = "0123456789ABCDEF"[character >> 4 * k & 15];
        if (!width && (character == '\'' || character == '\\'))
            *at++ = (char)character;
        if (!width)
            *at++ = (char)character;
    }
    at = switch_width(at, width, 0);
    *at++ = '\'';
    return at;
}
