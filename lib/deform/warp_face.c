/* A spline is first fitted to the whole window, which is quick and nearly always enough. If the map has no
 * value there, or needs more spans, only the samples on the face count from then on. The others are replaced
 * where the map misbehaves, and the outline is checked point by point. */
#include "deform/warp_face.h"

/* In cells, between points of an outline. */
#define SPACING 0.05
/* Of the allowed error: how closely the surface follows its samples outside the face, if it can. */
#define LOOSE 1e4
/* Outside the face the map is followed while it strays from its linear course by less than this share. */
#define WILD 0.5
/* Of the window: a knot closer to its border is left out. */
#define SHORTEST_SPAN 1e-3

Jet warp_source(const FaceWarp *warp, const double at[2]) {
    const Outline *outline = &warp->outline;
    Jet jet = support_evaluate(warp->face->support, outline_parameter(outline, 0, at[0]),
                               outline_parameter(outline, 1, at[1]), 1);
    return (Jet){vec_add(jet.p, warp->face->shift), vec_scale(jet.u, outline->width[0]),
                 .v = vec_scale(jet.v, outline->width[1])};
}

static const Basis *source_basis(const FaceWarp *warp, int direction) {
    return direction ? &warp->face->support->spline.v : &warp->face->support->spline.u;
}

