#include "shape/block.h"

#define SMALLEST_BLOCK 1e-3 /* cells */

bool block_cells(const Block *block, const Model *model, int cells[3]) {
    bool whole = true;
    for (int k = 0; k < 3; k++) {
        double count = block->size.at[k] / model->cell.at[k];
        cells[k] = (int)clamp(ceil(count - 1e-9), 1, MAX_CELLS_PER_AXIS);
        whole &= fabs(count - cells[k]) <= 1e-9;
    }
    return whole;
}

static bool check_size(const Block *block, const Model *model, Error *error) {
    double total = 1;
    for (int k = 0; k < 3; k++) {
        double count = block->size.at[k] / model->cell.at[k];
        if (count > MAX_CELLS_PER_AXIS + 1e-9)
            return FAIL_USAGE(error, "the block is %.13g cells long in %c; the limit is %d", count, 'x' + k,
                              MAX_CELLS_PER_AXIS);
        if (count < SMALLEST_BLOCK)
            return FAIL_USAGE(error, "the block is %g mm long in %c; the least is %g mm, %g of a cell",
                              block->size.at[k], 'x' + k, SMALLEST_BLOCK * model->cell.at[k], SMALLEST_BLOCK);
        total *= ceil(count - 1e-9);
    }
    return total <= MAX_CELLS ||
           FAIL_USAGE(error, "the block has %.0f cells; the limit is %d", total, MAX_CELLS);
}

bool block_check(const Block *block, const Model *model, Error *error) {
    if (!check_size(block, model, error))
        return false;
    int cells[3];
    bool whole = block_cells(block, model, cells);
    if (model->form == FORM_TABLE && (block->clip != CLIP_NONE || !whole ||
                                      cells[0] * cells[1] * cells[2] > 1 || vec_norm(block->phase) > 0))
        return FAIL_USAGE(error, "patches from a table do not repeat and are not clipped; leave out --cells, "
                                 "--size, --phase and --clip");
    if (block->clip != CLIP_NONE)
        return true;
    for (int k = 0; k < model->part_count; k++)
        if (model->parts[k] == PART_NETWORK_A || model->parts[k] == PART_NETWORK_B)
            return FAIL_USAGE(error, "--clip none cannot close %s; use --clip box, cylinder or sphere",
                              PART_NAMES[model->parts[k]]);
    return whole ||
           FAIL_USAGE(error, "--clip none keeps whole cells; use --cells, or a --size of whole cells");
}

double block_radius(const Block *block) {
    double across = fmin(block->size.x, block->size.y);
    return (block->clip == CLIP_SPHERE ? fmin(across, block->size.z) : across) / 2;
}

double block_volume(const Block *block) {
    double radius = block_radius(block);
    if (block->clip == CLIP_SPHERE)
        return 4 * PI / 3 * radius * radius * radius;
    return (block->clip == CLIP_CYLINDER ? PI * radius * radius : block->size.x * block->size.y) *
           block->size.z;
}

Vec3 block_nearest(const Block *block, Vec3 p) {
    int round_axes = block->clip == CLIP_SPHERE ? 3 : block->clip == CLIP_CYLINDER ? 2 : 0;
    Vec3 radial = {0};
    for (int k = 0; k < 3; k++)
        if (k < round_axes)
            radial.at[k] = p.at[k] - block->size.at[k] / 2;
        else
            p.at[k] = clamp(p.at[k], 0, block->size.at[k]);
    double distance = vec_norm(radial), radius = block_radius(block);
    return distance > radius ? vec_step(p, radius / distance - 1, radial) : p;
}
