/* The two encodings of a series of records. What the records mean is left to reader.c and writer.c. */
#ifndef STREAM_CODEC_H
#define STREAM_CODEC_H

#include "base/chars.h"
#include "base/input.h"
#include "stream/record.h"

/* The kinds that frame a stream. */
#define START_KIND "t2s"
#define HISTORY_KIND "history"
#define END_KIND "end"
/* The end record counts the records before it, modulo 2^31. */
enum { COUNT_MASK = 0x7fffffff };

/* How many characters of an input a codec needs to recognise it. */
enum { PREVIEW_SIZE = 32 };

typedef struct {
    /* `start` is the rows_preview of an input. */
    bool (*recognise)(const char *start);
    /* The input must outlive the decoder. */
    void *(*open)(Input *input, const char *start);
    /* The record is valid until the next call. The end of the input is a failure. */
    bool (*decode)(void *decoder, Record *record, Error *error);
    /* After the end record: checks what follows it. */
    bool (*verify)(void *decoder, Error *error);
    void (*close)(void *decoder);

    const char *magic;
    void (*encode)(CharList *bytes, const Record *record);
    bool checksum; /* whether the CRC-32 of all other bytes ends the stream */
} Codec;

extern const Codec BINARY_CODEC, CSV_CODEC;

/* What both encodings ask of a record: NULL, or the fault in words. */
const char *record_fault(const Record *record);
/* The same for its sizes alone, before the values are read. */
const char *record_size_fault(size_t ints, size_t reals, size_t texts, size_t text_bytes);

/* In binary a record starts with four 32-bit sizes. */
enum { RECORD_HEAD_BYTES = 16 };

#endif
