/* Carries out a partition: hands the vertices, edges and faces of a B-rep to a batch, split and numbered
 * anew. The new vertices come before all others. The segments of an edge take its place, and new edges come
 * just before the subfaces of their face. Segments and subfaces inherit the `unknown` values of their
 * parent's record. */
#ifndef WARP_SPLIT_H
#define WARP_SPLIT_H

#include "warp/batch.h"
#include "warp/partition.h"

/* Zeroed but for the batch and the partition. The caller frees those, and the lists. */
typedef struct {
    WarpBatch *batch;
    Partition partition;
    int edges, faces; /* so far */
    size_t next_edge, next_subface;
    IntList first_ids[2]; /* of the segments: by the place of an old edge, and by the number of a new one */
} Splitter;

bool split_vertex(Splitter *splitter, const Vertex *vertex, const Record *unknown, Error *error);
void split_edge(Splitter *splitter, const Edge *edge, const Record *unknown);
bool split_face(Splitter *splitter, const Face *face, const Record *unknown, Error *error);

#endif
