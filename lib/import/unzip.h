/* The one shape in a ZIP archive, such as a .stpZ file. */
#ifndef IMPORT_UNZIP_H
#define IMPORT_UNZIP_H

#include "base/error.h"

/* Takes over the descriptor of a regular file. Returns a scratch file with the shape, at its start, or -1. */
int unzip_shape(int descriptor, const char *name, Error *error);

#endif
