/* Marches the intersection curves of a wall with one face, from patch to patch. */
#ifndef CUT_MARCH_H
#define CUT_MARCH_H

#include "cut/cut.h"

/* A piercing as one face sees it. */
typedef struct {
    Box box; /* of its point */
    const Piercing *piercing;
    int face;
    bool starts; /* whether a curve enters the face here, or else leaves it */
    bool reached;
    double uv[2];  /* on the face */
    double height; /* over the face's surface, which a real part's edges miss by its gaps */
} CurveEnd;

/* Zeroed but for the cut. */
typedef struct {
    WallCut *cut;
    LIST(CurveEnd) ends;
    BoxTree end_tree;
    /* The curve in hand: its face and patch, its latest parameters on the face, and the ends near the patch.
     */
    int face, patch;
    double uv[2];
    IntList near, goal_ends;
    RealList goals, marks;
} Marcher;

/* Lists the ends of all faces, and marches the curves between them. */
bool march_open_curves(Marcher *marcher);
/* From a square of a patch that holds at most one branch of the intersection with the face's surface, whose
 * parameters there are about `face_uv`. Adds the branch if it is new, lies on the face and is closed. */
bool march_closed_curve(Marcher *marcher, int face, int patch, const PatchSquare *square,
                        const double face_uv[2]);
void marcher_free(Marcher *marcher);

#endif
