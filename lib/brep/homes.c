/* Chooses which translate of each place stands for the cell when whole patches are kept.
 *
 * Taking patches by their centres can leave two that touch at a corner only, and the gap patches between
 * the walls would then share an edge four ways. The patches around a vertex belong to various block cells.
 * Every block takes one unbroken fan of them exactly when, for any two, one of the two ways round stays in
 * the box of cells that the two span. A seeded search moves patches to a neighbour's cell until that holds
 * at every vertex and the cell is in one piece. */
#include "base/random.h"
#include "base/sets.h"
#include "brep/cell.h"

enum {
    MAX_VALENCE = 32,
    MOST_MOVES = 60000,
    FAULT_COST = 4 /* in units of one place moved by one cell */
};

typedef struct {
    Cell *cell;
    int count;
    int *parent, *sizes;
    int *pinches; /* by vertex */
    uint64_t seed;
} Search;

/* The block cell of the neighbour across a side, less that of the place itself. */
static int block_step(const Cell *cell, const CellPlace *place, const CellSide *side, int axis) {
    return side->shift[axis] + place->home[axis] - cell->places.at[side->place].home[axis];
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

static void update_pinches(Search *search, int place) {
    for (int k = 0; k < 4; k++)
        search->pinches[search->cell->places.at[place].corners[k].vertex] =
            count_pinches(search->cell, place, k);
}

static int total_pinches(const Search *search) {
    int total = 0;
    for (int v = 0; v < search->cell->vertex_count; v++)
        total += search->pinches[v];
    return total;
}

/* The pieces of one block cell, or with `endless` of the whole lattice folded into a cell. Leaves the size
 * of each piece in `sizes`. */
static int count_pieces(Search *search, bool endless) {
    const Cell *cell = search->cell;
    for (int p = 0; p < search->count; p++)
        search->parent[p] = p, search->sizes[p] = 0;
    for (int p = 0; p < search->count; p++)
        for (int k = 0; k < 4; k++) {
            const CellPlace *place = &cell->places.at[p];
            const CellSide *side = &place->sides[k];
            if (side->place > p &&
                (endless || !(block_step(cell, place, side, 0) || block_step(cell, place, side, 1) ||
                              block_step(cell, place, side, 2))))
                set_join(search->parent, p, side->place);
        }
    int pieces = 0;
    for (int p = 0; p < search->count; p++)
        pieces += !search->sizes[set_find(search->parent, p)]++;
    return pieces;
}

/* Whether the place is at a pinch, or in a piece that is less than half of the cell. */
static bool at_fault(const Search *search, int place) {
    for (int k = 0; k < 4; k++)
        if (search->pinches[search->cell->places.at[place].corners[k].vertex])
            return true;
    return 2 * search->sizes[set_find(search->parent, place)] <= search->count;
}

/* A place at a fault, or beside one. */
static int pick_place(Search *search) {
    int place = 0;
    for (int tries = 0; tries < 8 * search->count; tries++)
        if (at_fault(search, place = random_below(&search->seed, search->count)))
            break;
    int beside = search->cell->places.at[place].sides[random_below(&search->seed, 4)].place;
    return beside >= 0 && random_unit(&search->seed) < 0.3 ? beside : place;
}

/* Moves a place into the block cell of a neighbour, and keeps the move by Metropolis's rule. */
static void try_move(Search *search, int least_pieces, int *faults) {
    int p = pick_place(search), cost = 0;
    CellPlace *place = &search->cell->places.at[p], before = *place;
    const CellSide *side = &before.sides[random_below(&search->seed, 4)];
    if (side->place < 0)
        return;
    bool allowed = true;
    for (int axis = 0; axis < 3; axis++) {
        int home = before.home[axis] - block_step(search->cell, &before, side, axis);
        allowed &= abs(home) <= 1;
        cost += abs(home) - abs(before.home[axis]);
        place->home[axis] = home;
    }
    if (!memcmp(place->home, before.home, sizeof before.home))
        return;
    update_pinches(search, p);
    int after = total_pinches(search) + count_pieces(search, false) - least_pieces;
    for (cost += FAULT_COST * (after - *faults); cost > 0 && allowed; cost--)
        allowed = random_unit(&search->seed) < 0.5;
    if (allowed) {
        *faults = after;
        return;
    }
    *place = before;
    update_pinches(search, p);
    count_pieces(search, false);
}

bool cell_choose_homes(Cell *cell, Error *error) {
    int count = (int)cell->places.count;
    Search search = {cell, count, NEW(int, count), NEW(int, count), NEW(int, cell->vertex_count), 1};
    for (int p = 0; p < count; p++)
        memset(cell->places.at[p].home, 0, sizeof cell->places.at[p].home);
    for (int p = 0; p < count; p++)
        update_pinches(&search, p);
    int least_pieces = count_pieces(&search, true);
    int faults = total_pinches(&search) + count_pieces(&search, false) - least_pieces;
    for (int move = 0; faults && move < MOST_MOVES; move++)
        try_move(&search, least_pieces, &faults);
    bool pinched = total_pinches(&search) > 0;
    free(search.parent);
    free(search.sizes);
    free(search.pinches);
    return !pinched ||
           FAIL(error, "no choice of whole patches avoids two that touch at a corner; use --clip box");
}
