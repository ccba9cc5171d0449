/* The whole topology of the result, settled before anything is written. */
#ifndef ASSEMBLE_PLAN_H
#define ASSEMBLE_PLAN_H

#include "assemble/caps.h"
#include "assemble/walls.h"

/* A connected piece of one wall, or a corner of the shape. */
typedef struct {
    int wall; /* -1 for a corner */
    int face_count;
    bool open;  /* whether it has a border */
    Vec3 point; /* on it, if it is not open */
} Island;

typedef struct {
    Lattice *lattice;
    Walls walls;
    IntList island_of; /* by node; -1 for a node that no face has */
    LIST(Island) islands;
    IntList rungs; /* pairs of nodes that gap patches join */
    Caps caps[PART_COUNT];
} Plan;

/* Cuts the lattice and closes its parts. Where a cut is tangent, or nearly so, it moves the lattice's block.
 */
bool plan_make(Plan *plan, Lattice *lattice, Error *error);
/* Every face of a part, pointing out of it. */
bool plan_draft(Plan *plan, int part, const char *task, PendingFaceVisitor *visit, void *context,
                Error *error);
void plan_free(Plan *plan);

/* One attempt, with the block where it is. It has succeeded if the clearance of the cuts is enough. */
bool plan_survey(Plan *plan, double turn, CutTolerances tolerances, Error *error);

/* The point of a wall nearest to `from`, among the patches that `accept` takes (all, if it is NULL). */
typedef struct {
    Vec3 from;
    int wall;
    bool (*accept)(void *context, int island);
    void *context;
    /* Results. */
    double distance;
    bool above; /* whether `from` is on the wall's positive side */
    int island;
} Nearest;

bool plan_nearest(Plan *plan, Nearest *nearest, Error *error);

#endif
