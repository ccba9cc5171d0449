/* The sampled patches of one wall with what joins them, and the nets that are fitted to them together. */
#ifndef FIT_QUILT_H
#define FIT_QUILT_H

#include "stream/model.h"
#include "stream/samples.h"

enum {
    MAX_STREAM_SAMPLES = 5000000, /* of all grids, which the stages hold in memory at once */
    MAX_SIDE = 10000              /* rows or columns of a grid */
};

typedef struct {
    Grid grid;        /* its `patch` is the id in the stream */
    double *sites[2]; /* u of the rows and v of the columns; NULL if evenly spaced */
    Basis space[2];   /* the splines to fit in; zero until chosen */
} Piece;

/* Owns all its memory, and is empty when zeroed. Seams and likenesses name pieces by their index. */
typedef struct {
    LIST(Piece) pieces;
    LIST(Seam) seams;
    LIST(Likeness) likenesses;
} Quilt;

/* So many empty pieces, and nothing that joins them. */
Quilt quilt_blank(int count);
void quilt_free(Quilt *quilt);
/* Gives every piece this basis in both directions. */
void quilt_set_space(Quilt *quilt, const Basis *basis);
void quilt_set_glue(Quilt *quilt, int glue);
/* That of the smoothest seam. */
int quilt_glue(const Quilt *quilt);
bool quilt_has_glue(const Quilt *quilt, int glue);
/* The largest distance between two samples that a seam joins. The grids are square and of one size. */
double quilt_sample_gap(const Quilt *quilt);
/* A copy, without spaces, that has every stride-th row and column. The stride divides the intervals. */
Quilt quilt_thinned(const Quilt *quilt, int stride);

/* The rows of a grid for direction 0, and its columns for direction 1. */
static inline int grid_count(const Grid *grid, int direction) {
    return direction ? grid->columns : grid->rows;
}
static inline Vec3 grid_point(const Grid *grid, int i, int j) {
    return vec_load(grid->points + 3 * (i * grid->columns + j));
}

/* A net for each piece. The nets' points are consecutive parts of one array, in which the fit iterates. */
typedef struct {
    int count, size;
    Surface *at;
    double *points;
} Nets;

/* In the pieces' spaces, with all points zero. */
Nets nets_make(const Quilt *quilt);
void nets_free(Nets *nets);
/* Where the points of a net start in the array. */
static inline int nets_start(const Nets *nets, int piece) {
    return (int)(nets->at[piece].points - nets->points);
}

#endif
