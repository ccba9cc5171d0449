#include "assemble/bodies.h"

#include "base/sets.h"

/* Components that caps or gap patches join. */
typedef struct {
    const Assembly *assembly;
    int *parent;
    int *cap_counts;
} ShellJoin;

static bool join_cap(void *context, const PendingFace *face, Error *error) {
    (void)error;
    ShellJoin *joining = context;
    const int *component_of = joining->assembly->component_of.at;
    int first = component_of[face->coedges[0].nodes[0]];
    for (int k = 0; k < face->coedge_count; k++)
        set_join(joining->parent, first, component_of[coedge_from(&face->coedges[k])]);
    joining->cap_counts[first]++;
    return true;
}

static void add_component(Bodies *bodies, const WallComponent *component, int cap_count, int *shell_index) {
    if (*shell_index < 0) {
        *shell_index = (int)bodies->shells.count;
        LIST_PUSH(bodies->shells, (PartShell){.point = component->point, .outer = *shell_index});
    }
    PartShell *shell = &bodies->shells.at[*shell_index];
    shell->face_count += component->face_count + cap_count;
    shell->reaches_out |= component->open || bodies->part == PART_SURFACE;
}

static void find_shells(Bodies *bodies, const Assembly *assembly, Error *error) {
    int count = (int)assembly->components.count;
    ShellJoin joining = {assembly, NEW(int, count), NEW(int, count)};
    bodies->shell_of = NEW(int, count);
    for (int k = 0; k < count; k++)
        joining.parent[k] = k, bodies->shell_of[k] = -1;
    caps_visit(&assembly->caps[bodies->part], &assembly->walls.cuts.shape, join_cap, &joining, error);
    for (size_t k = 0; bodies->part == PART_SHEET && k < assembly->gap_links.count; k += 2)
        set_join(joining.parent, assembly->component_of.at[assembly->gap_links.at[k]],
                 assembly->component_of.at[assembly->gap_links.at[k + 1]]);
    for (int k = 0; k < count; k++) {
        const WallComponent *component = &assembly->components.at[k];
        if (joining.cap_counts[k] ||
            (component->wall >= 0 && part_has_wall(&assembly->lattice->model, bodies->part, component->wall)))
            add_component(bodies, component, joining.cap_counts[k],
                          &bodies->shell_of[set_find(joining.parent, k)]);
    }
    for (int k = 0; k < count; k++)
        bodies->shell_of[k] = bodies->shell_of[set_find(joining.parent, k)];
    free(joining.parent);
    free(joining.cap_counts);
}

static FaceMeasure measure_pending(const PendingFace *face) {
    int count = face->coedge_count;
    struct {
        EdgeCurve curve;
        Curve pcurve;
        Edge edge;
    } *made = memory_zeroed((size_t)count, sizeof *made);
    Coedge *coedges = NEW(Coedge, count);
    for (int k = 0; k < count; k++) {
        const PendingCoedge *coedge = &face->coedges[k];
        made[k].curve = coedge_curve(face, coedge);
        made[k].edge = (Edge){.curve = &made[k].curve, .shift = coedge->shift};
        coedges[k] = (Coedge){.edge = &made[k].edge, .forward = coedge->forward};
        if (face->surface.type == SURFACE_SPLINE) {
            made[k].pcurve = coedge_pcurve(coedge);
            coedges[k].pcurve = &made[k].pcurve;
        }
    }
    FaceMeasure measure = face_estimate(&(Face){.same_sense = face->same_sense,
                                                .surface = &face->surface,
                                                .shift = face->shift,
                                                .loop_count = face->loop_count,
                                                .coedge_count = count,
                                                .loop_sizes = face->loop_sizes,
                                                .coedges = coedges});
    for (int k = 0; k < count; k++) {
        edge_curve_free(&made[k].curve);
        curve_free(&made[k].pcurve);
    }
    free(made);
    free(coedges);
    return measure;
}

void bodies_measure(Bodies *bodies, const Assembly *assembly, const PendingFace *face) {
    const int *slot = face->slot ? face->coedges[0].pcurve_slot : NULL;
    int *index = slot ? map_at(&bodies->measure_of, (uintptr_t)slot) : NULL;
    FaceMeasure measure = index && *index >= 0 ? bodies->measures.at[*index] : measure_pending(face);
    if (index && *index < 0) {
        *index = (int)bodies->measures.count;
        LIST_PUSH(bodies->measures, measure);
    }
    shell_of_face(bodies, assembly, face)->size +=
        bodies->part == PART_SURFACE ? measure.area : face_volume(&measure, face->shift);
    bodies->measured = true;
}

