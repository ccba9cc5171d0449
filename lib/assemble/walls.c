#include "assemble/walls.h"

#include "spline/interpolate.h"
#include "stream/topology.h"

static void *no_slots(size_t count, size_t size) {
    return memset(memory_resize(NULL, count, size), -1, count * size);
}

Walls walls_make(Cuts cuts) {
    size_t places = cuts.lattice->cell.places.count;
    return (Walls){.cuts = cuts,
                   .surface_slots = no_slots(2 * places, sizeof(int)),
                   .gap_slots = no_slots(4 * places, sizeof(GapSlots))};
}

void walls_free(Walls *walls) {
    cuts_free(&walls->cuts);
    map_free(&walls->first_node);
    free(walls->surface_slots);
    free(walls->gap_slots);
    LIST_FREE(walls->strokes);
    *walls = (Walls){0};
}

static int first_node(Walls *walls, uint64_t key, int count) {
    int *first = map_at(&walls->first_node, key);
    if (*first < 0) {
        *first = walls->node_count;
        walls->node_count += count;
    }
    return *first;
}

static const CellPlace *place_of(const Walls *walls, const Site *site) {
    return &walls->cuts.lattice->cell.places.at[site->place];
}

static uint64_t corner_key(const Walls *walls, const Site *site, int kind, int wall, int corner,
                           bool whole_cell) {
    const CellCorner *at = &place_of(walls, site)->corners[corner];
    int cell[3] = {site->cell[0] + at->shift[0], site->cell[1] + at->shift[1], site->cell[2] + at->shift[2]};
    return lattice_key(kind, wall, cell, whole_cell ? 0 : at->vertex, 0);
}

static int corner_node(Walls *walls, const Site *site, int wall, int corner) {
    return first_node(walls, corner_key(walls, site, KEY_CELL, wall, corner, true),
                      walls->cuts.lattice->cell.vertex_count) +
           place_of(walls, site)->corners[corner].vertex;
}

static uint64_t edge_key(const Walls *walls, const Site *site, int wall, int side, int number) {
    const CellSide *edge = &place_of(walls, site)->sides[side];
    int home[3];
    edge_home(edge, site->cell, home);
    return lattice_key(KEY_EDGE, wall, home, edge->edge, number);
}

static int point_node(Walls *walls, const Site *site, int wall, CutPoint point) {
    if (point.corner)
        return corner_node(walls, site, wall, point.index);
    return first_node(walls,
                      point.side == INSIDE_PATCH
                          ? lattice_key(KEY_PATCH, wall, site->cell, site->place, point.index)
                          : edge_key(walls, site, wall, point.side, point.index),
                      1);
}

static int facet_of(const Shape *shape, const Piece *piece) {
    for (int k = 0; piece->bound >= 0 && k < shape->facet_count; k++)
        if (shape->facets[k].bound == piece->bound && shape->facets[k].sector == piece->sector)
            return k;
    return -1;
}

/* All but the nodes and the slots. Set field by field, since this runs for every edge of every face. */
static void set_stroke(PendingCoedge *stroke, const Walls *walls, const Site *site, int wall,
                       const PatchCut *cut, const Piece *piece) {
    stroke->forward = piece->forward;
    stroke->side = piece->side;
    stroke->facet = (signed char)facet_of(&walls->cuts.shape, piece);
    stroke->trim = &piece->curve;
    stroke->ridge = NULL;
    stroke->shift = site->shift;
    if (piece->side == INSIDE_PATCH) {
        stroke->key = lattice_key(KEY_PATCH, wall, site->cell, site->place, piece->index);
        stroke->border = true;
        stroke->reversed = false;
        stroke->t[0] = 0;
        stroke->t[1] = 1;
        return;
    }
    const PatchSide *side = &cut->sides[(int)piece->side];
    stroke->key = edge_key(walls, site, wall, piece->side, piece->index);
    stroke->border = piece->bound >= 0 || lattice_ends_at(walls->cuts.lattice, site, piece->side);
    stroke->reversed = side->reversed;
    stroke->t[0] = side->split->stations[piece->index].t;
    stroke->t[1] = side->split->stations[piece->index + 1].t;
}

