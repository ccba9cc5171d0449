#include "step/order.h"

#include "base/sets.h"

enum { PRUNED = -1 };

static void link_faces(FaceOrder *order, int a, int b) {
    if (set_find(order->parents.at, a) == set_find(order->parents.at, b))
        return;
    set_join(order->parents.at, a, b);
    order->degrees.at[a]++;
    order->degrees.at[b]++;
    order->neighbours.at[a] ^= b;
    order->neighbours.at[b] ^= a;
}

void order_add(FaceOrder *order, const Face *face) {
    LIST_PUSH(order->parents, face->id);
    LIST_PUSH(order->degrees, 0);
    LIST_PUSH(order->neighbours, 0);
    for (const Coedge *coedge = face->coedges; coedge < face->coedges + face->coedge_count; coedge++) {
        while (order->last_faces.count <= (size_t)coedge->edge->place)
            LIST_PUSH(order->last_faces, -1);
        int *other = &order->last_faces.at[coedge->edge->place];
        if (*other >= 0)
            link_faces(order, *other, face->id);
        *other = coedge->last ? -1 : face->id;
    }
}

/* Prunes the leaf with the highest id, as in a Pruefer code, and fills the list from its end. */
IntList order_finish(FaceOrder *order) {
    IntList ids = order->parents;
    int *degrees = order->degrees.at, *neighbours = order->neighbours.at, left = (int)ids.count;
    for (int first = left - 1; first >= 0; first--)
        for (int leaf = first; leaf >= first && (degrees[leaf] == 0 || degrees[leaf] == 1);) {
            bool root = degrees[leaf] == 0;
            ids.at[--left] = leaf;
            degrees[leaf] = PRUNED;
            if (root)
                break;
            degrees[neighbours[leaf]]--;
            neighbours[neighbours[leaf]] ^= leaf;
            leaf = neighbours[leaf];
        }
    LIST_FREE(order->degrees);
    LIST_FREE(order->neighbours);
    LIST_FREE(order->last_faces);
    *order = (FaceOrder){0};
    return ids;
}