typedef struct {
    Bodies *bodies;
    const Assembly *assembly;
} ShellMeasure;

static bool measure_face(void *context, const PendingFace *face, Error *error) {
    (void)error;
    const ShellMeasure *measuring = context;
    bodies_measure(measuring->bodies, measuring->assembly, face);
    return true;
}

static bool is_cavity(const PartShell *shell) {
    return !shell->reaches_out && shell->size < 0;
}

typedef struct {
    const Bodies *bodies;
    const PartShell *cavity;
} CavitySearch;

/* An outer shell can hold a cavity only if it is the larger, which rules out those that lie in the cavity. */
static bool may_enclose(const PartShell *shell, const PartShell *cavity) {
    return shell->size > -cavity->size;
}

static bool component_may_enclose(void *context, int component) {
    const CavitySearch *enclosing = context;
    int shell = enclosing->bodies->shell_of[component];
    return shell >= 0 && may_enclose(&enclosing->bodies->shells.at[shell], enclosing->cavity);
}

/* The way from a cavity to any other body leads through the outer shell of its own, so that is the nearest.
 */
static bool place_cavity(Bodies *bodies, Assembly *assembly, PartShell *cavity, Error *error) {
    int candidates = 0;
    for (size_t k = 0; k < bodies->shells.count; k++)
        if (may_enclose(&bodies->shells.at[k], cavity) && !candidates++)
            cavity->outer = (int)k;
    CavitySearch enclosing = {bodies, cavity};
    double distance = INFINITY;
    for (int w = 0; candidates > 1 && w < assembly->lattice->model.wall_count; w++) {
        NearestWall nearest = {
            .from = cavity->point, .wall = w, .accept = component_may_enclose, .context = &enclosing};
        if (!part_has_wall(&assembly->lattice->model, bodies->part, w))
            continue;
        if (!assembly_nearest(assembly, &nearest, error))
            return false;
        if (nearest.distance < distance) {
            distance = nearest.distance;
            cavity->outer = bodies->shell_of[nearest.component];
        }
    }
    return candidates ||
           FAIL(error, "a closed wall of %s is inside out: its nets' normals must point to the positive side",
                PART_NAMES[bodies->part]);
}

static void keep_largest(Bodies *bodies) {
    PartShell *shells = bodies->shells.at;
    int count = (int)bodies->shells.count, largest = 0;
    for (int k = 0; k < count; k++)
        largest = shells[k].size > shells[largest].size ? k : largest;
    for (int k = 0; k < count; k++)
        shells[k].dropped = shells[k].outer != largest;
}

static int compare_keys(const void *a, const void *b) {
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

static void list_bodies(Bodies *bodies) {
    LIST(uint64_t) keys = {0};
    for (size_t k = 0; k < bodies->shells.count; k++) {
        const PartShell *shell = &bodies->shells.at[k];
        if (shell->outer == (int)k && !shell->dropped)
            LIST_PUSH(keys, (uint64_t)(INT32_MAX - shell->face_count) << 32 | k);
    }
    if (keys.at)
        qsort(keys.at, keys.count, sizeof *keys.at, compare_keys);
    for (size_t k = 0; k < keys.count; k++)
        LIST_PUSH(bodies->outer_shells, (int)(keys.at[k] & UINT32_MAX));
    LIST_FREE(keys);
}

bool bodies_find(Bodies *bodies, Assembly *assembly, int part, bool largest, Error *error) {
    *bodies = (Bodies){.part = part};
    find_shells(bodies, assembly, error);
    largest &= bodies->shells.count > 1;
    bool enclosed = false;
    for (size_t k = 0; k < bodies->shells.count; k++)
        enclosed |= !bodies->shells.at[k].reaches_out;
    if ((largest || enclosed) &&
        !assembly_visit(assembly, part, "measuring", measure_face, &(ShellMeasure){bodies, assembly}, error))
        return false;
    for (size_t k = 0; k < bodies->shells.count; k++)
        if (is_cavity(&bodies->shells.at[k]) && !place_cavity(bodies, assembly, &bodies->shells.at[k], error))
            return false;
    for (size_t k = 0; k < bodies->shells.count; k++)
        if (bodies->shells.at[k].outer != (int)k)
            bodies->shells.at[bodies->shells.at[k].outer].size += bodies->shells.at[k].size;
    if (largest)
        keep_largest(bodies);
    list_bodies(bodies);
    return true;
}

void bodies_free(Bodies *bodies) {
    free(bodies->shell_of);
    map_free(&bodies->measure_of);
    LIST_FREE(bodies->measures);
    LIST_FREE(bodies->shells);
    LIST_FREE(bodies->outer_shells);
}
