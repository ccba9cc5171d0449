/* A bounding volume hierarchy: finds which of many boxes meet another. */
#ifndef BASE_BOX_TREE_H
#define BASE_BOX_TREE_H

#include "base/memory.h"
#include "base/vec.h"

typedef struct {
    Box box;
    int item; /* of a leaf; else -1, and the first child is the next node */
    int end;  /* the node after the last descendant */
} BoxNode;

/* Empty when zeroed. */
typedef struct {
    LIST(BoxNode) nodes;
} BoxTree;

/* Box k starts k times `stride` bytes after the first, so that the boxes can be members of an array's
 * structs. */
BoxTree box_tree_make(const Box *first, size_t stride, size_t count);
/* Appends the numbers of the boxes that meet this one. */
void box_tree_find(const BoxTree *tree, const Box *box, IntList *found);
/* Visits the boxes within `*reach` of p, roughly the nearest first. A visit may lessen `*reach`, and ends the
 * search by making it negative. */
void box_tree_nearest(const BoxTree *tree, Vec3 p, const double *reach,
                      void (*visit)(void *context, int item), void *context);
void box_tree_free(BoxTree *tree);

#endif
