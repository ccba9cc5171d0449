/* One attempt at the topology, in one pass over the lattice: cuts every patch, finds the walls' connected
 * components, and closes each part. */
#include "assemble/assembly.h"
#include "base/sets.h"
#include "stream/topology.h"

typedef struct {
    Assembly *assembly;
    IntList parent;          /* sets of nodes */
    IntList component_index; /* for the first node of a set, its component or -1 */
    PendingCoedges borders[2];
} TrimPass;

static void add_nodes(TrimPass *pass) {
    for (int node = (int)pass->parent.count; node < pass->assembly->walls.node_count; node++) {
        LIST_PUSH(pass->parent, node);
        LIST_PUSH(pass->component_index, -1);
    }
}

static void join_nodes(TrimPass *pass, int a, int b) {
    a = set_find(pass->parent.at, a);
    b = set_find(pass->parent.at, b);
    if (a == b)
        return;
    int *kept = &pass->component_index.at[a < b ? a : b], *lost = &pass->component_index.at[a < b ? b : a];
    set_join(pass->parent.at, a, b);
    if (*kept >= 0 && *lost >= 0) {
        WallComponent *component = &pass->assembly->components.at[*kept];
        const WallComponent *other = &pass->assembly->components.at[*lost];
        component->face_count += other->face_count;
        component->open |= other->open;
    }
    *kept = *kept >= 0 ? *kept : *lost;
    *lost = -1;
}

static WallComponent *component_at(TrimPass *pass, int node, WallComponent first) {
    int *index = &pass->component_index.at[set_find(pass->parent.at, node)];
    if (*index < 0) {
        *index = (int)pass->assembly->components.count;
        LIST_PUSH(pass->assembly->components, first);
    }
    return &pass->assembly->components.at[*index];
}

static bool note_face(void *context, const PendingFace *face, Error *error) {
    (void)error;
    TrimPass *pass = context;
    int node = face->coedges[0].nodes[0];
    bool open = false;
    add_nodes(pass);
    for (const PendingCoedge *coedge = face->coedges; coedge < face->coedges + face->coedge_count; coedge++) {
        if (face->role == ROLE_GAP) {
            LIST_PUSH(pass->assembly->gap_links, node);
            LIST_PUSH(pass->assembly->gap_links, coedge_from(coedge));
            continue;
        }
        join_nodes(pass, node, coedge_from(coedge));
        open |= coedge->border;
        if (coedge->shape_face >= 0)
            LIST_PUSH(pass->borders[face->wall], *coedge);
    }
    if (face->role == ROLE_GAP)
        return true;
    WallComponent *component = component_at(pass, node, (WallComponent){.wall = face->wall});
    component->face_count++;
    component->open |= open;
    return true;
}

static bool wall_is_needed(const Model *model, int wall) {
    for (int k = 0; k < model->part_count; k++)
        if (part_has_wall(model, model->parts[k], wall))
            return true;
    return false;
}

static bool trim_instance(void *context, const PlacedInstance *instance, Error *error) {
    TrimPass *pass = context;
    const Lattice *lattice = pass->assembly->lattice;
    Walls *walls = &pass->assembly->walls;
    bool ok = true;
    for (int w = 0; ok && w < lattice->model.wall_count; w++)
        ok = !wall_is_needed(&lattice->model, w) ||
             walls_visit(walls, instance, w, false, note_face, pass, error);
    for (int k = 0; ok && k < lattice->model.part_count; k++)
        if (lattice->model.parts[k] == PART_SHEET && lattice->grid.block.clip == CLIP_NONE)
            ok = walls_visit_gaps(walls, instance, note_face, pass, error);
    return ok;
}

/* Adds the shape's corners, and drops the components that were joined to others. Returns the first corner. */
static int number_components(TrimPass *pass) {
    Assembly *assembly = pass->assembly;
    int first_corner = assembly->walls.node_count, count = assembly->walls.node_count += MAX_CLIP_VERTICES;
    add_nodes(pass);
    for (int node = first_corner; node < count; node++)
        component_at(pass, node, (WallComponent){.wall = -1, .open = true});
    WallComponent *joined = assembly->components.at;
    memset(&assembly->components, 0, sizeof assembly->components);
    for (int node = 0; node < count; node++) {
        int first = set_find(pass->parent.at, node), *component = &pass->component_index.at[node];
        if (first == node && *component >= 0) {
            LIST_PUSH(assembly->components, joined[*component]);
            *component = (int)assembly->components.count - 1;
        } else
            *component = pass->component_index.at[first];
    }
    free(joined);
    assembly->component_of = pass->component_index;
    return first_corner;
}

static bool close_part(TrimPass *pass, int part, int first_corner, Error *error) {
    Assembly *assembly = pass->assembly;
    const Model *model = &assembly->lattice->model;
    PendingCoedges borders = {0};
    for (int w = 0; w < model->wall_count; w++)
        for (size_t k = 0; part_has_wall(model, part, w) && k < pass->borders[w].count; k++) {
            PendingCoedge coedge = pass->borders[w].at[k];
            coedge.forward = coedge.forward == part_is_above(part, w);
            coedge.side = -1;
            coedge.pcurve_slot = NULL;
            LIST_PUSH(borders, coedge);
        }
    bool filled = true, ok = true;
    for (int w = 0; ok && filled && !borders.count && w < model->wall_count; w++) {
        /* Any point of the boundary will do, and this one is in no special position. */
        Vec3 p = edge_curve_point(&assembly->walls.cuts.shape.edges[0].curve, 0.382, NULL);
        bool above;
        if (part_has_wall(model, part, w) && (ok = lattice_is_above(assembly->lattice, w, p, &above, error)))
            filled = above == part_is_above(part, w);
    }
    if (ok)
        caps_make(&assembly->caps[part], &assembly->walls.cuts, &borders, first_corner, filled);
    LIST_FREE(borders);
    return ok;
}

bool assembly_attempt(Assembly *assembly, double turn, CutTolerances tolerances, Error *error) {
    Lattice *lattice = assembly->lattice;
    assembly->walls = walls_make(cuts_make(lattice, shape_make(&lattice->grid.block, turn), tolerances));
    TrimPass pass = {.assembly = assembly};
    bool ok = lattice_sweep(lattice, &lattice->grid, "cutting", 0, trim_instance, &pass, error);
    int first_corner = number_components(&pass);
    LIST_FREE(pass.parent);
    for (int k = 0; ok && k < lattice->model.part_count && lattice->grid.block.clip != CLIP_NONE; k++)
        if (lattice->model.parts[k] != PART_SURFACE &&
            clearance_least(&assembly->walls.cuts.clearance) > tolerances.snap)
            ok = close_part(&pass, lattice->model.parts[k], first_corner, error);
    LIST_FREE(pass.borders[0]);
    LIST_FREE(pass.borders[1]);
    return ok;
}
