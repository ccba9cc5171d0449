/* The input of t2s-assemble: the nets of one cell, which repeat, or tiles, which are read anew each time. */
#ifndef ASSEMBLE_INPUT_H
#define ASSEMBLE_INPUT_H

#include <stdint.h>

#include "lattice/cell.h"
#include "shape/block.h"
#include "stream/stream.h"

/* One wall's patch at one place. */
typedef struct {
    Surface surface; /* without points if the stream has no net for it */
    Box box;
    int patch;
} Placed;

/* One place of one cell, with all its walls. */
typedef struct {
    int cell[3], place;
    Vec3 shift; /* from where the surfaces lie to where they belong */
    const Placed *walls;
} Site;

typedef struct {
    StreamReader *reader;
    Model model;
    Block block;
    int cells[3];
    Cell cell;
    bool repeats;
    Placed *placed; /* wall w of place p is at 2 p + w; tiles take their turn there */
    Box reach;      /* of the nets of one cell */
    Accuracy accuracy;
    long site_count; /* about as many as a sweep visits */
} Lattice;

/* Reads the whole stream once, checks it, and passes on the records that are not its business. `block` is
 * NULL for tiles, which bring their own. */
bool lattice_read(Lattice *lattice, StreamReader *reader, const Block *block, StreamWriter *writer,
                  Error *error);
void lattice_free(Lattice *lattice);

typedef bool SiteVisitor(void *context, const Site *site, Error *error);
/* Visits every site that may come within `margin` cells of the block, or with CLIP_NONE the block's own, in
 * the same order each time. `task` names the work for the progress line. */
bool lattice_sweep(Lattice *lattice, const char *task, int margin, SiteVisitor *visit, void *context,
                   Error *error);
/* With CLIP_NONE: whether the block has no patch across this side. */
bool lattice_ends_at(const Lattice *lattice, const Site *site, int side);

/* Every vertex and edge has a key, from its kind, wall, cell, item of the cell, and a number within that. */
enum { KEY_CELL, KEY_EDGE, KEY_PATCH, KEY_RUNG, KEY_RIDGE };

static inline uint64_t lattice_key(int kind, int wall, const int cell[3], int item, int number) {
    uint64_t key = (uint64_t)kind << 1 | (uint64_t)wall;
    for (int k = 0; k < 3; k++)
        key = key << 10 | ((uint64_t)(cell[k] + 12) & 1023);
    return (key << 15 | (uint64_t)item) << 14 | (uint64_t)number;
}

/* Sets the cell that the edge on a side belongs to, and returns whether the edge runs against the side. */
static inline bool edge_home(const CellSide *side, const int cell[3], int home[3]) {
    for (int k = 0; k < 3; k++)
        home[k] = cell[k] + (side->owner ? 0 : side->shift[k]);
    return !side->owner && side->reversed;
}

#endif
