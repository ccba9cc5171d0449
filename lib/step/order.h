/* Orders faces so that each one of a shell, but the first, shares an edge with an earlier one. Open CASCADE
 * grows a shell by searching its list for the next such face, which takes quadratic time in any other order.
 */
#ifndef STEP_ORDER_H
#define STEP_ORDER_H

#include "base/memory.h"
#include "brep/face.h"

/* A spanning forest of the faces, by their ids. Empty when zeroed. */
typedef struct {
    IntList parents;    /* of a union-find */
    IntList degrees;    /* the number of neighbours in the forest */
    IntList neighbours; /* the exclusive or of their ids, which names a leaf's only neighbour */
    IntList last_faces; /* by an edge's place: the face that used it last, or -1 after its last coedge */
} FaceOrder;

void order_add(FaceOrder *order, const Face *face);
/* Frees the forest, and returns the ids of all faces, in order. */
IntList order_finish(FaceOrder *order);

#endif
