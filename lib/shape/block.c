#include "shape/block.h"

#include "base/report.h"

/* In cells. */
#define SMALLEST_BLOCK 1e-3
#define SMALL_SHAPE 0.5
#define LARGE_SHAPE 200

static const char UNIT_HINT[] =
    "; if that is not meant, check the file's unit (--shape-unit for STL) and --cell-size";

void block_enclose(Block *block, const Box *box, const Model *model) {
    block->clip = CLIP_SHAPE;
    block->corner = box->low;
    Vec3 size = block->size = box_size(box);
    double longest = vec_largest(size), cells = longest / model_scale(model);
    if ((cells < SMALL_SHAPE || cells > LARGE_SHAPE) && block_check(block, model, &(Error){0}))
        report("the shape is %.4g mm long, which is %.3g cells%s", longest, cells, UNIT_HINT);
}

Affine block_turn(const Block *block) {
    Affine turn = affine_identity();
    for (int k = 0; k < 3; k++) {
        double degrees = block->rotation.at[k], c = cos(degrees * PI / 180), s = sin(degrees * PI / 180);
        if (fmod(degrees, 90) == 0)
            c = round(c), s = round(s);
        Affine about = affine_identity();
        int a = (k + 1) % 3, b = (k + 2) % 3;
        about.row[a].at[a] = about.row[b].at[b] = c;
        about.row[a].at[b] = -s;
        about.row[b].at[a] = s;
        turn = affine_compose(&about, &turn);
    }
    return turn;
}

/* Of the block, along the lattice's axes. */
static Vec3 turned_size(const Block *block) {
    Affine turn = block_turn(block), back = affine_inverse(&turn);
    Box box = affine_box(&back, &(Box){.high = block->size});
    return box_size(&box);
}

bool block_cells(const Block *block, const Model *model, int cells[3]) {
    bool whole = block->clip != CLIP_SHAPE && !block_is_turned(block);
    Vec3 size = turned_size(block);
    for (int k = 0; k < 3; k++) {
        double count = size.at[k] / model->cell.at[k];
        cells[k] = (int)clamp(ceil(count - 1e-9), 1, MAX_CELLS_PER_AXIS);
        whole &= fabs(count - cells[k]) <= 1e-9;
    }
    return whole;
}

static bool check_size(const Block *block, const Model *model, Error *error) {
    const char *what = block->clip == CLIP_SHAPE ? "shape" : "block",
               *hint = block->clip == CLIP_SHAPE ? UNIT_HINT : "";
    Vec3 size = turned_size(block);
    double total = 1;
    for (int k = 0; k < 3; k++) {
        double count = size.at[k] / model->cell.at[k];
        if (count > MAX_CELLS_PER_AXIS + 1e-9)
            return FAIL_USAGE(error, "the %s is %.13g cells long in %c; the limit is %d%s", what, count,
                              'x' + k, MAX_CELLS_PER_AXIS, hint);
        if (block->size.at[k] / model->cell.at[k] < SMALLEST_BLOCK)
            return FAIL_USAGE(error, "the %s is %g mm long in %c; the least is %g mm, %g of a cell%s", what,
                              block->size.at[k], 'x' + k, SMALLEST_BLOCK * model->cell.at[k], SMALLEST_BLOCK,
                              hint);
        if (vec_norm(block->corner) / model->cell.at[k] > FURTHEST_CELL - 2 * MAX_CELLS_PER_AXIS)
            return FAIL_USAGE(error, "the shape lies %g cells from the origin; the limit is %d%s",
                              vec_norm(block->corner) / model->cell.at[k],
                              FURTHEST_CELL - 2 * MAX_CELLS_PER_AXIS, hint);
        total *= ceil(count - 1e-9);
    }
    if (block->bore > 0 && !(block->clip == CLIP_CYLINDER &&
                             block_radius(block) - block->bore / 2 >= SMALLEST_BLOCK * model_scale(model)))
        return FAIL_USAGE(error, "a --bore of %g mm leaves nothing of a cylinder of diameter %g mm",
                          block->bore, 2 * block_radius(block));
    return total <= MAX_CELLS ||
           FAIL_USAGE(error, "the %s has %.0f cells; the limit is %d%s", what, total, MAX_CELLS, hint);
}

bool block_check(const Block *block, const Model *model, Error *error) {
    if (block->clip != CLIP_SHAPE && vec_norm(block->corner) > 0)
        return FAIL(error, "only the block of a shape may lie away from the origin");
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
    if (block_is_turned(block))
        return FAIL_USAGE(error, "--rotate turns the lattice within a shape, and --clip none has no shape");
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
    double radius = block_radius(block), ring = PI * (radius * radius - block->bore * block->bore / 4);
    if (block->clip == CLIP_SHAPE)
        return block->volume;
    if (block->clip == CLIP_SPHERE)
        return 4 * PI / 3 * radius * radius * radius;
    return (block->clip == CLIP_CYLINDER ? ring : block->size.x * block->size.y) * block->size.z;
}

Vec3 block_nearest(const Block *block, Vec3 p) {
    int round_axes = block->clip == CLIP_SPHERE ? 3 : block->clip == CLIP_CYLINDER ? 2 : 0;
    Vec3 radial = {0};
    for (int k = 0; k < 3; k++)
        if (k < round_axes)
            radial.at[k] = p.at[k] - block->size.at[k] / 2;
        else
            p.at[k] = clamp(p.at[k], block->corner.at[k], block->corner.at[k] + block->size.at[k]);
    double distance = vec_norm(radial), nearest = clamp(distance, block->bore / 2, block_radius(block));
    if (distance == 0)
        return vec3(p.x + nearest, p.y, p.z);
    return distance == nearest ? p : vec_step(p, nearest / distance - 1, radial);
}
