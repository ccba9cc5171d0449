#include "grade/seam.h"

#include "grade/junction.h"

enum { CACHE_SIZE = 8191, FIRST_DEGREE = 7 };
/* Of the error that a tile is allowed. */
#define SHARE 0.6
/* Of a seam's length: tiles need a higher degree than their sides unless these are as close as this. */
#define SMOOTH_ERROR 1e-5
/* A seam has more sites than its tiles, and must be right wherever they are judged. */
#define MARGIN_STEPS 3
/* In radians: a tangent this close to its plane is left alone, so that a straight seam stays straight. */
#define IN_PLANE 2e-5
/* Of what is loose: weighs the directions across a seam that lie in the part. With much more weight, a few of
 * them would be met exactly, by a curve that swings between them. */
#define ACROSS_SHARE 0.03

/* The side of a tile from which a seam is fitted. */
typedef struct {
    Grader *grader;
    int quad, side;
    bool inside; /* the whole tile */
    Affine map;
    Junction ends[2];
} SeamSource;

static SeamSource source_make(Grader *grader, const PatchInstance *instance, int side) {
    SeamSource source = {grader, grid_place(&grader->tiling.grid, instance)->quad, side,
                         tiling_holds(&grader->tiling, instance),
                         .map = tiling_map(&grader->tiling, instance)};
    for (int end = 0; end < 2; end++)
        source.ends[end] = junction_make(grader, *instance, SIDE_CORNERS[side][end]);
    return source;
}

/* NULL between the ends. */
static const Junction *junction_at(const SeamSource *source, const Fitting *grid, int site) {
    return site == 0 ? &source->ends[0] : site == grid->u->count - 1 ? &source->ends[1] : NULL;
}

static void slope_at(const SeamCache *cache, const SeamSource *source, const double *expansions, int site,
                     int kind, double *slope) {
    const Junction *end = junction_at(source, &cache->grid, site);
    const WallSeries *series = &source->grader->series;
    expansions = series_site(series, expansions, site);
    grader_slopes(source->grader, &source->map, expansions, kind, cache->values.at[site],
                  end ? &end->gradient : NULL, slope);
    if (!end)
        return;
    double rates[MAX_DIMENSION];
    series_derivative(series, expansions, BY_VALUE, end->value, &source->map, rates);
    for (int k = 0; k < series->dimension; k += 3) {
        Vec3 own = vec_load(slope + k), normal = end->normals[k / 3];
        if (fabs(vec_dot(own, normal)) > IN_PLANE * vec_norm(own))
            vec_store(slope + k, tilt_into_plane(own, vec_load(rates + k), normal));
    }
}

static void sample_line(SeamCache *cache, const SeamSource *source, const double *expansions) {
    const Grader *grader = source->grader;
    Fitting *grid = &cache->grid;
    LIST_RESERVE(cache->values, grid->u->count);
    for (int k = 0; k < grid->u->count; k++) {
        const double *expansion = series_site(&grader->series, expansions, k);
        const Junction *end = junction_at(source, grid, k);
        cache->values.at[k] =
            end ? end->value : field_value(&grader->field, affine_point(&source->map, vec_load(expansion)));
        grader_sample(grader, expansion, cache->values.at[k], &source->map, grid, k);
        grid->allowed[k] *= SHARE;
    }
    if (!source->inside)
        grader_loosen(grader, grid->u->shared ? MARGIN_STEPS : 3 * MARGIN_STEPS, grid);
}

static bool has_shapes(const SeamSource *source) {
    return source->ends[0].has_shapes || source->ends[1].has_shapes;
}

/* Where control point `depth` of a curve begins, counted from an end. */
static int from_end(const Fitting *grid, int end, int depth) {
    return (end ? grid->u->basis.count - 1 - depth : depth) * grid->dimension;
}

/* Moves a control point at either end off the tangent plane by what the junction's curvature asks, and fits
 * the rest again. That is the third point of the seam itself, or the second of the direction across `line`.
 */
static void hold_curvatures(const SeamSource *source, const double *expansions, const Curve *line,
                            Fitting *grid) {
    const WallSeries *series = &source->grader->series;
    const Basis *basis = &grid->u->basis;
    int depth = line ? 1 : 2;
    for (int end = 0; end < 2; end++) {
        const Junction *junction = &source->ends[end];
        const double *along = line ? line->points : grid->points;
        double rates[MAX_DIMENSION], step = end_step(basis, end, 0);
        series_derivative(series, series_site(series, expansions, end * (grid->u->count - 1)), BY_VALUE,
                          junction->value, &source->map, rates);
        for (int k = 0; junction->has_shapes && k < grid->dimension; k += 3) {
            Vec3 normal = junction->normals[k / 3];
            Vec3 leg = vec_sub(vec_load(along + from_end(grid, end, 1) + k),
                               vec_load(along + from_end(grid, end, 0) + k));
            Vec3 held = vec_load(grid->points + from_end(grid, end, depth - 1) + k);
            double height = junction_form(junction, k / 3, leg, line ? held : leg);
            if (!line) /* from the end derivatives of a B-spline: The NURBS Book, section 3.3 */
                height = (height * basis->degree / (basis->degree - 1) + vec_dot(leg, normal)) *
                         end_step(basis, end, 1) / step;
            double *point = grid->points + from_end(grid, end, depth) + k;
            Vec3 base = vec_step(held, height, normal);
            vec_store(point, vec_add(base, tilt_into_plane(vec_sub(vec_load(point), base),
                                                           line ? normal : vec_load(rates + k), normal)));
        }
    }
    fitting_solve(grid, depth + 1);
}

