/* Where the shells of a mesh meet, and which of them hold a point. */
#ifndef IMPORT_TOUCHES_H
#define IMPORT_TOUCHES_H

#include "base/box_tree.h"
#include "base/map.h"
#include "import/mesh.h"

typedef struct {
    int shells[2];
    bool crosses; /* or else they only touch */
    Vec3 place;
} Touch;

/* Empty when zeroed. */
typedef struct {
    const StlMesh *mesh;
    BoxTree tree;
    LIST(Touch) list; /* one for each pair of shells */
    Map pairs;
} Touches;

/* The shells must face outward. Different ones touch within the mesh's tolerance. If the mesh has twins, this
 * also looks for a shell that meets itself, and stops at that touch. */
Touches touches_find(const StlMesh *mesh);
/* NULL if the two do not meet. */
const Touch *touches_between(const Touches *touches, int a, int b);
/* Lists the other shells that hold a point of a triangle, moved this far behind it. */
void touches_holders(const Touches *touches, int triangle, double depth, IntList *shells);
void touches_free(Touches *touches);

#endif
