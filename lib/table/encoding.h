/* The encodings in which spreadsheets and Windows shells save text. */
#ifndef TABLE_ENCODING_H
#define TABLE_ENCODING_H

#include <stdbool.h>

#include "base/chars.h"

typedef enum { ENCODING_BYTES, ENCODING_UTF16_LITTLE, ENCODING_UTF16_BIG } Encoding;
enum { ENCODING_PROBE_BYTES = 4 };

/* From the first bytes of a file. `mark` is the size of its byte order mark. */
Encoding encoding_detect(const unsigned char *bytes, size_t size, size_t *mark);
/* Appends whole characters, UTF-16 as UTF-8, and returns how many bytes they took. */
size_t encoding_convert(Encoding encoding, const unsigned char *bytes, size_t size, CharList *text);
bool encoding_is_utf8(const char *text);
/* Appends Windows-1252 text as UTF-8. */
void encoding_from_1252(const char *bytes, CharList *text);

#endif
