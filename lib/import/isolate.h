/* Runs work that may crash, hang or swell in a process of its own. */
#ifndef IMPORT_ISOLATE_H
#define IMPORT_ISOLATE_H

#include "shape/zones.h"

/* AddressSanitizer maps terabytes. */
#if defined(__SANITIZE_ADDRESS__)
#define ISOLATE_LIMITS_MEMORY false
#elif defined(__has_feature)
#define ISOLATE_LIMITS_MEMORY (!__has_feature(address_sanitizer))
#else
#define ISOLATE_LIMITS_MEMORY true
#endif

typedef bool IsolatedWork(void *context, ZoneComplexes *solids, Error *error);

/* The limits of time and memory grow with `bytes`, the size of the input. `name` is the input's, and `advice`
 * ends the message if the process dies. The solids come back checked. The caller frees them, also after a
 * failure. */
bool isolate(IsolatedWork *work, void *context, const char *name, const char *advice, size_t bytes,
             ZoneComplexes *solids, Error *error);

#endif
