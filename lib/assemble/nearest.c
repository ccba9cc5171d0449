/* The nearest point of a wall, which tells where something lies that no cut touches. */
#include "assemble/plan.h"

enum { STARTS = 5 }; /* a side: the grid from whose nearest point the search on a patch starts */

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

static Jet foot_point(const Surface *surface, Vec3 p) {
    double best = INFINITY, uv[2] = {0};
    for (int i = 0; i < STARTS; i++)
        for (int j = 0; j < STARTS; j++) {
            double u = (i + 0.5) / STARTS, v = (j + 0.5) / STARTS;
            double distance = vec_distance(p, surface_evaluate(surface, u, v, 0).p);
            if (distance < best)
                best = distance, uv[0] = u, uv[1] = v;
        }
    surface_project(surface, p, uv);
    return surface_evaluate(surface, uv[0], uv[1], 1);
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
    Jet foot = foot_point(&placed->surface, p);
    if (vec_distance(p, foot.p) < nearest->distance) {
        bool mirrored = search->plan->lattice->cell.places.at[site->place].mirrored;
        nearest->distance = vec_distance(p, foot.p);
        nearest->above = (vec_dot(vec_sub(p, foot.p), vec_cross(foot.u, foot.v)) > 0) != mirrored;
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
