/* Sorts the faces of a part into shells, and the shells into bodies. */
#ifndef ASSEMBLE_BODIES_H
#define ASSEMBLE_BODIES_H

#include "assemble/plan.h"
#include "brep/measure.h"

typedef struct {
    int face_count;
    bool reaches_out; /* whether it has a cap or a gap patch, and so cannot be a cavity */
    Vec3 point;       /* on it, unless it reaches out */
    double size;      /* the volume less its cavities, or of an open shell the area; 0 until it is measured */
    int outer;        /* itself, or for a cavity the outer shell of its body */
    bool dropped;
    int id; /* in the stream */
} PartShell;

typedef struct {
    int part;
    int *shell_of; /* by island; -1 if the part does not have it */
    LIST(PartShell) shells;
    IntList outer_shells; /* of the bodies that are kept, those with the most faces first */
    bool measured;
    Map measure_of; /* by the address of a repeating face's first slot */
    LIST(FaceMeasure) measures;
} Bodies;

/* With `largest`, all bodies but the one of the greatest volume, or area, are dropped. */
bool bodies_find(Bodies *bodies, Plan *plan, int part, bool largest, Error *error);
/* Adds a face to the size of its shell. bodies_find does so for all faces if it needs the sizes itself. */
void bodies_measure(Bodies *bodies, const Plan *plan, const PendingFace *draft);
void bodies_free(Bodies *bodies);

static inline PartShell *shell_of_draft(const Bodies *bodies, const Plan *plan, const PendingFace *draft) {
    return &bodies->shells.at[bodies->shell_of[plan->island_of.at[draft->strokes[0].nodes[0]]]];
}

#endif
