/* Chooses which translate of each place stands for the cell when whole patches are kept.
 *
 * Taking patches by their centres can leave two that touch at a corner only, and the gap patches between
 * the walls would then share an edge four ways. The patches around a vertex belong to various block cells.
 * Every block takes one unbroken fan of them exactly when, for any two, one of the two ways round stays in
 * the box of cells that the two span. A seeded search moves patches to a neighbour's cell until that holds
 * at every vertex and the cell is in one piece, and then goes on for a while to tidy the rim. */
#include <limits.h>

#include "base/random.h"
#include "base/sets.h"
#include "lattice/cell.h"

enum {
    MAX_VALENCE = 32,
    MOST_MOVES = 200000,
    POLISHING_MOVES = 6000,
    RELAXATIONS = 200,
    /* Costs are in units of one edge on the rim. */
    FAULT_COST = 5,
    OVERHANG_COST = 12 /* of a patch that sticks out by a whole cell */
};
#define UPHILL_CHANCE 0.35 /* of keeping a move, for each unit of cost */

typedef struct {
    Cell *cell;
    int count;
    int *parent, *sizes;
    int *pinches;  /* by vertex */
    Vec3 *centres; /* in cells, from the middle of the cell */
    uint64_t seed;
    int least_pieces, faults;
    int untidiness; /* relative to the start */
} HomeSearch;

/* The block cell of the neighbour across a side, less that of the place itself. */
static int block_step(const Cell *cell, const CellPlace *place, const CellSide *side, int axis) {
    return side->shift[axis] + place->home[axis] - cell->places.at[side->place].home[axis];
}

static bool on_rim(const Cell *cell, const CellPlace *place, const CellSide *side) {
    return side->place < 0 || block_step(cell, place, side, 0) || block_step(cell, place, side, 1) ||
           block_step(cell, place, side, 2);
}

/* The links alone say roughly where the patches lie: each at the mean of its neighbours. */
static Vec3 *estimate_centres(const Cell *cell) {
    size_t count = cell->places.count;
    Vec3 *centres = NEW(Vec3, count), mean = {0};
    for (size_t k = 0; k < RELAXATIONS * count; k++) {
        const CellSide *sides = cell->places.at[k % count].sides;
        Vec3 sum = {0};
        for (const CellSide *side = sides; side < sides + 4; side++)
            if (side->place >= 0)
                sum = vec_add(
                    sum, vec_add(centres[side->place], vec3(side->shift[0], side->shift[1], side->shift[2])));
        centres[k % count] = vec_scale(sum, 0.25);
    }
    for (size_t p = 0; p < count; p++)
        mean = vec_step(mean, 1 / (double)count, centres[p]);
    for (size_t p = 0; p < count; p++)
        centres[p] = vec_sub(centres[p], mean);
    return centres;
}

static int untidiness(const Cell *cell, const CellPlace *place, Vec3 centre) {
    int cost = 0;
    for (int axis = 0; axis < 3; axis++)
        cost += (int)(OVERHANG_COST * clamp(fabs(centre.at[axis] + place->home[axis]) - 0.5, 0, 2));
    for (int k = 0; k < 4; k++)
        cost += on_rim(cell, place, &place->sides[k]);
    return cost;
}

static bool way_is_between(int ring[][3], int count, int from, int to) {
    for (int k = (from + 1) % count; k != to; k = (k + 1) % count)
        for (int axis = 0; axis < 3; axis++)
            if ((ring[k][axis] - ring[from][axis]) * (ring[k][axis] - ring[to][axis]) > 0)
                return false;
    return true;
}

/* How many pairs of patches around a vertex some block would leave touching only there. */
static int count_pinches(const Cell *cell, int place, int corner) {
    int ring[MAX_VALENCE][3], count = 0, pinches = 0;
    CellTurn turn = {place, corner, corner, {0}};
    do {
        for (int axis = 0; axis < 3; axis++)
            ring[count][axis] = turn.cell[axis] - cell->places.at[turn.place].home[axis];
        if (++count == MAX_VALENCE || !cell_turn(cell, &turn))
            return 0;
    } while (turn.place != place || turn.corner != corner);
    for (int i = 0; i < count; i++)
        for (int j = i + 2; j < count; j++)
            pinches += !way_is_between(ring, count, i, j) && !way_is_between(ring, count, j, i);
    return pinches;
}

static void update_pinches(HomeSearch *search, int place) {
    for (int k = 0; k < 4; k++)
        search->pinches[search->cell->places.at[place].corners[k].vertex] =
            count_pinches(search->cell, place, k);
}

