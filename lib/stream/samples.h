/* Records of the stages up to t2s-fit: sampled patches, the constraints on their nets, and how well the nets
 * meet them. Like patches, all lie in the cubic cell, in millimetres, and come after the patches they name.
 */
#ifndef STREAM_SAMPLES_H
#define STREAM_SAMPLES_H

#include "stream/record.h"

/* Sample (i, j) is the point of a wall W at u = i / (rows - 1) and v = j / (columns - 1), and its x, y, z
 * start at points[3 * (i * columns + j)]. The reals before the points say what lies between the samples. */
typedef struct {
    int patch, rows, columns;
    int basis;        /* BOUND_...: what the next two fields rest on */
    double sag;       /* bounds the distance from the grid's triangles to W */
    double fourth[2]; /* bound the length of the fourth derivative of W along u, and along v */
    double *points;
} Grid;

/* With N the neighbour and S the patch, r running inward on each, t along the side and s = 2 t - 1:
 *   GLUE_CLOSED  N = S
 *   GLUE_G1      also N_r = -S_r - s S_t
 *   GLUE_G2      also N_rr = S_rr + 2 s S_rt + s^2 S_tt + 2 s S_t
 * Streams hold the numbers, which do not follow the order of continuity. */
enum { GLUE_CLOSED, GLUE_G2, GLUE_G1, GLUE_COUNT };
extern const char *const GLUE_NAMES[];

/* The k of G^k. */
static inline int glue_order(int glue) {
    return glue == GLUE_G2 ? 2 : glue == GLUE_G1;
}

/* One for each class of equal edges of a wall: `map` carries side[1] of patch[1] onto side[0] of patch[0], at
 * the same parameter t, or at 1 - t if reversed. */
typedef struct {
    int id, patch[2], side[2], reversed, glue;
    Affine map;
} Seam;

/* A symmetry of the square: first u and v change places, then each may become 1 minus itself. */
enum { TURN_SWAP = 1, TURN_FLIP_U = 2, TURN_FLIP_V = 4, TURN_COUNT = 8 };

/* A symmetry within one wall: `map` carries the point of patch[0] at (u, v) to the point of patch[1], which
 * is often the same patch, at the turned (u, v). */
typedef struct {
    int patch[2], turn;
    Affine map;
} Likeness;

/* The splines in which t2s-refine found a fit within the tolerance. */
typedef struct {
    int patch;
    Basis u, v;
} Space;

/* The largest jumps across a seam of the fitted nets, in the stretched cell: of the position in millimetres,
 * of the normal in radians, and of the shape operator as a share of the largest curvature on the seams. */
typedef struct {
    int seam;
    double gap, angle, curvature;
} Residual;

extern const Kind GRID, SEAM, LIKENESS, SPACE, RESIDUAL;

/* Turns (i, j) of an array whose last indices, after the turn, are last_i and last_j. */
void turn_indices(int turn, int last_i, int last_j, int *i, int *j);

#endif
