#include "assemble/walls.h"

#include "spline/interpolate.h"
#include "stream/topology.h"

Walls walls_make(Cuts cuts) {
    size_t places = cuts.lattice->grid.cell.places.count;
    return (Walls){.cuts = cuts,
                   .surface_slots = memory_unset(2 * places, sizeof(int)),
                   .gap_slots = memory_unset(4 * places, sizeof(GapSlots))};
}

void walls_free(Walls *walls) {
    cuts_free(&walls->cuts);
    map_free(&walls->first_node);
    free(walls->surface_slots);
    free(walls->gap_slots);
    LIST_FREE(walls->coedges);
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

static const CellGrid *grid_of(const Walls *walls) {
    return &walls->cuts.lattice->grid;
}

/* The vertices of a cell get consecutive nodes, which saves most of the map's entries. */
static int corner_node(Walls *walls, const PlacedInstance *instance, int wall, int corner) {
    const CellGrid *grid = grid_of(walls);
    int vertex = grid_place(grid, &instance->at)->corners[corner].vertex;
    uint64_t first = grid_vertex_key(grid, &instance->at, corner) - (uint64_t)vertex;
    return first_node(walls, topology_key(KEY_CELL, wall, first), grid->cell.vertex_count) + vertex;
}

/* Of a point or a piece on a side, or inside the patch. */
static uint64_t key_on(const Walls *walls, const PlacedInstance *instance, int wall, int side, int number) {
    if (side == NO_SIDE)
        return piece_key(KEY_PATCH, wall, grid_patch_key(grid_of(walls), &instance->at), number);
    return piece_key(KEY_EDGE, wall, grid_edge_key(grid_of(walls), &instance->at, side), number);
}

static int point_node(Walls *walls, const PlacedInstance *instance, int wall, CutPoint point) {
    if (point.corner)
        return corner_node(walls, instance, wall, point.index);
    return first_node(walls, key_on(walls, instance, wall, point.side, point.index), 1);
}

static int shape_face_of(const Shape *shape, const TrimPiece *piece) {
    for (int k = 0; piece->half_space >= 0 && k < shape->face_count; k++)
        if (shape->faces[k].half_space == piece->half_space && shape->faces[k].sector == piece->sector)
            return k;
    return -1;
}

/* All but the nodes and the slots. Set field by field, since this runs for every edge of every face. */
static void set_coedge(PendingCoedge *coedge, const Walls *walls, const PlacedInstance *instance, int wall,
                       const PatchCut *cut, const TrimPiece *piece) {
    coedge->forward = piece->forward;
    coedge->side = piece->side;
    coedge->shape_face = (signed char)shape_face_of(&walls->cuts.shape, piece);
    coedge->trim = &piece->curve;
    coedge->shape_edge = NULL;
    coedge->pcurve = NULL;
    coedge->shift = instance->shift;
    coedge->key = key_on(walls, instance, wall, piece->side, piece->index);
    if (piece->side == NO_SIDE) {

        coedge->border = true;
        coedge->reversed = false;
        coedge->t[0] = 0;
        coedge->t[1] = 1;
        return;
    }
    const PatchSide *side = &cut->sides[(int)piece->side];

    coedge->border = piece->half_space >= 0 || grid_ends_at(grid_of(walls), &instance->at, piece->side);
    coedge->reversed = side->reversed;
    coedge->t[0] = side->split->points[piece->index].t;
    coedge->t[1] = side->split->points[piece->index + 1].t;
}

bool walls_visit(Walls *walls, const PlacedInstance *instance, int wall, bool downward,
                 PendingFaceVisitor *visit, void *context, Error *error) {
    bool shared = false;
    PatchCut *cut = cuts_get(&walls->cuts, instance, wall, &shared);
    if (!cut)
        return true;
    LIST_RESERVE(walls->coedges, cut->piece_count);
    TrimPiece *piece = cut->pieces;
    const int *loop_sizes = cut->loop_sizes;
    for (int f = 0; f < cut->face_count; loop_sizes += cut->loop_counts[f++]) {
        PendingFace face = {.surface = {.type = SURFACE_SPLINE, .spline = instance->walls[wall].surface},
                            .slot = walls->cuts.lattice->repeats
                                        ? &walls->surface_slots[2 * instance->at.place + wall]
                                        : NULL,
                            .shift = instance->shift,
                            .same_sense = true,
                            .role = ROLE_WALL,
                            .patch = instance->walls[wall].patch,
                            .wall = wall,
                            .loop_count = cut->loop_counts[f],
                            .loop_sizes = loop_sizes,
                            .coedges = walls->coedges.at};
        for (int loop = 0; loop < face.loop_count; loop++) {
            int node = point_node(walls, instance, wall, piece->ends[!piece->forward]);
            for (int k = 0; k < loop_sizes[loop]; k++, piece++) {
                PendingCoedge *coedge = &face.coedges[face.coedge_count++];
                set_coedge(coedge, walls, instance, wall, cut, piece);
                coedge->curve_slot = shared && face.slot ? &piece->slots[0] : NULL;
                coedge->pcurve_slot = shared ? &piece->slots[1] : NULL;
                coedge->nodes[!piece->forward] = node;
                coedge->nodes[piece->forward] = node =
                    point_node(walls, instance, wall, piece->ends[piece->forward]);
            }
        }
        if (downward != grid_place(grid_of(walls), &instance->at)->mirrored)
            pending_face_flip(&face);
        if (!visit(context, &face, error))
            return false;
    }
    return true;
}

/* Straight from the edge of wall 0, at v = 0, to that of wall 1, with u along the edge. */
static Surface ruled_surface(const PlacedInstance *instance, int side, bool reversed) {
    Curve edges[2];
    for (int w = 0; w < 2; w++)
        edges[w] = side_piece(&instance->walls[w].surface, side, reversed, (const double[]){0, 1});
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

static bool visit_gap(Walls *walls, const PlacedInstance *instance, int side, PendingFaceVisitor *visit,
                      void *context, Error *error) {
    static const int FOUR = 4;
    const CellPlace *place = grid_place(grid_of(walls), &instance->at);
    bool reversed = edge_is_reversed(&place->sides[side]), repeats = walls->cuts.lattice->repeats;
    GapSlots *slots = &walls->gap_slots[4 * instance->at.place + side];
    PendingCoedge coedges[4];
    for (int k = 0; k < 4; k++) {
        coedges[k] = (PendingCoedge){.forward = k < 2,
                                     .side = (signed char)k,
                                     .shape_face = -1,
                                     .t = {0, 1},
                                     .shift = instance->shift};
        coedges[k].curve_slot = repeats ? &slots->curves[k] : NULL;
        coedges[k].pcurve_slot = repeats ? &slots->pcurves[k] : NULL;
        int corner = 0;
        for (int end = 0; end < 2; end++) {
            double uv[2];
            side_parameters(k, end, uv);
            corner = SIDE_CORNERS[side][(uv[0] > 0) != reversed];
            coedges[k].nodes[end] = corner_node(walls, instance, uv[1] > 0, corner);
        }
        coedges[k].key =
            k % 2 ? topology_key(KEY_GAP_EDGE, 0, grid_vertex_key(grid_of(walls), &instance->at, corner))
                  : key_on(walls, instance, k / 2, side, 0);
    }
    PendingFace face = {
        .surface = {.type = SURFACE_SPLINE, .spline = ruled_surface(instance, side, reversed)},
        .slot = repeats ? &slots->surface : NULL,
        .shift = instance->shift,
        .same_sense = true,
        .role = ROLE_GAP,
        .patch = -1,
        .wall = -1,
        .loop_count = 1,
        .coedge_count = 4,
        .loop_sizes = &FOUR,
        .coedges = coedges};
    /* Where the upward face of wall 1 follows the edge, the gap patch goes back along it, as side 2 does. */
    if (((side < 2) != reversed) == place->mirrored)
        pending_face_flip(&face);
    bool ok = visit(context, &face, error);
    face_surface_free(&face.surface);
    return ok;
}

bool walls_visit_gaps(Walls *walls, const PlacedInstance *instance, PendingFaceVisitor *visit, void *context,
                      Error *error) {
    for (int side = 0; side < 4; side++)
        if (grid_ends_at(grid_of(walls), &instance->at, side) &&
            !visit_gap(walls, instance, side, visit, context, error))
            return false;
    return true;
}
