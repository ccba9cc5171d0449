#include "table/encoding.h"

#include <ctype.h>

enum { HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, SURROGATE_END = 0xe000, REPLACEMENT = 0xfffd };

Encoding encoding_detect(const unsigned char *bytes, size_t size, size_t *mark) {
    *mark = size >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    if (size >= 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || memcmp(bytes, "\xfe\xff", 2) == 0)) {
        *mark = 2;
        return bytes[0] == 0xff ? ENCODING_UTF16_LITTLE : ENCODING_UTF16_BIG;
    }
    /* Without a mark, UTF-16 shows by the zero half of a Latin first letter. */
    if (size >= ENCODING_PROBE_BYTES && !bytes[0] != !bytes[1])
        return bytes[0] ? ENCODING_UTF16_LITTLE : ENCODING_UTF16_BIG;
    return ENCODING_BYTES;
}

static void put_character(CharList *text, unsigned code) {
    static const unsigned LEADS[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    LIST_PUSH(*text, (char)(LEADS[more] | code >> 6 * more));
    while (more--)
        LIST_PUSH(*text, (char)(0x80 | (code >> 6 * more & 0x3f)));
}

static unsigned utf16_unit(Encoding encoding, const unsigned char *bytes) {
    int high = encoding == ENCODING_UTF16_LITTLE;
    return (unsigned)bytes[high] << 8 | bytes[!high];
}

size_t encoding_convert(Encoding encoding, const unsigned char *bytes, size_t size, CharList *text) {
    if (encoding == ENCODING_BYTES) {
        chars_append(text, bytes, size);
        return size;
    }
    size_t taken = 0;
    for (; taken + 2 <= size; taken += 2) {
        unsigned code = utf16_unit(encoding, bytes + taken);
        if (code >= HIGH_SURROGATE && code < LOW_SURROGATE) {
            if (taken + 4 > size)
                break;
            unsigned low = utf16_unit(encoding, bytes + taken + 2);
            if (low >= LOW_SURROGATE && low < SURROGATE_END) {
                code = 0x10000 + ((code - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
                taken += 2;
            }
        }
        put_character(text, code >= HIGH_SURROGATE && code < SURROGATE_END ? REPLACEMENT : code);
    }
    return taken;
}

bool encoding_is_utf8(const char *text) {
    static const unsigned LEAST[] = {0, 0x80, 0x800, 0x10000};
    for (const unsigned char *c = (const unsigned char *)text; *c;) {
        unsigned code = *c++;
        if (code < 0x80)
            continue;
        if (code < 0xc0 || code >= 0xf8)
            return false;
        int more = 1 + (code >= 0xe0) + (code >= 0xf0);
        code &= 0x3fU >> more;
        for (int k = 0; k < more; k++) {
            if ((*c & 0xc0) != 0x80)
                return false;
            code = code << 6 | (*c++ & 0x3f);
        }
        if (code < LEAST[more] || code > 0x10ffff || (code >= HIGH_SURROGATE && code < SURROGATE_END))
            return false;
    }
    return true;
}

bool encoding_is_doubtful(const char *text) {
    enum { DOUBTFUL_RUN = 3 };
    /* Bytes that Windows-1252 lacks, and signs that stand before no letter there, but are letters elsewhere.
     */
    static const char
        ABSENT[] = "\x81\x8d\x8f\x90\x9d",
        SIGNS[] = "\x82\x83\x86\x87\x88\x89\x98\x99\xa2\xa3\xa4\xa5\xa6\xa8\xac\xaf\xb3\xb6\xb8\xb9\xbc\xbe";
    int run = 0;
    for (const char *c = text; *c; c++) {
        run = *c & 0x80 ? run + 1 : 0;
        bool mixed = *c == '\xc3' && (c[1] & 0xc0) == 0x80; /* an accented letter in UTF-8 */
        if (run && (run == DOUBTFUL_RUN || mixed || strchr(ABSENT, *c) ||
                    (strchr(SIGNS, *c) && isalpha((unsigned char)c[1]))))
            return !encoding_is_utf8(text);
    }
    return false;
}

static void append_1252(const char *bytes, CharList *text) {
    /* Bytes 0x80 to 0x9f; all others are their own code points. */
    static const unsigned short CODES[32] = {0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
                                             0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd,
                                             0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                             0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    for (const unsigned char *c = (const unsigned char *)bytes; *c; c++)
        put_character(text, *c >= 0x80 && *c < 0xa0 ? CODES[*c - 0x80] : *c);
}

void encoding_to_utf8(const char *bytes, CharList *text) {
    bool utf8 = encoding_is_utf8(bytes);
    if (!utf8)
        append_1252(bytes, text);
    chars_add(text, utf8 ? bytes : "");
}
