/* The exact gyroid, diamond and primitive minimal surfaces. */
#ifndef TPMS_MINIMAL_H
#define TPMS_MINIMAL_H

#include "tpms/tpms.h"

/* By canonical name; NULL if there is none. */
const Tpms *minimal_find(const char *name);

#endif
