#include "fit/quilt.h"

Quilt quilt_blank(int count) {
    return (Quilt){.pieces = {NEW(Piece, count), (size_t)count, (size_t)count}};
}

void quilt_free(Quilt *quilt) {
    for (size_t i = 0; i < quilt->pieces.count; i++) {
        Piece *piece = &quilt->pieces.at[i];
        free(piece->grid.points);
        for (int k = 0; k < 2; k++) {
            free(piece->sites[k]);
            basis_free(&piece->space[k]);
        }
    }
    LIST_FREE(quilt->pieces);
    LIST_FREE(quilt->seams);
    LIST_FREE(quilt->likenesses);
}

void quilt_set_space(Quilt *quilt, const Basis *basis) {
    for (size_t i = 0; i < quilt->pieces.count; i++)
        for (int k = 0; k < 2; k++) {
            basis_free(&quilt->pieces.at[i].space[k]);
            quilt->pieces.at[i].space[k] = basis_copy(basis);
        }
}

void quilt_set_glue(Quilt *quilt, int glue) {
    for (size_t i = 0; i < quilt->seams.count; i++)
        quilt->seams.at[i].glue = glue;
}

int quilt_glue(const Quilt *quilt) {
    int glue = GLUE_CLOSED;
    for (size_t i = 0; i < quilt->seams.count; i++)
        if (glue_order(quilt->seams.at[i].glue) > glue_order(glue))
            glue = quilt->seams.at[i].glue;
    return glue;
}

bool quilt_has_glue(const Quilt *quilt, int glue) {
    for (size_t i = 0; i < quilt->seams.count; i++)
        if (quilt->seams.at[i].glue == glue)
            return true;
    return false;
}

static Vec3 side_sample(const Quilt *quilt, const Seam *seam, int end, int k) {
    const Grid *grid = &quilt->pieces.at[seam->patch[end]].grid;
    int last = grid->rows - 1, side = seam->side[end], along = end && seam->reversed ? last - k : k;
    int across = side == 1 || side == 2 ? last : 0;
    return side % 2 ? grid_point(grid, across, along) : grid_point(grid, along, across);
}

double quilt_sample_gap(const Quilt *quilt) {
    double gap = 0;
    for (size_t i = 0; i < quilt->seams.count; i++) {
        const Seam *seam = &quilt->seams.at[i];
        for (int k = 0; k < quilt->pieces.at[0].grid.rows; k++)
            gap = fmax(gap, vec_distance(side_sample(quilt, seam, 0, k),
                                         affine_point(&seam->map, side_sample(quilt, seam, 1, k))));
    }
    return gap;
}

static Grid thinned(const Grid *grid, int stride) {
    Grid thin = *grid;
    thin.rows = (grid->rows - 1) / stride + 1;
    thin.columns = (grid->columns - 1) / stride + 1;
    thin.points = NEW(double, 3 * thin.rows * thin.columns);
    for (int i = 0; i < thin.rows; i++)
        for (int j = 0; j < thin.columns; j++)
            vec_store(thin.points + 3 * (i * thin.columns + j), grid_point(grid, i * stride, j * stride));
    return thin;
}

Quilt quilt_thinned(const Quilt *quilt, int stride) {
    Quilt thin = {0};
    for (size_t i = 0; i < quilt->pieces.count; i++)
        LIST_PUSH(thin.pieces, (Piece){.grid = thinned(&quilt->pieces.at[i].grid, stride)});
    for (size_t i = 0; i < quilt->seams.count; i++)
        LIST_PUSH(thin.seams, quilt->seams.at[i]);
    for (size_t i = 0; i < quilt->likenesses.count; i++)
        LIST_PUSH(thin.likenesses, quilt->likenesses.at[i]);
    return thin;
}

Nets nets_make(const Quilt *quilt) {
    Nets nets = {.count = (int)quilt->pieces.count, .at = NEW(Surface, quilt->pieces.count)};
    for (int i = 0; i < nets.count; i++)
        nets.size += 3 * quilt->pieces.at[i].space[0].count * quilt->pieces.at[i].space[1].count;
    double *next = nets.points = NEW(double, nets.size);
    for (int i = 0; i < nets.count; i++) {
        const Basis *space = quilt->pieces.at[i].space;
        nets.at[i] = (Surface){basis_copy(&space[0]), basis_copy(&space[1]), next};
        next += 3 * space[0].count * space[1].count;
    }
    return nets;
}

void nets_free(Nets *nets) {
    for (int i = 0; i < nets->count; i++) {
        basis_free(&nets->at[i].u);
        basis_free(&nets->at[i].v);
    }
    free(nets->at);
    free(nets->points);
    *nets = (Nets){0};
}
