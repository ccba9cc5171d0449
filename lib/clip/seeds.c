/* Loop detection by Bezier subdivision. The patch is halved until, in each piece, the half-space's function
 * keeps clear of zero or is monotone along u or v. No such piece holds a closed contour, so each closed
 * contour crosses a line between pieces. A piece that never settles holds a point where the patch is parallel
 * to the half-space's boundary, and close to it. */
#include "clip/seeds.h"

#include "clip/bernstein.h"

enum {
    DEEPEST = 28,       /* halvings: the function then varies by about 1e-9 cell near a turning point */
    MOST_PIECES = 20000 /* of one span; more means that a whole curve is tangent */
};
#define BORDER 1e-6 /* in (u, v): seeds this close to the border belong to contours that end there */

typedef struct {
    Clipper *clipper;
    int half_space, pieces;
    RealList *seeds, roots;
} SeedSearch;

/* The roots along the border of a piece where the parameter of `axis` is least. */
static void seed_border(SeedSearch *search, const Poly *poly, int axis, const double low[2],
                        const double high[2]) {
    Poly border;
    poly_border(poly, axis, &border);
    search->roots.count = 0;
    poly_roots(&border, low[1 - axis], high[1 - axis], &search->roots);
    for (size_t k = 0; k < search->roots.count; k++) {
        double root = search->roots.at[k];
        if (root > BORDER && root < 1 - BORDER) {
            LIST_PUSH(*search->seeds, axis ? root : low[0]);
            LIST_PUSH(*search->seeds, axis ? low[1] : root);
        }
    }
}

static bool search_piece(SeedSearch *search, const Poly *poly, const double low[2], const double high[2],
                         int depth) {
    double clearance = poly_clearance(poly);
    if (clearance > search->clipper->tolerances.margin || poly_monotone(poly, 0) || poly_monotone(poly, 1))
        return true;
    if (++search->pieces > MOST_PIECES)
        return clipper_stuck(search->clipper, search->half_space);
    if (depth == DEEPEST) {
        clipper_note(search->clipper, search->half_space, clearance);
        return clearance > search->clipper->tolerances.snap;
    }
    int axis = depth % 2;
    double first_high[2] = {high[0], high[1]}, second_low[2] = {low[0], low[1]};
    first_high[axis] = second_low[axis] = (low[axis] + high[axis]) / 2;
    Poly first, second;
    poly_halve(poly, axis, &first, &second);
    seed_border(search, &second, axis, second_low, high);
    return search_piece(search, &first, low, first_high, depth + 1) &&
           search_piece(search, &second, second_low, high, depth + 1);
}

static bool span_is_clear(const SeedSearch *search, const Surface *surface, int ku, int kv) {
    Box box = box_empty();
    for (int i = ku - surface->u.degree; i <= ku; i++)
        for (int j = kv - surface->v.degree; j <= kv; j++)
            box_add(&box, vec_load(surface->points + 3 * (i * surface->v.count + j)));
    double range[2], margin = search->clipper->tolerances.margin;
    quadric_range(&search->clipper->functions[search->half_space], &box, range);
    return range[0] > margin || range[1] < -margin;
}

static bool search_span(SeedSearch *search, const Surface *surface, int ku, int kv) {
    double low[2] = {surface->u.knots[ku], surface->v.knots[kv]};
    double high[2] = {surface->u.knots[ku + 1], surface->v.knots[kv + 1]};
    if (low[0] == high[0] || low[1] == high[1] || span_is_clear(search, surface, ku, kv))
        return true;
    double points[MAX_ORDER * MAX_ORDER * 3];
    Poly poly;
    surface_bezier(surface, ku, kv, points);
    poly_compose(&search->clipper->functions[search->half_space], points, 3, surface->u.degree,
                 surface->v.degree, &poly);
    for (int axis = 0; axis < 2; axis++)
        if (low[axis] > 0)
            seed_border(search, &poly, axis, low, high);
    search->pieces = 0;
    return search_piece(search, &poly, low, high, 0);
}

bool seeds_find(Clipper *clipper, int half_space, const Surface *surface, RealList *seeds) {
    SeedSearch search = {.clipper = clipper, .half_space = half_space, .seeds = seeds};
    bool ok = true;
    for (int ku = surface->u.degree; ok && ku < surface->u.count; ku++)
        for (int kv = surface->v.degree; ok && kv < surface->v.count; kv++)
            ok = search_span(&search, surface, ku, kv);
    LIST_FREE(search.roots);
    return ok;
}
