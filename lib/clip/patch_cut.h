/* What is left of one patch inside the shape: faces whose loops are pieces of its sides and trimming curves.
 */
#ifndef CLIP_PATCH_CUT_H
#define CLIP_PATCH_CUT_H

#include "clip/split.h"

/* How a patch meets one of its edges. The split is shared with the neighbour, so both agree on it. */
typedef struct {
    const Split *split; /* in the edge's own parameter */
    bool reversed;      /* whether that runs against the side's */
} PatchSide;

enum { INSIDE_PATCH = -1 };

/* A corner (`index` counts anticlockwise), a station of a side, or a point inside the patch. */
typedef struct {
    signed char side; /* or INSIDE_PATCH */
    bool corner;
    short index;
} CutPoint;

typedef struct {
    signed char side;          /* of which it is a stretch, or INSIDE_PATCH for a trimming curve */
    bool forward;              /* whether the anticlockwise loop follows its curve */
    signed char bound, sector; /* where it lies on the shape; the bound is -1 if it does not */
    int index;                 /* of the stretch, or of the trimming curve */
    CutPoint ends[2];          /* of its curve */
    int slots[2];              /* for the caller, starting as -1 */
    Curve curve;               /* if it lies on the shape: x, y and z, then u and v for a trimming curve */
} Piece;

typedef struct {
    PatchSide sides[4];
    int piece_count, face_count;
    Piece *pieces;                 /* loop after loop, and face after face */
    int *loop_sizes, *loop_counts; /* as in Regions */
} PatchCut;

/* `bounds` is the mask of those that may cut the patch, and `dividers` of those that split bound 0. The
 * cut's sides are given. If the cutter's clearance falls to zero, the cut may be empty. */
void patch_cut(Cutter *cutter, const Surface *surface, unsigned bounds, unsigned dividers, PatchCut *cut);
void patch_cut_free(PatchCut *cut);

/* The stretch from t[0] to t[1] of the edge on a side, and its (u, v), both running with the edge. */
Curve side_stretch(const Surface *surface, int side, bool reversed, const double t[2]);
Curve side_stretch_parameters(int side, bool reversed, const double t[2]);

#endif
