/* The nearest point of a wall, which tells where something lies that no cut touches. */
#include "assemble/plan.h"
#include "spline/project.h"

typedef struct {
    Plan *plan;
    Nearest *nearest;
    int island;
} Search;

static bool note_island(void *context, const PendingFace *draft, Error *error) {
    (void)error;
    Search *search = context;
    int island = search->plan->island_of.at[draft->strokes[0].nodes[0]];
    if (search->nearest->accept(search->nearest->context, island))
        search->island = island;
    return true;
}

static bool search_site(void *context, const Site *site, Error *error) {
    Search *search = context;
    Nearest *nearest = search->nearest;
    const Placed *placed = &site->walls[nearest->wall];
    Vec3 p = vec_sub(nearest->from, site->shift), in_box;
    for (int k = 0; k < 3; k++)
        in_box.at[k] = clamp(p.at[k], placed->box.low.at[k], placed->box.high.at[k]);
    if (vec_distance(p, in_box) >= nearest->distance)
        return true;
    search->island = -1;
    if (nearest->accept) {
        walls_draft(&search->plan->walls, site, nearest->wall, false, note_island, search, error);
        if (search->island < 0)
            return true;
    }
    Foot foot = surface_nearest(&placed->surface, p);
    if (vec_distance(p, foot.point) < nearest->distance) {
        bool mirrored = search->plan->lattice->cell.places.at[site->place].mirrored;
        nearest->distance = vec_distance(p, foot.point);
        nearest->above = (foot.height > 0) != mirrored;
        nearest->island = search->island;
    }
    return true;
}

bool plan_nearest(Plan *plan, Nearest *nearest, Error *error) {
    Search search = {plan, nearest, -1};
    nearest->distance = INFINITY;
    nearest->island = -1;
    return lattice_sweep(plan->lattice, "searching", 1, search_site, &search, error);
}