static int total_pinches(const HomeSearch *search) {
    int total = 0;
    for (int v = 0; v < search->cell->vertex_count; v++)
        total += search->pinches[v];
    return total;
}

/* The pieces of one block cell, or with `endless` of the whole lattice folded into a cell. Leaves the size
 * of each piece in `sizes`. */
static int count_pieces(HomeSearch *search, bool endless) {
    const Cell *cell = search->cell;
    for (int p = 0; p < search->count; p++)
        search->parent[p] = p, search->sizes[p] = 0;
    for (int p = 0; p < search->count; p++)
        for (int k = 0; k < 4; k++) {
            const CellPlace *place = &cell->places.at[p];
            const CellSide *side = &place->sides[k];
            if (side->place > p && (endless || !on_rim(cell, place, side)))
                set_join(search->parent, p, side->place);
        }
    int pieces = 0;
    for (int p = 0; p < search->count; p++)
        pieces += !search->sizes[set_find(search->parent, p)]++;
    return pieces;
}

/* Whether the place is at a pinch, or in a piece that is less than half of the cell. */
static bool at_fault(const HomeSearch *search, int place) {
    for (int k = 0; k < 4; k++)
        if (search->pinches[search->cell->places.at[place].corners[k].vertex])
            return true;
    return 2 * search->sizes[set_find(search->parent, place)] <= search->count;
}

/* A place at a fault or beside one, while there are faults. */
static int pick_place(HomeSearch *search) {
    int place = random_below(&search->seed, search->count);
    for (int tries = 0; search->faults && !at_fault(search, place) && tries < 8 * search->count; tries++)
        place = random_below(&search->seed, search->count);
    int beside = search->cell->places.at[place].sides[random_below(&search->seed, 4)].place;
    return beside >= 0 && random_unit(&search->seed) < 0.3 ? beside : place;
}

/* Moves a place into the block cell of a neighbour, and keeps the move by Metropolis's rule. */
static void try_move(HomeSearch *search) {
    const Cell *cell = search->cell;
    int p = pick_place(search), allowance = 0;
    CellPlace *place = &cell->places.at[p], before = *place;
    const CellSide *side = &before.sides[random_below(&search->seed, 4)];
    if (side->place < 0 || !on_rim(cell, place, side))
        return;
    while (random_unit(&search->seed) < UPHILL_CHANCE)
        allowance++;
    bool near = true;
    for (int axis = 0; axis < 3; axis++) {
        place->home[axis] -= block_step(cell, &before, side, axis);
        near &= abs(place->home[axis]) <= 1;
    }
    update_pinches(search, p);
    int change = untidiness(cell, place, search->centres[p]) - untidiness(cell, &before, search->centres[p]);
    int pinches = total_pinches(search);
    bool promising = near && change + FAULT_COST * (pinches - search->faults) <= allowance;
    int faults = promising ? pinches + count_pieces(search, false) - search->least_pieces : 0;
    if (promising && change + FAULT_COST * (faults - search->faults) <= allowance) {
        search->faults = faults;
        search->untidiness += change;
        return;
    }
    *place = before;
    update_pinches(search, p);
    if (promising)
        count_pieces(search, false);
}

bool cell_choose_homes(Cell *cell, Error *error) {
    int count = (int)cell->places.count, best_cost = INT_MAX;
    HomeSearch search = {cell,     count, NEW(int, count), NEW(int, count), NEW(int, cell->vertex_count),
                         .seed = 1};
    search.centres = estimate_centres(cell);
    CellPlace *best = NEW(CellPlace, count);
    for (int p = 0; p < count; p++)
        memset(cell->places.at[p].home, 0, sizeof cell->places.at[p].home);
    for (int p = 0; p < count; p++)
        update_pinches(&search, p);
    search.least_pieces = count_pieces(&search, true);
    search.faults = total_pinches(&search) + count_pieces(&search, false) - search.least_pieces;
    for (int move = 0; move < (best_cost < INT_MAX ? POLISHING_MOVES : MOST_MOVES); move++) {
        if (!search.faults && search.untidiness < best_cost) {
            best_cost = search.untidiness;
            memcpy(best, cell->places.at, (size_t)count * sizeof *best);
        }
        try_move(&search);
    }
    if (best_cost < INT_MAX)
        memcpy(cell->places.at, best, (size_t)count * sizeof *best);
    free(best);
    free(search.centres);
    free(search.parent);
    free(search.sizes);
    free(search.pinches);
    return best_cost < INT_MAX || FAIL(error, "no choice of whole patches is in one piece, without two that "
                                              "touch at a corner; use --clip box");
}
