/* Sorts the faces of a part into shells, and the shells into bodies. */
#ifndef ASSEMBLE_BODIES_H
#define ASSEMBLE_BODIES_H

#include "assemble/assembly.h"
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
    int *shell_of; /* by component; -1 if the part does not have it */
    LIST(PartShell) shells;
    IntList outer_shells; /* of the bodies that are kept, those with the most faces first */
    bool measured;
    Map measure_of; /* by the address of a repeating face's first slot */
    LIST(FaceMeasure) measures;
} Bodies;

/* With `largest`, all bodies but the one of the greatest volume, or area, are dropped. */
bool bodies_find(Bodies *bodies, Assembly *assembly, int part, bool largest, Error *error);
/* Adds a face to the size of its shell. bodies_find does so for all faces if it needs the sizes itself. */
void bodies_measure(Bodies *bodies, const Assembly *assembly, const PendingFace *face);
void bodies_free(Bodies *bodies);

static inline PartShell *shell_of_face(const Bodies *bodies, const Assembly *assembly,
                                       const PendingFace *face) {
    return &bodies->shells.at[bodies->shell_of[assembly->component_of.at[face->coedges[0].nodes[0]]]];
}

#endif
