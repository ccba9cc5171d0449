/* Vertices, edges and faces as entities, sharing every point that they have in common. */
#ifndef STEP_FACES_H
#define STEP_FACES_H

#include "step/edges.h"

enum { REMEMBERED_NETS = 1024 };

typedef struct {
    Part21 *file;
    Rounding rounding;
    EdgeWriter edge_writer;
    LIST(OpenEdge) edges; /* by their places */

    struct {
        uint64_t serial;
        NetDecimals decimals;
    } remembered[REMEMBERED_NETS];
    /* Of the latest spline face. */
    bool users_caps;  /* whether caps lie on the faces of a user's shape */
    Cache users_nets; /* their surfaces in the file, by value */
    NetPoints net;
    Ref surface;
    uint64_t trimmed_serial; /* 0 unless it was trimmed, when the next face may be another piece of it */
    /* Of the current face. */
    IntList sides; /* for each coedge */
    RefList refs, bounds;
} FaceWriter;

FaceWriter *faces_open(Part21 *file, const Model *model);
/* Writes the face with its edges. With `flipped` it looks the other way. */
Ref faces_add(FaceWriter *writer, const Face *face, bool flipped);
void faces_close(FaceWriter *writer);

#endif
