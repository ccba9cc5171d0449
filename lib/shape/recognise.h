/* Tells from its first bytes what a file that should hold a shape is. */
#ifndef SHAPE_RECOGNISE_H
#define SHAPE_RECOGNISE_H

#include "base/input.h"

enum { SHAPE_STREAM, SHAPE_STEP, SHAPE_STL_TEXT, SHAPE_STL_BINARY, SHAPE_ZIP, SHAPE_OTHER };
/* A binary STL file has a title of 80 bytes, a count, and for each triangle 12 floats and two spare bytes. */
enum { STL_HEAD_BYTES = 84, STL_TRIANGLE_BYTES = 50 };
/* How much of a file is looked at. */
enum { RECOGNITION_BYTES = 4096 };

typedef struct {
    int format;
    const char *description; /* completes "it is", such as "a STEP file" */
} Recognition;

/* Takes no bytes. */
bool shape_recognise(Input *input, Recognition *found, Error *error);
/* The same for the start of a file that is in memory, but without knowing streams. */
Recognition shape_recognise_bytes(const unsigned char *bytes, size_t size);

#endif
