/* One pass over the lattice: cuts every patch, finds the walls' connected pieces, and closes each part. */
#include "assemble/plan.h"
#include "base/sets.h"
#include "stream/topology.h"

typedef struct {
    Plan *plan;
    IntList parent;  /* sets of nodes */
    IntList founded; /* for the first node of a set, its island or -1 */
    PendingCoedges borders[2];
} Survey;

static void add_nodes(Survey *survey) {
    for (int node = (int)survey->parent.count; node < survey->plan->walls.node_count; node++) {
        LIST_PUSH(survey->parent, node);
        LIST_PUSH(survey->founded, -1);
    }
}

static void join_nodes(Survey *survey, int a, int b) {
    a = set_find(survey->parent.at, a);
    b = set_find(survey->parent.at, b);
    if (a == b)
        return;
    int *kept = &survey->founded.at[a < b ? a : b], *lost = &survey->founded.at[a < b ? b : a];
    set_join(survey->parent.at, a, b);
    if (*kept >= 0 && *lost >= 0) {
        Island *island = &survey->plan->islands.at[*kept];
        const Island *other = &survey->plan->islands.at[*lost];
        island->face_count += other->face_count;
        island->open |= other->open;
    }
    *kept = *kept >= 0 ? *kept : *lost;
    *lost = -1;
}

static Island *island_at(Survey *survey, int node, Island first) {
    int *index = &survey->founded.at[set_find(survey->parent.at, node)];
    if (*index < 0) {
        *index = (int)survey->plan->islands.count;
        LIST_PUSH(survey->plan->islands, first);
    }
    return &survey->plan->islands.at[*index];
}

static bool survey_face(void *context, const PendingFace *draft, Error *error) {
    (void)error;
    Survey *survey = context;
    int node = draft->strokes[0].nodes[0];
    bool open = false;
    add_nodes(survey);
    for (const PendingCoedge *stroke = draft->strokes; stroke < draft->strokes + draft->stroke_count;
         stroke++) {
        if (draft->role == ROLE_GAP) {
            LIST_PUSH(survey->plan->rungs, node);
            LIST_PUSH(survey->plan->rungs, stroke_from(stroke));
            continue;
        }
        join_nodes(survey, node, stroke_from(stroke));
        open |= stroke->border;
        if (stroke->facet >= 0)
            LIST_PUSH(survey->borders[draft->wall], *stroke);
    }
    if (draft->role == ROLE_GAP)
        return true;
    Vec3 corner = vec_add(vec_load(draft->surface.spline.points), draft->shift);
    Island *island = island_at(survey, node, (Island){.wall = draft->wall, .point = corner});
    island->face_count++;
    island->open |= open;
    return true;
}

static bool wall_is_needed(const Model *model, int wall) {
    for (int k = 0; k < model->part_count; k++)
        if (part_has_wall(model, model->parts[k], wall))
            return true;
    return false;
}

static bool survey_site(void *context, const Site *site, Error *error) {
    Survey *survey = context;
    const Lattice *lattice = survey->plan->lattice;
    Walls *walls = &survey->plan->walls;
    bool ok = true;
    for (int w = 0; ok && w < lattice->model.wall_count; w++)
        ok = !wall_is_needed(&lattice->model, w) ||
             walls_draft(walls, site, w, false, survey_face, survey, error);
    for (int k = 0; ok && k < lattice->model.part_count; k++)
        if (lattice->model.parts[k] == PART_SHEET && lattice->block.clip == CLIP_NONE)
            ok = walls_draft_gaps(walls, site, survey_face, survey, error);
    return ok;
}

/* Adds the shape's corners, and drops the islands that were joined to others. Returns the first corner. */
static int number_islands(Survey *survey) {
    Plan *plan = survey->plan;
    int first_corner = plan->walls.node_count, count = plan->walls.node_count += MAX_CORNERS;
    add_nodes(survey);
    for (int node = first_corner; node < count; node++)
        island_at(survey, node, (Island){.wall = -1, .open = true});
    Island *joined = plan->islands.at;
    memset(&plan->islands, 0, sizeof plan->islands);
    for (int node = 0; node < count; node++) {
        int first = set_find(survey->parent.at, node), *island = &survey->founded.at[node];
        if (first == node && *island >= 0) {
            LIST_PUSH(plan->islands, joined[*island]);
            *island = (int)plan->islands.count - 1;
        } else
            *island = survey->founded.at[first];
    }
    free(joined);
    plan->island_of = survey->founded;
    return first_corner;
}

static bool close_part(Survey *survey, int part, int first_corner, Error *error) {
    Plan *plan = survey->plan;
    const Model *model = &plan->lattice->model;
    PendingCoedges borders = {0};
    for (int w = 0; w < model->wall_count; w++)
        for (size_t k = 0; part_has_wall(model, part, w) && k < survey->borders[w].count; k++) {
            PendingCoedge stroke = survey->borders[w].at[k];
            stroke.forward = stroke.forward == part_is_above(part, w);
            stroke.side = -1;
            stroke.pcurve_slot = NULL;
            LIST_PUSH(borders, stroke);
        }
    bool filled = true, ok = true;
    for (int w = 0; ok && filled && !borders.count && w < model->wall_count; w++) {
        /* Any point of the boundary will do, and this one is in no special position. */
        Nearest nearest = {.from = edge_curve_point(&plan->walls.cuts.shape.ridges[0].curve, 0.382, NULL),
                           .wall = w};
        if (part_has_wall(model, part, w) && (ok = plan_nearest(plan, &nearest, error)))
            filled = nearest.above == part_is_above(part, w);
    }
    if (ok)
        caps_make(&plan->caps[part], &plan->walls.cuts, &borders, first_corner, filled);
    LIST_FREE(borders);
    return ok;
}

bool plan_survey(Plan *plan, double turn, CutTolerances tolerances, Error *error) {
    Lattice *lattice = plan->lattice;
    plan->walls = walls_make(cuts_make(lattice, shape_make(&lattice->block, turn), tolerances));
    Survey survey = {.plan = plan};
    bool ok = lattice_sweep(lattice, "cutting", 0, survey_site, &survey, error);
    int first_corner = number_islands(&survey);
    LIST_FREE(survey.parent);
    for (int k = 0; ok && k < lattice->model.part_count && lattice->block.clip != CLIP_NONE; k++)
        if (lattice->model.parts[k] != PART_SURFACE &&
            clearance_least(&plan->walls.cuts.clearance) > tolerances.snap)
            ok = close_part(&survey, lattice->model.parts[k], first_corner, error);
    LIST_FREE(survey.borders[0]);
    LIST_FREE(survey.borders[1]);
    return ok;
}
