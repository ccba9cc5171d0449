/* Reads a B-rep stream face by face, holding only the edges that are still in use. It checks every
 * reference, that loops close, and at the end that each edge was used as it declared, once each way. */
#ifndef BREP_READER_H
#define BREP_READER_H

#include "brep/face.h"
#include "stream/stream.h"

/* Any callback may be NULL. What it is given is valid during the call, but an Edge and its curve stay valid
 * until the call for their last face returns. */
typedef struct {
    void *context;
    bool (*body)(void *context, const Body *body, Error *error);
    bool (*shell)(void *context, const Shell *shell, Error *error);
    bool (*vertex)(void *context, const Vertex *vertex, Error *error);
    bool (*edge)(void *context, const Edge *edge, Error *error);
    bool (*face)(void *context, const Face *face, Error *error);
    /* Geometry with this serial will not be used again. Called once for every serial, also on failure. */
    void (*forget)(void *context, uint64_t serial);
    /* Every record that is not a body, shell, vertex, curve, surface, edge or face. */
    bool (*other)(void *context, const Record *record, Error *error);
} BrepVisitor;

/* Filled in as the records arrive, so callbacks may read it. */
typedef struct {
    Accuracy accuracy;
    Instances instances; /* counts of 1 if there is no such record */
    bool has_block;
    Block block;
    int bodies, shells, vertices, edges, faces;
    Record unknown; /* during the call for a body, shell, vertex, edge or face: see record_decode_all */
} BrepSummary;

bool brep_read(StreamReader *stream, const BrepVisitor *visitor, BrepSummary *summary, Error *error);

#endif
