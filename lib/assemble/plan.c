/* Tries the block where it is, and moves it a little until every cut is clear. */
#include "assemble/plan.h"

#include "base/random.h"

enum {
    MOST_ATTEMPTS = 24,
    FUSSY_ATTEMPTS = 6 /* after these, a cut that is sound will do, though it has a very small edge */
};

/* In cells. */
#define SNAP 1e-9            /* far above the rounding of a symmetric fit, and below that of a STEP file */
#define LEAST_CLEARANCE 5e-8 /* a few rounding steps of a STEP file */
#define GOOD_CLEARANCE 5e-6  /* above the tolerance of a trimming curve */
#define CURVE_TOLERANCE 2e-6
#define FURTHEST_MOVE 2e-4
/* One of n unrelated cuts comes within about 0.1 / n cells of a vertex by chance, wherever the block is.
 * Asking for a twentieth of that seldom costs a second attempt. */
#define CHANCE_CLEARANCE 0.005

static CutTolerances choose_tolerances(const Lattice *lattice) {
    double cell = model_scale(&lattice->model), tolerance = lattice->model.tolerance;
    CutTolerances chosen = {.cell = cell,
                            .snap = fmax(SNAP * cell, 4 * lattice->accuracy.gap),
                            .curve = fmin(CURVE_TOLERANCE * cell, tolerance / 10)};
    chosen.least = fmax(LEAST_CLEARANCE * cell, 2 * chosen.snap);
    chosen.margin = fmax(2 * GOOD_CLEARANCE * cell, 4 * chosen.snap);
    return chosen;
}

static void clear(Plan *plan) {
    walls_free(&plan->walls);
    LIST_FREE(plan->island_of);
    LIST_FREE(plan->islands);
    LIST_FREE(plan->rungs);
    for (int k = 0; k < PART_COUNT; k++)
        caps_free(&plan->caps[k]);
}

void plan_free(Plan *plan) {
    clear(plan);
    *plan = (Plan){0};
}

static double clearance_needed(const Plan *plan, int attempt) {
    const CutTolerances *tolerances = &plan->walls.cuts.tolerances;
    double good =
        fmin(GOOD_CLEARANCE, CHANCE_CLEARANCE / (double)(plan->walls.cuts.cut_count + 1)) * tolerances->cell;
    good = fmin(good, plan->lattice->model.tolerance / 20);
    return fmax(tolerances->least,
                attempt < FUSSY_ATTEMPTS ? good : good / (1 << (attempt - FUSSY_ATTEMPTS + 1)));
}

/* At most half the tolerance in all, by unequal amounts so that no symmetry survives. */
static Vec3 choose_move(const Model *model, unsigned axes, uint64_t *seed) {
    double length = fmin(model->tolerance, FURTHEST_MOVE * model_scale(model)) / 2;
    Vec3 move = {0};
    for (int k = 0; k < 3; k++)
        if (axes >> k & 1)
            move.at[k] = (random_unit(seed) < 0.5 ? -1 : 1) * (0.3 + 0.7 * random_unit(seed));
    return vec_scale(move, length * (0.7 + 0.3 * random_unit(seed)) / vec_norm(move));
}

bool plan_make(Plan *plan, Lattice *lattice, Error *error) {
    *plan = (Plan){.lattice = lattice};
    CutTolerances tolerances = choose_tolerances(lattice);
    uint64_t seed = 1;
    unsigned axes = 0;
    lattice->block.moved = vec3(0, 0, 0);
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        if (!plan_survey(plan, 0.1 * attempt, tolerances, error))
            return false;
        const Cuts *cuts = &plan->walls.cuts;
        double needed = clearance_needed(plan, attempt);
        if (clearance_least(&cuts->clearance) >= needed) {
            lattice->accuracy.gap += cuts->cut_count ? 2 * tolerances.curve + tolerances.snap : 0;
            return true;
        }
        for (int k = 0; k < 3; k++)
            axes |= (unsigned)(cuts->clearance.along[k] < needed || attempt >= FUSSY_ATTEMPTS / 2) << k;
        lattice->block.moved = choose_move(&lattice->model, axes, &seed);
        clear(plan);
    }
    return FAIL(error,
                "the %s cuts a wall too nearly tangentially, even when moved within the tolerance; change "
                "--phase by about 0.01 on each axis",
                CLIP_NAMES[lattice->block.clip]);
}

typedef struct {
    Plan *plan;
    int part;
    PendingFaceVisitor *visit;
    void *context;
} Drafting;

static bool draft_site(void *context, const Site *site, Error *error) {
    const Drafting *drafting = context;
    const Lattice *lattice = drafting->plan->lattice;
    Walls *walls = &drafting->plan->walls;
    int part = drafting->part;
    for (int w = 0; w < lattice->model.wall_count; w++)
        if (part_has_wall(&lattice->model, part, w) &&
            !walls_draft(walls, site, w, part_is_above(part, w), drafting->visit, drafting->context, error))
            return false;
    return part != PART_SHEET || lattice->block.clip != CLIP_NONE ||
           walls_draft_gaps(walls, site, drafting->visit, drafting->context, error);
}

bool plan_draft(Plan *plan, int part, const char *task, PendingFaceVisitor *visit, void *context,
                Error *error) {
    Drafting drafting = {plan, part, visit, context};
    return lattice_sweep(plan->lattice, task, 0, draft_site, &drafting, error) &&
           caps_draft(&plan->caps[part], &plan->walls.cuts.shape, visit, context, error);
}
