/* The whole topology of the result, settled before anything is written. */
#ifndef ASSEMBLE_ASSEMBLY_H
#define ASSEMBLE_ASSEMBLY_H

#include "assemble/caps.h"
#include "assemble/walls.h"

/* A connected component of one wall, or a corner of the shape. */
typedef struct {
    int wall; /* -1 for a corner */
    int face_count;
    bool open;  /* whether it has a border */
    Vec3 point; /* on it, if it is not open */
} WallComponent;

typedef struct {
    Lattice *lattice;
    Walls walls;
    IntList component_of; /* by node; -1 for a node that no face has */
    LIST(WallComponent) components;
    IntList gap_links; /* pairs of nodes that gap patches join */
    Caps caps[PART_COUNT];
} Assembly;

/* Cuts the lattice and closes its parts. Where a cut is tangent, or nearly so, it moves the lattice's block.
 */
bool assembly_make(Assembly *assembly, Lattice *lattice, Error *error);
/* Every face of a part, pointing out of it. */
bool assembly_visit(Assembly *assembly, int part, const char *task, PendingFaceVisitor *visit, void *context,
                    Error *error);
void assembly_free(Assembly *assembly);

/* One attempt, with the block where it is. It has succeeded if the clearance of the cuts is enough. */
bool assembly_attempt(Assembly *assembly, double turn, CutTolerances tolerances, Error *error);

/* The point of a wall nearest to `from`, among the patches that `accept` takes (all, if it is NULL). */
typedef struct {
    Vec3 from;
    int wall;
    bool (*accept)(void *context, int component);
    void *context;
    /* Results. */
    double distance;
    bool above; /* whether `from` is on the wall's positive side */
    int component;
} NearestWall;

bool assembly_nearest(Assembly *assembly, NearestWall *nearest, Error *error);

#endif
