/* A spline is first fitted to the whole window, which is quick and nearly always enough. If the map has no
 * value somewhere there, or needs many spans, warp_fit_trimmed takes over. */
#include "warp/face.h"

#include "warp/cap.h"
#include "warp/trim.h"

/* Of the allowed error: how closely the surface follows its samples outside the face, if it can. */
#define LOOSE 1e4
/* Of the window: a knot closer to its border is left out. */
#define SHORTEST_SPAN 1e-3
enum { EXTRA_POINTS = 16 };

/* The source's own knots, so that an affine map is met exactly. Two boundary rows at each side of a wall
 * need four control points. */
static Basis first_basis(const FaceWarp *warp, int direction) {
    Basis least = basis_make(warp->face->role == ROLE_WALL ? 3 : 1, 1, NULL, 1);
    if (warp->face->surface->type != SURFACE_SPLINE)
        return least;
    const Basis *source = surface_basis(&warp->face->surface->spline, direction);
    RealList knots = {0};
    for (int k = 0; k <= source->count + source->degree; k++) {
        double knot = (source->knots[k] - warp->outline.low[direction]) / warp->outline.width[direction];
        if (k <= source->degree || k >= source->count)
            LIST_PUSH(knots, source->knots[k]);
        else if (warp->outline.width[direction] == 1 || (knot > SHORTEST_SPAN && knot < 1 - SHORTEST_SPAN))
            LIST_PUSH(knots, knot);
    }
    Basis own = {source->degree, (int)knots.count - source->degree - 1, knots.at};
    Basis basis = own.count >= least.count ? basis_copy(&own) : basis_union(&own, &least);
    basis_free(&own);
    basis_free(&least);
    for (int side = direction; warp->sides && side < 4; side += 2) {
        Basis wider = basis_union(&basis, &warp->sides[side].basis);
        basis_free(&basis);
        basis = wider;
    }
    return basis;
}

static bool sample_boundary(FaceWarp *warp) {
    Fitting *grid = &warp->grid;
    bool finite = true;
    boundary_prepare(&warp->boundary, grid);
    for (int side = 0; side < 4; side++)
        for (int k = 0; k < side_collocation(grid, side)->count; k++) {
            int sample = side_sample(grid, side, k), across = 1 - side % 2;
            Vec3 p = vec_load(warp_source_at(warp, 0, sample)), image = vec_load(grid->values + 3 * sample),
                 slopes[2];
            for (int d = 0; d < 2; d++)
                slopes[d] =
                    mapping_slope(warp->mapping, p, image, vec_load(warp_source_at(warp, 1 + d, sample)));
            double inward = warp->outline.width[across] * (side_level(side) ? -1 : 1);
            Vec3 normal = vec_unit(vec_cross(slopes[0], slopes[1]));
            vec_store(warp->boundary.slopes[side] + 3 * k, vec_scale(slopes[across], inward));
            vec_store(warp->boundary.normals[side] + 3 * k, normal);
            finite = finite && vec_is_finite(normal);
        }
    return finite;
}

static void solve_window(FaceWarp *warp) {
    if (warp->face->role == ROLE_WALL) {
        for (int side = 0; warp->sides && side < 4; side++)
            boundary_take_side(&warp->grid, side, &warp->sides[side]);
        if (!warp->sides)
            boundary_fit_sides(&warp->boundary, &warp->grid);
        boundary_solve(&warp->boundary, &warp->grid);
        return;
    }
    fitting_solve(&warp->grid, 0);
    if (warp->grid.worst <= 1 && warp->face->surface->type > SURFACE_PLANE)
        warp_judge_outline(warp);
}

/* Returns whether a few more control points than the source has were enough. */
static bool fit_window(FaceWarp *warp) {
    Fitting *grid = &warp->grid;
    int most[2] = {grid->u->basis.count + EXTRA_POINTS, grid->v->basis.count + EXTRA_POINTS};
    for (bool fresh = true;;) {
        if (fresh && warp->face->role == ROLE_WALL && !sample_boundary(warp))
            return false;
        solve_window(warp);
        if (grid->worst <= 1)
            return true;
        if (!fitting_refine(grid) || grid->u->basis.count > most[0] || grid->v->basis.count > most[1])
            return false;
        fresh = !grid->u->shared || !grid->v->shared;
        if (fresh && !warp_sample(warp))
            return false;
    }
}

static void start_grid(FaceWarp *warp, const Curve *sides) {
    warp->sides = sides;
    warp->error = 0;
    fitting_start(&warp->grid, collocation_make(first_basis(warp, 0), SAMPLING_FACE),
                  collocation_make(first_basis(warp, 1), SAMPLING_FACE), 3, LOOSE * warp->allowed);
}

/* A fit only brings the control points of a pole close together. Returns how far this moves the surface. */
static double close_pole(Fitting *grid, const FaceOutline *outline, const FacePole *pole, Vec3 image) {
    int counts[2] = {grid->u->basis.count, grid->v->basis.count}, d = pole->direction, at[2];
    double largest = 0;
    at[d] = pole->value > outline_parameter(outline, d, 0.5) ? counts[d] - 1 : 0;
    for (at[!d] = 0; at[!d] < counts[!d]; at[!d]++) {
        double *point = grid->points + 3 * (at[0] * counts[1] + at[1]);
        largest = fmax(largest, vec_distance(vec_load(point), image));
        vec_store(point, image);
    }
    return largest;
}

bool warp_face(FaceWarp *warp, const Face *face, const Curve *sides, Error *error) {
    Fitting *grid = &warp->grid;
    warp->face = face;
    outline_make(&warp->outline, face, OUTLINE_SPACING * warp->mapping->scale);
    start_grid(warp, sides);
    bool finite = warp_sample(warp);
    if (face->surface->type != SURFACE_SPLINE && warp_keep_cap(warp))
        return true;
    if (!(finite && fit_window(warp))) {
        start_grid(warp, NULL);
        if (!warp_fit_trimmed(warp, error))
            return false;
    }
    warp->error = fmax(warp->error, fitting_error(grid, warp->allowed));
    for (const FacePole *pole = warp->outline.poles; pole < warp->outline.poles + warp->outline.pole_count;
         pole++)
        warp->error += close_pole(grid, &warp->outline, pole, mapping_point(warp->mapping, pole->point));
    warp->surface = (FaceSurface){SURFACE_SPLINE, .spline = fitted_surface(grid)};
    return true;
}

void face_warp_free(FaceWarp *warp) {
    outline_free(&warp->outline);
    fitting_free(&warp->grid);
    boundary_free(&warp->boundary);
    LIST_FREE(warp->sources);
    LIST_FREE(warp->inside);
    LIST_FREE(warp->constraints);
}
