/* The patches of a stream, and which of them a pattern selects. */
#ifndef CAT_PATCHES_H
#define CAT_PATCHES_H

#include "base/pattern.h"
#include "stream/cell.h"

typedef struct {
    char *name; /* NULL until the patch is declared */
    int wall, quad;
    int rank; /* among the selected patches, or -1 */
} PatchEntry;

typedef struct {
    Pattern *select; /* NULL selects all */
    int count, selected;
    PatchEntry at[MAX_PATCHES];
    int by_quad[2][MAX_PATCHES]; /* 1 + the patch of each wall and quad, or 0 */
    int place_quad[MAX_PLACES];  /* 1 + the quad of each place, or 0 */
} Patches;

Patches *patches_make(Pattern *select);
/* Takes note of patch and place records, and ignores others. */
bool patches_read(Patches *patches, const Record *record, Error *error);
/* NULL, with the error set, unless the patch has been declared. */
const PatchEntry *patches_get(const Patches *patches, int id, Error *error);
/* The same for the patch that a tile stands for. */
const PatchEntry *patches_of_tile(const Patches *patches, const Tile *tile, Error *error);
/* After the last record: fails if the pattern has selected nothing. */
bool patches_check_selection(const Patches *patches, Error *error);
void patches_free(Patches *patches);

#endif
