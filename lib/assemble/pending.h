/* A face before it is written. Its vertices are numbered nodes, its edges have keys, and its curves are made
 * only when someone asks for them. */
#ifndef ASSEMBLE_PENDING_H
#define ASSEMBLE_PENDING_H

#include <stdint.h>

#include "base/error.h"
#include "base/memory.h"
#include "spline/geometry.h"

/* One use of an edge. */
typedef struct {
    uint64_t key;
    int nodes[2];            /* at the start and the end of its curve */
    bool forward;            /* whether the loop follows the curve */
    bool border;             /* whether the wall ends here */
    bool reversed;           /* of a side: whether the curve runs against it */
    signed char side, facet; /* -1 if it is no side of the face's surface, or lies on no facet of the shape */
    /* Its curve is the stretch t of the side; or else `trim`, in x, y, z and perhaps u, v; or else the
     * stretch t of the ridge. */
    double t[2];
    const Curve *trim;
    const EdgeCurve *ridge;
    Vec3 shift;
    /* Where the stream slots of its curve and of its (u, v) curve are noted, or NULL if they do not repeat.
     */
    int *curve_slot, *pcurve_slot;
} PendingCoedge;

typedef LIST(PendingCoedge) PendingCoedges;

typedef struct {
    FaceSurface surface; /* a view */
    int *slot;           /* as in a Stroke */
    Vec3 shift;
    bool same_sense;
    int role, patch, wall;
    int loop_count, stroke_count;
    const int *loop_sizes;
    PendingCoedge *strokes;
} PendingFace;

typedef bool PendingFaceVisitor(void *context, const PendingFace *draft, Error *error);

static inline int stroke_from(const PendingCoedge *stroke) {
    return stroke->nodes[!stroke->forward];
}
static inline int stroke_to(const PendingCoedge *stroke) {
    return stroke->nodes[stroke->forward];
}

/* The caller frees these. Only a face on a spline has (u, v) curves. */
EdgeCurve stroke_path(const PendingFace *draft, const PendingCoedge *stroke);
Curve stroke_pcurve(const PendingCoedge *stroke);
/* Makes the face point the other way. */
void draft_flip(PendingFace *draft);

#endif
