/* Reads a B-rep as if it had been written with its faces and edges split. */
#ifndef WARP_PARTITION_READ_H
#define WARP_PARTITION_READ_H

#include "warp/partition.h"

/* Like brep_read, with ids counted anew. Edges and faces last only for the call, and have no serials or
 * places. The visitor needs all callbacks but `forget`. */
bool partition_read(StreamReader *reader, Partition *partition, const BrepVisitor *visitor, Error *error);

#endif
