/* What is left of one patch inside the shape: faces whose loops are pieces of its sides and trimming curves.
 */
#ifndef CLIP_PATCH_CUT_H
#define CLIP_PATCH_CUT_H

#include "clip/split.h"

/* How a patch meets one of its edges. The split is shared with the neighbour, so both agree on it. */
typedef struct {
    const CurveSplit *split; /* in the edge's own parameter */
    bool reversed;           /* whether that runs against the side's */
} PatchSide;

/* A corner (`index` counts anticlockwise), a split point of a side, or a point inside the patch. */
typedef struct {
    signed char side; /* or NO_SIDE */
    bool corner;
    short index;
} CutPoint;

typedef struct {
    signed char side;               /* of which it is a piece, or NO_SIDE for a trimming curve */
    bool forward;                   /* whether the anticlockwise loop follows its curve */
    signed char half_space, sector; /* where it lies on the shape; the half-space is -1 if it does not */
    int index;                      /* of the piece, or of the trimming curve */
    CutPoint ends[2];               /* of its curve */
    int slots[2];                   /* for the caller, starting as -1 */
    Curve curve; /* if it lies on the shape: x, y and z, then u and v for a trimming curve */
} TrimPiece;

typedef struct {
    PatchSide sides[4];
    int piece_count, face_count;
    TrimPiece *pieces;             /* loop after loop, and face after face */
    int *loop_sizes, *loop_counts; /* as in Regions */
} PatchCut;

/* `half_spaces` is the mask of those that may cut the patch, and `dividers` of those that split half-space 0.
 * The cut's sides are given. If the clipper's clearance falls to zero, the cut may be empty. */
void patch_cut(Clipper *clipper, const Surface *surface, unsigned half_spaces, unsigned dividers,
               PatchCut *cut);
void patch_cut_free(PatchCut *cut);

/* The piece from t[0] to t[1] of the edge on a side, and its (u, v), both running with the edge. */
Curve side_piece(const Surface *surface, int side, bool reversed, const double t[2]);
Curve side_pcurve(int side, bool reversed, const double t[2]);

#endif
