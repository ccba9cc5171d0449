#include "assemble/bodies.h"

#include "base/sets.h"

/* Islands that caps or gap patches join. */
typedef struct {
    const Plan *plan;
    int *parent;
    int *cap_counts;
} Joining;

static bool join_cap(void *context, const PendingFace *draft, Error *error) {
    (void)error;
    Joining *joining = context;
    const int *island_of = joining->plan->island_of.at;
    int first = island_of[draft->strokes[0].nodes[0]];
    for (int k = 0; k < draft->stroke_count; k++)
        set_join(joining->parent, first, island_of[stroke_from(&draft->strokes[k])]);
    joining->cap_counts[first]++;
    return true;
}

static void add_island(Bodies *bodies, const Island *island, int cap_count, int *shell_index) {
    if (*shell_index < 0) {
        *shell_index = (int)bodies->shells.count;
        LIST_PUSH(bodies->shells, (PartShell){.point = island->point, .outer = *shell_index});
    }
    PartShell *shell = &bodies->shells.at[*shell_index];
    shell->face_count += island->face_count + cap_count;
    shell->reaches_out |= island->open || bodies->part == PART_SURFACE;
}

static void find_shells(Bodies *bodies, const Plan *plan, Error *error) {
    int count = (int)plan->islands.count;
    Joining joining = {plan, NEW(int, count), NEW(int, count)};
    bodies->shell_of = NEW(int, count);
    for (int k = 0; k < count; k++)
        joining.parent[k] = k, bodies->shell_of[k] = -1;
    caps_draft(&plan->caps[bodies->part], &plan->walls.cuts.shape, join_cap, &joining, error);
    for (size_t k = 0; bodies->part == PART_SHEET && k < plan->rungs.count; k += 2)
        set_join(joining.parent, plan->island_of.at[plan->rungs.at[k]],
                 plan->island_of.at[plan->rungs.at[k + 1]]);
    for (int k = 0; k < count; k++) {
        const Island *island = &plan->islands.at[k];
        if (joining.cap_counts[k] ||
            (island->wall >= 0 && part_has_wall(&plan->lattice->model, bodies->part, island->wall)))
            add_island(bodies, island, joining.cap_counts[k], &bodies->shell_of[set_find(joining.parent, k)]);
    }
    for (int k = 0; k < count; k++)
        bodies->shell_of[k] = bodies->shell_of[set_find(joining.parent, k)];
    free(joining.parent);
    free(joining.cap_counts);
}

static FaceMeasure measure_draft(const PendingFace *draft) {
    int count = draft->stroke_count;
    struct {
        EdgeCurve curve;
        Curve pcurve;
        Edge edge;
    } *made = memory_zeroed((size_t)count, sizeof *made);
    Coedge *coedges = NEW(Coedge, count);
    for (int k = 0; k < count; k++) {
        const PendingCoedge *stroke = &draft->strokes[k];
        made[k].curve = stroke_path(draft, stroke);
        made[k].edge = (Edge){.curve = &made[k].curve, .shift = stroke->shift};
        coedges[k] = (Coedge){.edge = &made[k].edge, .forward = stroke->forward};
        if (draft->surface.type == SURFACE_SPLINE) {
            made[k].pcurve = stroke_pcurve(stroke);
            coedges[k].pcurve = &made[k].pcurve;
        }
    }
    FaceMeasure measure = face_measure(&(Face){.same_sense = draft->same_sense,
                                               .surface = &draft->surface,
                                               .shift = draft->shift,
                                               .loop_count = draft->loop_count,
                                               .coedge_count = count,
                                               .loop_sizes = draft->loop_sizes,
                                               .coedges = coedges});
    for (int k = 0; k < count; k++) {
        edge_curve_free(&made[k].curve);
        curve_free(&made[k].pcurve);
    }
    free(made);
    free(coedges);
    return measure;
}

void bodies_measure(Bodies *bodies, const Plan *plan, const PendingFace *draft) {
    const int *slot = draft->slot ? draft->strokes[0].pcurve_slot : NULL;
    int *index = slot ? map_at(&bodies->measure_of, (uintptr_t)slot) : NULL;
    FaceMeasure measure = index && *index >= 0 ? bodies->measures.at[*index] : measure_draft(draft);
    if (index && *index < 0) {
        *index = (int)bodies->measures.count;
        LIST_PUSH(bodies->measures, measure);
    }
    shell_of_draft(bodies, plan, draft)->size +=
        bodies->part == PART_SURFACE ? measure.area : face_volume(&measure, draft->shift);
    bodies->measured = true;
}

typedef struct {
    Bodies *bodies;
    const Plan *plan;
} Measuring;

static bool measure_face(void *context, const PendingFace *draft, Error *error) {
    (void)error;
    const Measuring *measuring = context;
    bodies_measure(measuring->bodies, measuring->plan, draft);
    return true;
}

static bool is_cavity(const PartShell *shell) {
    return !shell->reaches_out && shell->size < 0;
}

typedef struct {
    const Bodies *bodies;
    const PartShell *cavity;
} Enclosing;

/* An outer shell can hold a cavity only if it is the larger, which rules out those that lie in the cavity. */
static bool may_enclose(const PartShell *shell, const PartShell *cavity) {
    return shell->size > -cavity->size;
}

static bool island_may_enclose(void *context, int island) {
    const Enclosing *enclosing = context;
    int shell = enclosing->bodies->shell_of[island];
    return shell >= 0 && may_enclose(&enclosing->bodies->shells.at[shell], enclosing->cavity);
}

/* The way from a cavity to any other body leads through the outer shell of its own, so that is the nearest.
 */
static bool place_cavity(Bodies *bodies, Plan *plan, PartShell *cavity, Error *error) {
    int candidates = 0;
    for (size_t k = 0; k < bodies->shells.count; k++)
        if (may_enclose(&bodies->shells.at[k], cavity) && !candidates++)
            cavity->outer = (int)k;
    Enclosing enclosing = {bodies, cavity};
    double distance = INFINITY;
    for (int w = 0; candidates > 1 && w < plan->lattice->model.wall_count; w++) {
        Nearest nearest = {
            .from = cavity->point, .wall = w, .accept = island_may_enclose, .context = &enclosing};
        if (!part_has_wall(&plan->lattice->model, bodies->part, w))
            continue;
        if (!plan_nearest(plan, &nearest, error))
            return false;
        if (nearest.distance < distance) {
            distance = nearest.distance;
            cavity->outer = bodies->shell_of[nearest.island];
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

bool bodies_find(Bodies *bodies, Plan *plan, int part, bool largest, Error *error) {
    *bodies = (Bodies){.part = part};
    find_shells(bodies, plan, error);
    largest &= bodies->shells.count > 1;
    bool enclosed = false;
    for (size_t k = 0; k < bodies->shells.count; k++)
        enclosed |= !bodies->shells.at[k].reaches_out;
    if ((largest || enclosed) &&
        !plan_draft(plan, part, "measuring", measure_face, &(Measuring){bodies, plan}, error))
        return false;
    for (size_t k = 0; k < bodies->shells.count; k++)
        if (is_cavity(&bodies->shells.at[k]) && !place_cavity(bodies, plan, &bodies->shells.at[k], error))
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
