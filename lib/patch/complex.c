#include "patch/complex.h"

PatchComplex complex_blank(int count) {
    return (PatchComplex){.patches = {NEW(SampledPatch, count), (size_t)count, (size_t)count}};
}

void complex_free(PatchComplex *complex) {
    for (size_t i = 0; i < complex->patches.count; i++) {
        SampledPatch *patch = &complex->patches.at[i];
        free(patch->grid.points);
        for (int k = 0; k < 2; k++) {
            free(patch->sites[k]);
            basis_free(&patch->space[k]);
        }
    }
    LIST_FREE(complex->patches);
    LIST_FREE(complex->seams);
    LIST_FREE(complex->likenesses);
}

void complex_set_space(PatchComplex *complex, const Basis *basis) {
    for (size_t i = 0; i < complex->patches.count; i++)
        for (int k = 0; k < 2; k++) {
            basis_free(&complex->patches.at[i].space[k]);
            complex->patches.at[i].space[k] = basis_copy(basis);
        }
}

void complex_set_glue(PatchComplex *complex, int glue) {
    for (size_t i = 0; i < complex->seams.count; i++)
        complex->seams.at[i].glue = glue;
}

int complex_glue(const PatchComplex *complex) {
    int glue = GLUE_CLOSED;
    for (size_t i = 0; i < complex->seams.count; i++)
        if (glue_order(complex->seams.at[i].glue) > glue_order(glue))
            glue = complex->seams.at[i].glue;
    return glue;
}

bool complex_has_glue(const PatchComplex *complex, int glue) {
    for (size_t i = 0; i < complex->seams.count; i++)
        if (complex->seams.at[i].glue == glue)
            return true;
    return false;
}

static Vec3 side_sample(const PatchComplex *complex, const Seam *seam, int end, int k) {
    const Grid *grid = &complex->patches.at[seam->patch[end]].grid;
    GridSide row = grid_side(grid->rows, grid->columns, seam->side[end]);
    return vec_load(grid->points +
                    3 * (row.first + row.along * (end && seam->reversed ? row.count - 1 - k : k)));
}

double complex_sample_gap(const PatchComplex *complex) {
    double gap = 0;
    for (size_t i = 0; i < complex->seams.count; i++) {
        const Seam *seam = &complex->seams.at[i];
        for (int k = 0; k < complex->patches.at[0].grid.rows; k++)
            gap = fmax(gap, vec_distance(side_sample(complex, seam, 0, k),
                                         affine_point(&seam->map, side_sample(complex, seam, 1, k))));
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

PatchComplex complex_thinned(const PatchComplex *complex, int stride) {
    PatchComplex thin = {0};
    for (size_t i = 0; i < complex->patches.count; i++)
        LIST_PUSH(thin.patches, (SampledPatch){.grid = thinned(&complex->patches.at[i].grid, stride)});
    for (size_t i = 0; i < complex->seams.count; i++)
        LIST_PUSH(thin.seams, complex->seams.at[i]);
    for (size_t i = 0; i < complex->likenesses.count; i++)
        LIST_PUSH(thin.likenesses, complex->likenesses.at[i]);
    return thin;
}

Nets nets_make(const PatchComplex *complex) {
    Nets nets = {.count = (int)complex->patches.count, .at = NEW(Surface, complex->patches.count)};
    for (int i = 0; i < nets.count; i++)
        nets.size += 3 * complex->patches.at[i].space[0].count * complex->patches.at[i].space[1].count;
    double *next = nets.points = NEW(double, nets.size);
    for (int i = 0; i < nets.count; i++) {
        const Basis *space = complex->patches.at[i].space;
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
