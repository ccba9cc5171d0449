/* Inside and outside spread from the crossings along the edges that nothing crosses. No point is tested, and
 * a curve that was lost shows as a contradiction. */
#include "base/sets.h"
#include "cut/cut.h"

enum { UNKNOWN = -1 };

static int compare_crossings(const void *a, const void *b) {
    const EdgeCrossing *first = a, *second = b;
    if (first->edge != second->edge)
        return first->edge < second->edge ? -1 : 1;
    return first->t != second->t ? (first->t > second->t) - (first->t < second->t)
                                 : first->vertex - second->vertex;
}

static bool order_crossings(WallCut *cut) {
    const EdgeCrossing *all = cut->crossings.at;
    if (!all)
        return true;
    qsort(cut->crossings.at, cut->crossings.count, sizeof *all, compare_crossings);
    for (size_t k = 0; k < cut->crossings.count; k++)
        if (!k || all[k - 1].edge != all[k].edge)
            *map_at(&cut->first_crossing, all[k].edge) = (int)k;
        else if (!cut_is_clear(cut, vec_distance(all[k - 1].point, all[k].point), all[k].point) ||
                 cut->classes[all[k - 1].zones[1]] != cut->classes[all[k].zones[0]])
            return cut_fail(cut, CUT_UNMATCHED, all[k].point);
    return true;
}

/* What the crossings of an edge say of one of its ends. */
typedef struct {
    int vertex, zone;
    const EdgeCrossing *crossing;
} EndZone;

typedef LIST(EndZone) EndZones;

static void join_patch(const WallCut *cut, const PatchInstance *at, int *parent, EndZones *ends) {
    for (int side = 0; side < 4; side++) {
        if (!grid_place(cut->grid, at)->sides[side].owner)
            continue;
        uint64_t edge = grid_edge_key(cut->grid, at, side);
        int from = (int)grid_vertex_key(cut->grid, at, SIDE_CORNERS[side][0]),
            to = (int)grid_vertex_key(cut->grid, at, SIDE_CORNERS[side][1]),
            k = map_get(&cut->first_crossing, edge);
        if (k < 0) {
            set_join(parent, from, to);
            continue;
        }
        const EdgeCrossing *crossing = &cut->crossings.at[k];
        LIST_PUSH(*ends, (EndZone){from, crossing->zones[0], crossing});
        while (crossing + 1 < cut->crossings.at + cut->crossings.count && crossing[1].edge == edge)
            crossing++;
        LIST_PUSH(*ends, (EndZone){to, crossing->zones[1], crossing});
    }
}

/* The vertices of the cells in the margin lie outside the solid, and join vertex 0. */
static void join_vertices(const WallCut *cut, int *parent, EndZones *ends) {
    const CellRange *range = &cut->grid->numbered;
    int per_cell = cut->grid->cell.vertex_count;
    for (int n = 0; n < range_size(range); n++) {
        PatchInstance at = {{range->low[0] + n % range->count[0],
                             range->low[1] + n / range->count[0] % range->count[1],
                             range->low[2] + n / range->count[0] / range->count[1]},
                            0};
        int depth = range_depth(range, at.cell);
        for (int k = 0; depth < CUT_MARGIN && k < per_cell; k++)
            set_join(parent, 0, n * per_cell + k);
        for (; depth >= VERTEX_REACH && at.place < (int)cut->grid->cell.places.count; at.place++)
            join_patch(cut, &at, parent, ends);
    }
}

static bool classify_lattice(WallCut *cut) {
    int count = (int)range_size(&cut->grid->numbered) * cut->grid->cell.vertex_count,
        *parent = NEW(int, count);
    int *classes = cut->lattice_classes = NEW(int, count);
    for (int k = 0; k < count; k++)
        parent[k] = k, classes[k] = UNKNOWN;
    EndZones ends = {0};
    join_vertices(cut, parent, &ends);
    bool ok = true;
    classes[0] = 0;
    for (const EndZone *end = ends.at; ok && end < ends.at + ends.count; end++) {
        int *known = &classes[set_find(parent, end->vertex)];
        ok = *known == UNKNOWN || *known == cut->classes[end->zone] ||
             cut_fail(cut, CUT_UNMATCHED, end->crossing->point);
        *known = cut->classes[end->zone];
    }
    for (int k = 0; ok && k < count; k++)
        ok = (classes[k] = classes[set_find(parent, k)]) != UNKNOWN ||
             cut_fail(cut, CUT_ENCLOSED, cut->grid->block.corner);
    LIST_FREE(ends);
    free(parent);
    return ok;
}

bool cut_classify(WallCut *cut) {
    return order_crossings(cut) && classify_lattice(cut);
}
