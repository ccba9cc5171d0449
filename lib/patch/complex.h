/* A patch complex: the sampled patches of one wall with the seams and symmetries (likenesses) that join them.
 * Also the nets that are fitted to them together. */
#ifndef PATCH_COMPLEX_H
#define PATCH_COMPLEX_H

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
} SampledPatch;

/* Owns all its memory, and is empty when zeroed. Seams and likenesses name patches by their index. */
typedef struct {
    LIST(SampledPatch) patches;
    LIST(Seam) seams;
    LIST(Likeness) likenesses;
} PatchComplex;

/* So many empty patches, and nothing that joins them. */
PatchComplex complex_blank(int count);
void complex_free(PatchComplex *complex);
/* Gives every patch this basis in both directions. */
void complex_set_space(PatchComplex *complex, const Basis *basis);
void complex_set_glue(PatchComplex *complex, int glue);
/* That of the smoothest seam. */
int complex_glue(const PatchComplex *complex);
bool complex_has_glue(const PatchComplex *complex, int glue);
/* The largest distance between two samples that a seam joins. The grids are square and of one size. */
double complex_sample_gap(const PatchComplex *complex);
/* A copy, without spaces, that has every stride-th row and column. The stride divides the intervals. */
PatchComplex complex_thinned(const PatchComplex *complex, int stride);

/* Site i of 0 to `last`, halfway between even and Chebyshev spacing: splines vary fastest at their ends. */
static inline double site_toward_ends(int i, int last) {
    return (1 - cos(PI * i / last)) / 4 + 0.5 * i / last;
}

/* The rows of a grid for direction 0, and its columns for direction 1. */
static inline int grid_count(const Grid *grid, int direction) {
    return direction ? grid->columns : grid->rows;
}
static inline Vec3 grid_point(const Grid *grid, int i, int j) {
    return vec_load(grid->points + 3 * (i * grid->columns + j));
}

/* A net for each patch. The nets' points are consecutive parts of one array, in which the fit iterates. */
typedef struct {
    int count, size;
    Surface *at;
    double *points;
} Nets;

/* In the patches' spaces, with all points zero. */
Nets nets_make(const PatchComplex *complex);
void nets_free(Nets *nets);
/* Where the points of a net start in the array. */
static inline int nets_start(const Nets *nets, int patch) {
    return (int)(nets->at[patch].points - nets->points);
}

#endif
