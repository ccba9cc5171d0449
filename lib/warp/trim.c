#include "warp/trim.h"

#include "base/box_tree.h"

/* Outside the face the map is followed while it strays from its Taylor expansion by less than this share. */
#define WILD 0.5
/* For the error between two constraints. */
#define BETWEEN 1.25
/* Of the window. */
#define NEAR_POLE 0.05

typedef struct {
    Box box; /* of its point alone */
    Affine jacobian;
} TaylorCentre;

typedef struct {
    const TaylorCentre *centres, *nearest;
    Vec3 from;
    double distance;
} CentreSearch;

/* The first of equals wins. */
static void try_centre(void *context, int item) {
    CentreSearch *search = context;
    const TaylorCentre *centre = &search->centres[item];
    double distance = vec_distance(search->from, centre->box.low);
    if (distance < search->distance || (distance == search->distance && centre < search->nearest))
        search->distance = distance, search->nearest = centre;
}

static CentreSearch find_centre(const TaylorCentre *centres, const BoxTree *tree, Vec3 p) {
    CentreSearch search = {centres, centres, p, INFINITY};
    box_tree_nearest(tree, p, &search.distance, try_centre, &search);
    return search;
}

/* The polygon cuts corners, so a sample that seems inside may be just outside the part. */
static bool is_on_face(const FaceWarp *warp, int sample, Vec3 p) {
    return warp->inside.at[sample] && (warp->face->role != ROLE_WALL || !warp->outline.count ||
                                       mapping_outside(warp->mapping, p) < 1e-3 * warp->allowed);
}

/* Outside the face, and next to its outline where the map has no value, the map gives way to its first-order
 * Taylor expansion about the nearest point of the outline. */
static bool extend_samples(FaceWarp *warp, Error *error) {
    Fitting *grid = &warp->grid;
    size_t count = warp->outline.count;
    TaylorCentre *centres = NEW(TaylorCentre, count + 1);
    for (size_t k = 0; k < count; k++) {
        Vec3 point = warp_source(warp, outline_point(&warp->outline, k)).p;
        centres[k] = (TaylorCentre){{point, point}, mapping_jacobian(warp->mapping, point)};
    }
    BoxTree tree = box_tree_make(&centres->box, sizeof *centres, count);
    warp_mask(warp);
    bool ok = true;
    for (int sample = 0; ok && sample < fitting_samples(grid); sample++) {
        Vec3 p = vec_load(warp_source_at(warp, 0, sample)), image = vec_load(grid->values + 3 * sample);
        bool on_face = is_on_face(warp, sample, p);
        if (on_face && !vec_is_finite(image)) {
            image = mapping_point(warp->mapping, p);
            on_face = vec_is_finite(image) ||
                      find_centre(centres, &tree, p).distance > OUTLINE_SPACING * warp->mapping->scale;
        }
        if (!on_face) {
            const TaylorCentre *centre = find_centre(centres, &tree, p).nearest;
            Vec3 step = affine_vector(&centre->jacobian, vec_sub(p, centre->box.low)),
                 linear = vec_add(centre->jacobian.shift, step);
            if (!(vec_distance(image, linear) <= WILD * vec_norm(step)))
                image = linear;
            grid->allowed[sample] = grid->loose;
        }
        vec_store(grid->values + 3 * sample, image);
        ok = vec_is_finite(image) || mapping_not_finite(warp->mapping, p, error);
    }
    box_tree_free(&tree);
    free(centres);
    return ok;
}

/* A constraint on the point, followed by those for both derivatives if the normal matters. */
static void add_constraints(FaceWarp *warp, const double at[2], bool with_normal) {
    Jet source = warp_source(warp, at);
    Affine jacobian = mapping_jacobian(warp->mapping, source.p);
    LIST_PUSH(warp->constraints, (PointConstraint){{at[0], at[1]}, {0, 0}, jacobian.shift, warp->allowed});
    for (int d = 0; with_normal && d < 2; d++) {
        Vec3 slope = affine_vector(&jacobian, d ? source.v : source.u);
        LIST_PUSH(
            warp->constraints,
            (PointConstraint){{at[0], at[1]}, {!d, d}, slope, warp->boundary.allowed * vec_norm(slope)});
    }
}