bool walls_draft(Walls *walls, const Site *site, int wall, bool downward, PendingFaceVisitor *visit,
                 void *context, Error *error) {
    bool shared = false;
    PatchCut *cut = cuts_get(&walls->cuts, site, wall, &shared);
    if (!cut)
        return true;
    LIST_RESERVE(walls->strokes, cut->piece_count);
    Piece *piece = cut->pieces;
    const int *loop_sizes = cut->loop_sizes;
    for (int f = 0; f < cut->face_count; loop_sizes += cut->loop_counts[f++]) {
        PendingFace draft = {
            .surface = {.type = SURFACE_SPLINE, .spline = site->walls[wall].surface},
            .slot = walls->cuts.lattice->repeats ? &walls->surface_slots[2 * site->place + wall] : NULL,
            .shift = site->shift,
            .same_sense = true,
            .role = ROLE_WALL,
            .patch = site->walls[wall].patch,
            .wall = wall,
            .loop_count = cut->loop_counts[f],
            .loop_sizes = loop_sizes,
            .strokes = walls->strokes.at};
        for (int loop = 0; loop < draft.loop_count; loop++) {
            int node = point_node(walls, site, wall, piece->ends[!piece->forward]);
            for (int k = 0; k < loop_sizes[loop]; k++, piece++) {
                PendingCoedge *stroke = &draft.strokes[draft.stroke_count++];
                set_stroke(stroke, walls, site, wall, cut, piece);
                stroke->curve_slot = shared && draft.slot ? &piece->slots[0] : NULL;
                stroke->pcurve_slot = shared ? &piece->slots[1] : NULL;
                stroke->nodes[!piece->forward] = node;
                stroke->nodes[piece->forward] = node =
                    point_node(walls, site, wall, piece->ends[piece->forward]);
            }
        }
        if (downward != place_of(walls, site)->mirrored)
            draft_flip(&draft);
        if (!visit(context, &draft, error))
            return false;
    }
    return true;
}

/* Straight from the edge of wall 0, at v = 0, to that of wall 1, with u along the edge. */
static Surface ruled_surface(const Site *site, int side, bool reversed) {
    Curve edges[2];
    for (int w = 0; w < 2; w++)
        edges[w] = side_stretch(&site->walls[w].surface, side, reversed, (const double[]){0, 1});
    Surface surface = surface_make(basis_union(&edges[0].basis, &edges[1].basis), basis_make(1, 1, NULL, 1));
    for (int w = 0; w < 2; w++) {
        Curve refined = curve_refine(&edges[w], &surface.u);
        for (int i = 0; i < surface.u.count; i++)
            memcpy(surface.points + 3 * (2 * i + w), refined.points + 3 * i, 3 * sizeof(double));
        curve_free(&refined);
        curve_free(&edges[w]);
    }
    return surface;
}

static bool draft_gap(Walls *walls, const Site *site, int side, PendingFaceVisitor *visit, void *context,
                      Error *error) {
    static const int FOUR = 4;
    const CellPlace *place = place_of(walls, site);
    int home[3];
    bool reversed = edge_home(&place->sides[side], site->cell, home), repeats = walls->cuts.lattice->repeats;
    GapSlots *slots = &walls->gap_slots[4 * site->place + side];
    PendingCoedge strokes[4];
    for (int k = 0; k < 4; k++) {
        strokes[k] = (PendingCoedge){
            .forward = k < 2, .side = (signed char)k, .facet = -1, .t = {0, 1}, .shift = site->shift};
        strokes[k].curve_slot = repeats ? &slots->curves[k] : NULL;
        strokes[k].pcurve_slot = repeats ? &slots->pcurves[k] : NULL;
        int corner = 0;
        for (int end = 0; end < 2; end++) {
            double uv[2];
            side_parameters(k, end, uv);
            corner = SIDE_CORNERS[side][(uv[0] > 0) != reversed];
            strokes[k].nodes[end] = corner_node(walls, site, uv[1] > 0, corner);
        }
        strokes[k].key = k % 2 ? corner_key(walls, site, KEY_RUNG, 0, corner, false)
                               : edge_key(walls, site, k / 2, side, 0);
    }
    PendingFace draft = {.surface = {.type = SURFACE_SPLINE, .spline = ruled_surface(site, side, reversed)},
                         .slot = repeats ? &slots->surface : NULL,
                         .shift = site->shift,
                         .same_sense = true,
                         .role = ROLE_GAP,
                         .patch = -1,
                         .wall = -1,
                         .loop_count = 1,
                         .stroke_count = 4,
                         .loop_sizes = &FOUR,
                         .strokes = strokes};
    /* Where the upward face of wall 1 follows the edge, the gap patch goes back along it, as side 2 does. */
    if (((side < 2) != reversed) == place->mirrored)
        draft_flip(&draft);
    bool ok = visit(context, &draft, error);
    face_surface_free(&draft.surface);
    return ok;
}

bool walls_draft_gaps(Walls *walls, const Site *site, PendingFaceVisitor *visit, void *context,
                      Error *error) {
    for (int side = 0; side < 4; side++)
        if (lattice_ends_at(walls->cuts.lattice, site, side) &&
            !draft_gap(walls, site, side, visit, context, error))
            return false;
    return true;
}
