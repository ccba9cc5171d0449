/* Writes a B-rep stream as a STEP file, face by face. */
#ifndef STEP_STEP_H
#define STEP_STEP_H

#include <time.h>

#include "stream/stream.h"

enum { SCHEMA_AP214, SCHEMA_AP242 };
/* As on the command line, ending in NULL. */
extern const char *const SCHEMA_NAMES[];

typedef struct {
    const char *name, *author; /* UTF-8; NULL or empty for the default */
    int schema;
    struct tm time; /* UTC */
} StepOptions;

/* Checks the texts, and sets the time from SOURCE_DATE_EPOCH or the clock. */
bool step_options_finish(StepOptions *options, Error *error);
/* To standard output if the path is NULL. A name that ends in .stpZ is a ZIP archive, and in .gz, gzip. */
bool step_write(StreamReader *reader, const char *path, const StepOptions *options, Error *error);

#endif