/* Next to a pole, the least error turns the normal. */
static bool is_near_pole(const FaceOutline *outline, const double at[2]) {
    for (const FacePole *pole = outline->poles; pole < outline->poles + outline->pole_count; pole++)
        if (fabs(outline_parameter(outline, pole->direction, at[pole->direction]) - pole->value) <
            NEAR_POLE * outline->width[pole->direction])
            return true;
    return false;
}

/* The halves of a round cap meet smoothly, as walls do. */
static void constrain_outline(FaceWarp *warp) {
    const FaceOutline *outline = &warp->outline;
    bool round = warp->face->surface->type > SURFACE_PLANE;
    warp->constraints.count = 0;
    for (size_t k = 0; k < outline->count; k++)
        add_constraints(warp, outline_point(outline, k),
                        (round && !is_near_pole(outline, outline_point(outline, k))) ||
                            (outline->on_side.at[k] && warp->face->role == ROLE_WALL));
}

/* Samples on the window's border that lie on a wall lie on its seams. */
static void constrain_seams(FaceWarp *warp) {
    const Fitting *grid = &warp->grid;
    for (int side = 0; side < 4 && warp->face->role == ROLE_WALL; side++)
        for (int k = 0; k < side_collocation(grid, side)->count; k++) {
            double at[2];
            side_parameters(side, side_collocation(grid, side)->sites[k], at);
            if (grid->allowed[side_sample(grid, side, k)] < grid->loose)
                add_constraints(warp, at, true);
        }
}

/* Adds the constraints' needs to the grid's, and returns their largest error. */
static double judge_constraints(FaceWarp *warp) {
    Fitting *grid = &warp->grid;
    Surface surface = fitted_surface(grid);
    double largest = 0;
    for (size_t k = 0; k < warp->constraints.count; k++) {
        const PointConstraint *constraint = &warp->constraints.at[k];
        Jet fitted = surface_evaluate(&surface, constraint->at[0], constraint->at[1], 1);
        double error = BETWEEN * vec_distance(fitted.p, constraint->value), need = error / warp->allowed;
        if (k + 1 < warp->constraints.count && constraint[1].derivatives[0]) {
            Vec3 normal = vec_unit(vec_cross(constraint[1].value, constraint[2].value));
            need = fmax(need, 1.5 * vec_distance(normal, jet_normal(&fitted, true)) / warp->boundary.allowed);
            k += 2;
        }
        largest = fmax(largest, error);
        for (int d = 0; d < 2 && !(need <= 1); d++)
            fitting_need(grid,
                         nearest_site(grid->u, constraint->at[0]) * grid->v->count +
                             nearest_site(grid->v, constraint->at[1]),
                         d, need);
    }
    return largest;
}

void warp_judge_outline(FaceWarp *warp) {
    constrain_outline(warp);
    judge_constraints(warp);
}

bool warp_fit_trimmed(FaceWarp *warp, Error *error) {
    Fitting *grid = &warp->grid;
    constrain_outline(warp);
    size_t outline_constraints = warp->constraints.count;
    for (;;) {
        warp_sample(warp);
        if (!extend_samples(warp, error))
            return false;
        warp->constraints.count = outline_constraints;
        constrain_seams(warp);
        fitting_solve_constrained(grid, warp->constraints.at, (int)warp->constraints.count);
        warp->error = judge_constraints(warp);
        if (grid->worst <= 1)
            return true;
        Vec3 place = vec_load(warp_source_at(warp, 0, grid->worst_sample));
        if (!fitting_refine(grid))
            return mapping_too_sharp(warp->mapping, place, error);
    }
}