/* The source's own knots, so that an affine map is met exactly. A wall's hem needs four control points. */
static Basis first_basis(const FaceWarp *warp, int direction) {
    Basis least = basis_make(warp->face->role == ROLE_WALL ? 3 : 1, 1, NULL, 1);
    if (warp->face->support->type != SUPPORT_SPLINE)
        return least;
    const Basis *source = source_basis(warp, direction);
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

static const Ruler *source_ruler(const FaceWarp *warp, int direction) {
    const Ruler *ruler = direction ? warp->grid.v : warp->grid.u;
    if (warp->outline.width[direction] == 1)
        return ruler_alike(ruler, source_basis(warp, direction));
    double *sites = warp->grid.work[0];
    for (int k = 0; k < ruler->count; k++)
        sites[k] = outline_parameter(&warp->outline, direction, ruler->sites[k]);
    return ruler_at(source_basis(warp, direction), ruler->count, sites);
}

/* Kind 0 is the point, and 1 and 2 are the derivatives along u and v. */
static double *source_at(const FaceWarp *warp, int kind, int sample) {
    return warp->sources.at + 3 * (kind * fitting_samples(&warp->grid) + sample);
}

static void sample_spline(FaceWarp *warp) {
    const Surface *surface = &warp->face->support->spline;
    const Ruler *u = source_ruler(warp, 0), *v = source_ruler(warp, 1);
    int count = fitting_samples(&warp->grid);
    double *work = NEW(double, 3 * surface->u.count * v->count);
    for (int kind = 0; kind < 3; kind++)
        net_evaluate(u, v, (int[]){kind == 1, kind == 2}, 3, surface->points, work, source_at(warp, kind, 0));
    for (int sample = 0; sample < count; sample++)
        vec_store(source_at(warp, 0, sample),
                  vec_add(vec_load(source_at(warp, 0, sample)), warp->face->shift));
    free(work);
    ruler_free(u);
    ruler_free(v);
}

/* Returns whether the map is finite at every sample. */
static bool sample_face(FaceWarp *warp) {
    Fitting *grid = &warp->grid;
    fitting_prepare(grid);
    int count = fitting_samples(grid);
    bool finite = true, is_spline = warp->face->support->type == SUPPORT_SPLINE;
    LIST_RESERVE(warp->sources, 9 * count);
    if (is_spline)
        sample_spline(warp);
    for (int sample = 0; sample < count; sample++) {
        if (!is_spline) {
            double at[2] = {grid->u->sites[sample / grid->v->count], grid->v->sites[sample % grid->v->count]};
            vec_store(source_at(warp, 0, sample), warp_source(warp, at).p);
        }
        Vec3 image = formula_point(warp->mapping->formula, vec_load(source_at(warp, 0, sample)));
        vec_store(grid->values + 3 * sample, image);
        grid->allowed[sample] = warp->allowed;
        finite = finite && vec_is_finite(image);
    }
    return finite;
}

static bool sample_hem(FaceWarp *warp) {
    Fitting *grid = &warp->grid;
    bool finite = true;
    hem_prepare(&warp->hem, grid);
    for (int side = 0; side < 4; side++)
        for (int k = 0; k < side_ruler(grid, side)->count; k++) {
            int sample = side_sample(grid, side, k), across = 1 - side % 2;
            Vec3 p = vec_load(source_at(warp, 0, sample)), image = vec_load(grid->values + 3 * sample),
                 slopes[2];
            for (int d = 0; d < 2; d++)
                slopes[d] = mapping_slope(warp->mapping, p, image, vec_load(source_at(warp, 1 + d, sample)));
            double inward = warp->outline.width[across] * (side == 0 || side == 3 ? 1 : -1);
            Vec3 normal = vec_unit(vec_cross(slopes[0], slopes[1]));
            vec_store(warp->hem.slopes[side] + 3 * k, vec_scale(slopes[across], inward));
            vec_store(warp->hem.normals[side] + 3 * k, normal);
            finite = finite && vec_is_finite(normal);
        }
    return finite;
}

static void mask_samples(FaceWarp *warp) {
    int count = fitting_samples(&warp->grid);
    LIST_RESERVE(warp->inside, count);
    if (warp->outline.points.count)
        outline_mask(&warp->outline, warp->grid.u, warp->grid.v, warp->inside.at);
    for (int sample = 0; sample < count && !warp->outline.points.count; sample++)
        warp->inside.at[sample] = true;
}

typedef struct {
    Vec3 point;
    Affine jacobian;
} Anchor;

/* The map's linear course from the nearest point of the outline. */
static Vec3 follow_outline(const Anchor *anchors, size_t count, Vec3 p, Vec3 *step) {
    const Anchor *nearest = anchors;
    double least = INFINITY;
    for (size_t k = 0; k < count; k++) {
        Vec3 apart = vec_sub(p, anchors[k].point);
        if (vec_dot(apart, apart) < least)
            least = vec_dot(apart, apart), nearest = &anchors[k];
    }
    *step = affine_vector(&nearest->jacobian, vec_sub(p, nearest->point));
    return vec_add(nearest->jacobian.shift, *step);
}

/* The polygon cuts corners, so a sample without a value that seems inside may be just outside. */
static bool tame_samples(FaceWarp *warp, Error *error) {
    Fitting *grid = &warp->grid;
    size_t count = warp->outline.points.count;
    Anchor *anchors = NEW(Anchor, count + 1);
    for (size_t k = 0; k < count; k++) {
        anchors[k].point = warp_source(warp, warp->outline.points.at[k].at).p;
        anchors[k].jacobian = mapping_jacobian(warp->mapping, anchors[k].point);
    }
    mask_samples(warp);
    bool ok = true;
    for (int sample = 0; ok && sample < fitting_samples(grid); sample++) {
        Vec3 p = vec_load(source_at(warp, 0, sample)), image = vec_load(grid->values + 3 * sample), step;
        bool inside = warp->inside.at[sample];
        if (inside && !vec_is_finite(image))
            image = mapping_point(warp->mapping, p);
        if (count && !(inside && vec_is_finite(image))) {
            Vec3 course = follow_outline(anchors, count, p, &step);
            if (!(vec_distance(image, course) <= WILD * vec_norm(step)))
                image = course;
            grid->allowed[sample] = grid->loose;
        }
        vec_store(grid->values + 3 * sample, image);
        ok = vec_is_finite(image) || mapping_not_finite(warp->mapping, p, error);
    }
    free(anchors);
    return ok;
}

static int nearest_site(const Ruler *ruler, double at) {
    int k = 0;
    while (k + 1 < ruler->count && ruler->sites[k] + ruler->sites[k + 1] < 2 * at)
        k++;
    return k;
}

static Surface fitted_surface(const Fitting *grid) {
    return (Surface){grid->u->basis, grid->v->basis, grid->points};
}

/* The halves of a round cap meet smoothly, as walls do. Returns the largest error. */
static double judge_outline(FaceWarp *warp) {
    Fitting *grid = &warp->grid;
    Surface surface = fitted_surface(grid);
    bool round = warp->face->support->type == SUPPORT_CYLINDER || warp->face->support->type == SUPPORT_SPHERE;
    double largest = 0;
    for (size_t k = 0; k < warp->outline.points.count; k++) {
        const OutlinePoint *point = &warp->outline.points.at[k];
        Jet source = warp_source(warp, point->at),
            fitted = surface_evaluate(&surface, point->at[0], point->at[1], 1);
        Affine jacobian = mapping_jacobian(warp->mapping, source.p);
        double error = 1.25 * vec_distance(fitted.p, jacobian.shift); /* for what lies between the points */
        double need = error / warp->allowed;
        Vec3 normal =
            vec_unit(vec_cross(affine_vector(&jacobian, source.u), affine_vector(&jacobian, source.v)));
        if (round || (point->on_side && warp->face->role == ROLE_WALL))
            need = fmax(need, vec_distance(normal, vec_unit(vec_cross(fitted.u, fitted.v))) / SEAM_ERROR);
        largest = fmax(largest, error);
        int sample =
            nearest_site(grid->u, point->at[0]) * grid->v->count + nearest_site(grid->v, point->at[1]);
        for (int d = 0; d < 2 && !(need <= 1) && grid->errors[sample] <= grid->allowed[sample]; d++)
            fitting_need(grid, sample, d, need);
    }
    return largest;
}

static void judge_whole(FaceWarp *warp) {
    if (warp->face->role == ROLE_WALL) {
        for (int side = 0; warp->sides && side < 4; side++)
            hem_take_side(&warp->grid, side, &warp->sides[side]);
        if (!warp->sides)
            hem_fit_sides(&warp->hem, &warp->grid);
        hem_solve(&warp->hem, &warp->grid);
        return;
    }
    fitting_solve(&warp->grid, 0);
    if (warp->grid.worst <= 1 && warp->face->support->type != SUPPORT_SPLINE)
        judge_outline(warp);
}

/* Raises the degree, but adds spans only to a whole face. Returns whether that was enough. */
static bool fit_window(FaceWarp *warp) {
    Fitting *grid = &warp->grid;
    for (bool fresh = true;; fresh = !grid->u->shared || !grid->v->shared) {
        if (fresh && warp->face->role == ROLE_WALL && !sample_hem(warp))
            return false;
        judge_whole(warp);
        if (grid->worst <= 1)
            return true;
        int spans[2] = {grid->u->basis.count - grid->u->basis.degree,
                        grid->v->basis.count - grid->v->basis.degree};
        if (!fitting_refine(grid))
            return false;
        bool halved =
            (grid->u->basis.degree == MAX_DEGREE && grid->u->basis.count - MAX_DEGREE > spans[0] + 1) ||
            (grid->v->basis.degree == MAX_DEGREE && grid->v->basis.count - MAX_DEGREE > spans[1] + 1);
        if ((halved && warp->outline.points.count) ||
            ((!grid->u->shared || !grid->v->shared) && !sample_face(warp)))
            return false;
    }
}

static bool fit_face_only(FaceWarp *warp, Error *error) {
    Fitting *grid = &warp->grid;
    for (;;) {
        sample_face(warp);
        if (!tame_samples(warp, error))
            return false;
        if (!warp->outline.points.count && warp->face->role == ROLE_WALL && sample_hem(warp))
            judge_whole(warp);
        else
            fitting_solve(grid, 0);
        if (grid->worst <= 1)
            warp->error = judge_outline(warp);
        if (grid->worst <= 1)
            return true;
        Vec3 place = vec_load(source_at(warp, 0, grid->worst_sample));
        if (!fitting_refine(grid))
            return mapping_too_sharp(warp->mapping, place, error);
    }
}

bool warp_face(FaceWarp *warp, const Face *face, const Curve *sides, Error *error) {
    Fitting *grid = &warp->grid;
    warp->face = face;
    warp->sides = sides;
    warp->error = 0;
    outline_make(&warp->outline, face, SPACING * warp->mapping->scale);
    fitting_release(grid);
    grid->u = ruler_make(first_basis(warp, 0), SAMPLING_FACE);
    grid->v = ruler_make(first_basis(warp, 1), SAMPLING_FACE);
    grid->dimension = 3;
    grid->loose = LOOSE * warp->allowed;
    bool finite = sample_face(warp);
    if (face->support->type != SUPPORT_SPLINE) {
        mask_samples(warp);
        if (warp_keep_cap(warp))
            return true;
    }
    if (!(finite && fit_window(warp)) && !fit_face_only(warp, error))
        return false;
    warp->support = (Support){SUPPORT_SPLINE, .spline = fitted_surface(grid)};
    warp->error = fmax(warp->error, fitting_error(grid, warp->allowed));
    return true;
}

void face_warp_free(FaceWarp *warp) {
    LIST_FREE(warp->outline.points);
    fitting_free(&warp->grid);
    hem_free(&warp->hem);
    LIST_FREE(warp->sources);
    LIST_FREE(warp->inside);
}
