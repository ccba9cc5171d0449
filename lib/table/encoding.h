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
/* Whether text that is not UTF-8 would look unlike a western language if read as Windows-1252. */
bool encoding_is_doubtful(const char *text);
/* Appends text as it is if it is UTF-8, and else converts it from Windows-1252. */
void encoding_to_utf8(const char *bytes, CharList *text);

#endif
