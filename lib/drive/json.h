/* cJSON, as jobs, their records and the measures from t2s-info use it. */
#ifndef DRIVE_JSON_H
#define DRIVE_JSON_H

#include <cjson/cJSON.h>

/* Makes cJSON allocate through base/memory.h, so that none of its calls fails for want of memory. */
void json_start(void);
/* The whole of a regular file, or NULL if it is not JSON. */
cJSON *json_read(int descriptor);
/* These accept a NULL object, and give NULL or NaN for a member that is absent or of another type. */
const cJSON *json_member(const cJSON *object, const char *name);
const char *json_text(const cJSON *object, const char *name);
double json_number(const cJSON *object, const char *name);
/* Adds, replaces or, with NULL, removes a member. */
void json_set_text(cJSON *object, const char *name, const char *text);

#endif
