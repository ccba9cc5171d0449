/* A pass over a B-rep that plans where to split its faces and edges, so that none turns through more than
 * half a circle after a map. Readers that project edges onto a surface go astray on one that nearly closes.
 */
#ifndef WARP_PARTITION_H
#define WARP_PARTITION_H

#include "warp/isocut.h"

/* Empty when zeroed. */
typedef struct {
    Splits splits;
    Subfaces subfaces; /* of the faces that are cut, in the order of the stream */
} Partition;

/* Reads the stream once more, unless the map is mild. The tolerance is that of an IsoCutter. */
bool partition_plan(StreamReader *reader, const Strain *strain, double tolerance, Partition *partition,
                    Error *error);
void partition_free(Partition *partition);

#endif
