/* Classes grow by a weighted union-find, in which coordinate k is factor[k] * (its parent) + offset[k]. One
 * extra member, the last, stands for the number 0. */
#include "patch/ties.h"

/* Knots closer than this are one knot, mirrored with rounding. */
#define SAME_KNOT 1e-13

/* Returns the root, which becomes the parent. Roots are least members, but for the last. */
static int flatten(Ties *ties, int k) {
    int *parent = ties->unknown;
    while (parent[parent[k]] != parent[k]) {
        int above = parent[k];
        ties->offset[k] += ties->factor[k] * ties->offset[above];
        ties->factor[k] *= ties->factor[above];
        parent[k] = parent[above];
    }
    return parent[k];
}

static void attach(Ties *ties, int root, int parent, double factor, double offset) {
    ties->unknown[root] = parent;
    ties->factor[root] = factor;
    ties->offset[root] = offset;
}

/* Coordinate a is sign * coordinate b + shift. A contradiction is left for the check of the seams to find. */
static void tie(Ties *ties, int a, double sign, int b, double shift) {
    int root_a = flatten(ties, a), root_b = flatten(ties, b), zero = ties->size;
    /* own * root_a = other * root_b + gap */
    double own = ties->factor[a], other = sign * ties->factor[b];
    double gap = sign * ties->offset[b] + shift - ties->offset[a];
    if (root_a == root_b) {
        if (root_a != zero && own != other)
            attach(ties, root_a, zero, 1, gap / (own - other));
    } else if (root_b == zero || (root_a != zero && root_a > root_b)) {
        attach(ties, root_a, root_b, other * own, gap * own);
    } else {
        attach(ties, root_b, root_a, own * other, -gap * other);
    }
}

static bool is_signed_permutation(const Affine *map) {
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            if ((map->row[i].at[k] != 0 && fabs(map->row[i].at[k]) != 1) || vec_norm(map->row[i]) != 1)
                return false;
    return affine_determinant(map) != 0;
}

/* The point that starts at `to` is the image of the one at `from`. */
static void tie_points(Ties *ties, int to, const Affine *map, int from) {
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            if (map->row[i].at[k] != 0)
                tie(ties, to + i, map->row[i].at[k], from + k, map->shift.at[i]);
}

static bool bases_agree(const Basis *a, const Basis *b, bool mirrored) {
    if (a->degree != b->degree || a->count != b->count)
        return false;
    for (int i = 0, last = a->count + a->degree; i <= last; i++)
        if (fabs(a->knots[i] - (mirrored ? 1 - b->knots[last - i] : b->knots[i])) > SAME_KNOT)
            return false;
    return true;
}

static int point_start(const Nets *nets, int patch, int i, int j) {
    return nets_start(nets, patch) + 3 * (i * nets->at[patch].v.count + j);
}

static int side_start(const Nets *nets, int patch, int side, int k) {
    GridSide row = grid_side(nets->at[patch].u.count, nets->at[patch].v.count, side);
    return nets_start(nets, patch) + 3 * (row.first + k * row.along);
}

static bool tie_seam(Ties *ties, const Nets *nets, const Seam *seam) {
    const Basis *own = surface_basis(&nets->at[seam->patch[0]], seam->side[0] % 2);
    const Basis *other = surface_basis(&nets->at[seam->patch[1]], seam->side[1] % 2);
    if (!is_signed_permutation(&seam->map) || !bases_agree(own, other, seam->reversed))
        return false;
    for (int k = 0; k < own->count; k++)
        tie_points(ties, side_start(nets, seam->patch[0], seam->side[0], k), &seam->map,
                   side_start(nets, seam->patch[1], seam->side[1], seam->reversed ? own->count - 1 - k : k));
    return true;
}

static bool tie_likeness(Ties *ties, const Nets *nets, const Likeness *likeness) {
    const Surface *from = &nets->at[likeness->patch[0]], *to = &nets->at[likeness->patch[1]];
    int turn = likeness->turn, swap = turn & TURN_SWAP;
    if (!is_signed_permutation(&likeness->map) ||
        !bases_agree(&to->u, surface_basis(from, swap), turn & TURN_FLIP_U) ||
        !bases_agree(&to->v, surface_basis(from, !swap), turn & TURN_FLIP_V))
        return false;
    for (int i = 0; i < from->u.count; i++)
        for (int j = 0; j < from->v.count; j++) {
            int to_i = i, to_j = j;
            turn_indices(turn, to->u.count - 1, to->v.count - 1, &to_i, &to_j);
            tie_points(ties, point_start(nets, likeness->patch[1], to_i, to_j), &likeness->map,
                       point_start(nets, likeness->patch[0], i, j));
        }
    return true;
}

/* Replaces parents by the numbers of the classes. */
static void number_classes(Ties *ties) {
    int size = ties->size, *members = NEW(int, size + 1), *number = NEW(int, size + 1);
    for (int k = 0; k < size; k++)
        members[flatten(ties, k)]++;
    for (int k = 0; k < size; k++)
        if (members[k])
            number[k] = ties->count++;
    for (int k = 0; k < size; k++) {
        int root = ties->unknown[k];
        ties->unknown[k] = number[root];
        ties->factor[k] = root == size ? 0 : ties->factor[k] / sqrt(members[root]);
    }
    ties->count += !ties->count; /* fixed coordinates point at unknown 0 */
    free(members);
    free(number);
}

bool ties_make(const PatchComplex *complex, const Nets *nets, Ties *ties, Error *error) {
    int size = nets->size;
    *ties = (Ties){size, 0, NEW(int, size + 1), NEW(double, size + 1), NEW(double, size + 1)};
    for (int k = 0; k <= size; k++)
        attach(ties, k, k, 1, 0);
    for (size_t i = 0; i < complex->likenesses.count; i++)
        if (!tie_likeness(ties, nets, &complex->likenesses.at[i]))
            return FAIL(error, "a likeness of patch %d is no symmetry of a cube, or joins different knots",
                        complex->patches.at[complex->likenesses.at[i].patch[0]].grid.patch);
    for (size_t i = 0; i < complex->seams.count; i++)
        if (!tie_seam(ties, nets, &complex->seams.at[i]))
            return FAIL(error, "seam %d has a map that is no symmetry of a cube, or joins different knots",
                        complex->seams.at[i].id);
    number_classes(ties);
    return true;
}

void ties_free(Ties *ties) {
    free(ties->unknown);
    free(ties->factor);
    free(ties->offset);
    *ties = (Ties){0};
}