static void solve_line(SeamCache *cache, const SeamSource *source, const double *expansions) {
    Fitting *grid = &cache->grid;
    fitting_hold_ends(grid);
    for (int end = 0; end < 2; end++) {
        double slope[MAX_DIMENSION];
        slope_at(cache, source, expansions, end * (grid->u->count - 1), EXPANSION_ALONG, slope);
        for (int k = 0; end && k < grid->dimension; k++)
            slope[k] = -slope[k];
        fitting_hold_slope(grid, end, slope);
    }
    fitting_solve(grid, 2);
    if (has_shapes(source))
        hold_curvatures(source, expansions, NULL, grid);
    if (grid->u->basis.degree < MAX_DEGREE) {
        double length = vec_distance(vec_load(grid->values),
                                     vec_load(grid->values + (grid->u->count - 1) * grid->dimension));
        fitting_need(grid, 0, 0, fitting_error(grid, grid->loose / 2) / (SMOOTH_ERROR * length));
    }
}

static Curve take_curve(const Fitting *grid) {
    Curve view = fitted_curve(grid);
    return curve_copy(&view);
}

/* A steep grade can shear a tile until its derivatives are nearly parallel. A direction at right angles to
 * the seam still gives a steady normal. */
static void square_across(SeamCache *cache, const SeamSource *source, const double *expansions) {
    Fitting *grid = &cache->grid;
    for (int site = 0; site < grid->u->count; site++) {
        double along[MAX_DIMENSION], *across = grid->values + site * grid->dimension;
        slope_at(cache, source, expansions, site, EXPANSION_ALONG, along);
        for (int k = 0; k < grid->dimension; k += 3) {
            Vec3 tangent = vec_load(along + k), normal = vec_cross(tangent, vec_load(across + k));
            vec_store(across + k,
                      vec_scale(vec_unit(vec_cross(normal, tangent)), source->grader->tiling.scale / 4));
        }
        grid->allowed[site] = fmax(grid->allowed[site], ACROSS_SHARE * grid->loose);
    }
}

static bool fit_seam(SeamCache *cache, const SeamSource *source, GradedSeam *seam, Error *error) {
    Grader *grader = source->grader;
    Fitting *grid = &cache->grid;
    fitting_start(grid, collocation_make(basis_make(FIRST_DEGREE, 1, NULL, 1), SAMPLING_CURVE), NULL,
                  grader->series.dimension, grader->loose);
    const double *expansions = NULL;
    do {
        if (!expansions || !grid->u->shared) {
            fitting_prepare(grid);
            expansions = series_side(&grader->series, source->quad, source->side, grid->u);
            sample_line(cache, source, expansions);
        }
        solve_line(cache, source, expansions);
    } while (grid->worst > 1 && grader_refine(grader, grid, error));
    if (grid->worst > 1)
        return false;
    seam->line = take_curve(grid);
    for (int k = 0; k < grid->u->count; k++)
        slope_at(cache, source, expansions, k, EXPANSION_INWARD, grid->values + k * grid->dimension);
    if (has_shapes(source))
        square_across(cache, source, expansions);
    fitting_hold_ends(grid);
    fitting_follow(grid, 1);
    if (has_shapes(source))
        hold_curvatures(source, expansions, &seam->line, grid);
    seam->across = take_curve(grid);
    return true;
}

bool seam_take(SeamCache *cache, Grader *grader, const PatchInstance *instance, int side, GradedSeam *seam,
               Error *error) {
    const Tiling *tiling = &grader->tiling;
    const CellSide *link = &grid_place(&tiling->grid, instance)->sides[side];
    PatchInstance owner = link->owner ? *instance : grid_neighbour(&tiling->grid, instance, side);
    if (!cache->kept)
        cache->kept = NEW(struct KeptSeam, CACHE_SIZE);
    uint64_t key = grid_edge_key(&tiling->grid, instance, side);
    struct KeptSeam *kept = &cache->kept[key % CACHE_SIZE];
    if (kept->seam.line.points && kept->key == key) {
        *seam = kept->seam;
        kept->seam = (GradedSeam){0};
    } else {
        SeamSource source = source_make(grader, &owner, link->owner ? side : link->side);
        if (!fit_seam(cache, &source, seam, error))
            return false;
        seam_free(&kept->seam);
        *kept = (struct KeptSeam){key, {curve_copy(&seam->line), curve_copy(&seam->across)}};
    }
    if (!link->owner && link->reversed) {
        curve_reverse(&seam->line);
        curve_reverse(&seam->across);
    }
    return true;
}

void seam_free(GradedSeam *seam) {
    curve_free(&seam->line);
    curve_free(&seam->across);
}

void seam_cache_free(SeamCache *cache) {
    for (int k = 0; cache->kept && k < CACHE_SIZE; k++)
        seam_free(&cache->kept[k].seam);
    free(cache->kept);
    fitting_free(&cache->grid);
    LIST_FREE(cache->values);
    *cache = (SeamCache){0};
}
