/* Reading and writing streams in either encoding; see t2s(5). */
#ifndef STREAM_STREAM_H
#define STREAM_STREAM_H

#include "base/input.h"
#include "base/output.h"
#include "stream/model.h"
#include "stream/record.h"

enum { FORMAT_VERSION = 1 };

/* Written by t2s-sample, t2s-refine, t2s-fit, t2s-grade, and t2s-assemble or t2s-warp. A shape, which
 * t2s-shape writes, is no step on that way, and has no model. */
typedef enum {
    STAGE_SAMPLES,
    STAGE_REFINED,
    STAGE_NETS,
    STAGE_TILES,
    STAGE_BREP,
    STAGE_SHAPE,
    STAGE_COUNT
} Stage;
#define STAGE_BIT(stage) (1U << (stage))
#define ANY_STAGE (STAGE_BIT(STAGE_COUNT) - 1)
extern const char *const STAGE_NAMES[];
/* Fails unless the stage of the stream `name` is among `stages`, and says which programs are missing. */
bool stage_check(const char *name, Stage stage, unsigned stages, Error *error);

typedef struct {
    Stage stage;
    Model model;
    int history_count;
    const char *const *history; /* one line per program that made the stream: its name and options */
    Record unknown;             /* the values of the model record past its known fields */
} Header;

typedef struct StreamReader StreamReader;
typedef struct StreamWriter StreamWriter;

/* Whether the input begins like a stream, in either encoding, or is empty. Takes no bytes. */
bool stream_recognise(Input *input, bool *is_stream, Error *error);
/* Takes over the input, also on failure, and reads the header. `stages` has a bit for each stage that the
 * caller accepts. Returns NULL on failure. */
StreamReader *stream_open(Input *input, unsigned stages, Error *error);
const Header *stream_header(const StreamReader *reader);
/* The next record, valid until the next call. NULL at the verified end, and on failure, which sets the error:
 *     while (ok && (record = stream_next(reader, error))) ...;
 *     return ok && !error->status; */
const Record *stream_next(StreamReader *reader, Error *error);
/* Call before the first stream_next to allow stream_rewind. The bytes then go to a scratch file. */
bool stream_keep(StreamReader *reader, Error *error);
/* After the end was read: back to the first record. */
bool stream_rewind(StreamReader *reader, Error *error);
/* NULL is allowed. */
void stream_close(StreamReader *reader);

/* Opens the output (NULL for standard output). `step` joins the history, unless it is NULL. */
StreamWriter *stream_create(const char *path, bool csv, const char *step, Error *error);
/* The same on an open output, which it takes over. */
StreamWriter *stream_create_on(Output *output, bool csv, const char *step);
/* Writes the header, before any record. A filter passes a changed copy of the header that it read. */
bool stream_begin(StreamWriter *writer, const Header *header, Error *error);
bool stream_put(StreamWriter *writer, const Kind *kind, const void *value, Error *error);
/* For a filter: also writes the values that record_decode_all did not know. */
bool stream_put_all(StreamWriter *writer, const Kind *kind, const void *value, const Record *unknown,
                    Error *error);
bool stream_pass(StreamWriter *writer, const Record *record, Error *error);
/* Frees the writer; NULL is allowed. With `ok` it writes the end record. Returns whether all is written. */
bool stream_finish(StreamWriter *writer, bool ok, Error *error);

#endif
