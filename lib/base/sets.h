/* Disjoint sets over 0..n-1, in an array that starts as parent[i] = i. A set's name is its least member. */
#ifndef BASE_SETS_H
#define BASE_SETS_H

#include "base/memory.h"

/* Each member in a set of its own. The caller frees the array. */
static inline int *sets_make(int count) {
    int *parent = NEW(int, count);
    for (int i = 0; i < count; i++)
        parent[i] = i;
    return parent;
}

static inline int set_find(int *parent, int i) {
    while (parent[i] != i)
        i = parent[i] = parent[parent[i]];
    return i;
}

static inline void set_join(int *parent, int a, int b) {
    a = set_find(parent, a);
    b = set_find(parent, b);
    parent[a > b ? a : b] = a > b ? b : a;
}

#endif
