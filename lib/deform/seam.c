#include "deform/seam.h"

enum { CACHE_SIZE = 8191, FIRST_DEGREE = 7 };
/* Of the error that a tile is allowed. */
#define SHARE 0.6
/* Of a seam's length: tiles need a higher degree than their sides unless these are as close as this. */
#define SMOOTH_ERROR 1e-5
/* A seam has more sites than its tiles, and must be right wherever they are judged. */
#define MARGIN_STEPS 3
/* In radians: a tangent this close to its plane is left alone, so that a straight seam stays straight. */
#define IN_PLANE 2e-5

/* What all seams at a vertex share. One normal for each wall puts their tangents in one plane, even where the
 * true walls have a crease: at a kink of the formula, or because two quads of a level meet the mid-surface
 * at different paces. */
typedef struct {
    double value;
    Vec3 gradient, normals[2];
} Junction;

/* A side of a tile. */
typedef struct {
    Grader *grader;
    int quad, side;
    bool inside; /* the whole tile */
    Affine map;
    Junction ends[2];
} Course;

static const double *site_stations(const Grader *grader, const double *stations, int site) {
    return stations + site * STATION_KINDS * grader->family.width;
}

/* The derivative of the graded walls at a site, along the side or into the tile. */
static void differentiate(const Grader *grader, const Affine *map, const double *stations, int kind,
                          double value, const Vec3 *gradient, double *derivative) {
    const double *moved = stations + kind * grader->family.width;
    Affine turn = *map;
    turn.shift = vec3(0, 0, 0);
    Vec3 direction = affine_vector(map, vec_load(moved));
    double rates[MAX_DIMENSION];
    double slope = gradient ? vec_dot(*gradient, direction)
                            : field_slope(&grader->field, affine_point(map, vec_load(stations)), direction);
    family_walls(&grader->family, moved, value, &turn, derivative);
    family_rates(&grader->family, stations, value, map, rates);
    for (int k = 0; k < grader->family.dimension; k++)
        derivative[k] += slope * rates[k];
}

static Junction junction_make(Grader *grader, Spot spot, int corner) {
    Vec3 point = spots_corner(&grader->spots, &spot, &corner);
    Junction junction = {.value = field_value(&grader->field, point)};
    for (int k = 0; k < 3; k++)
        junction.gradient.at[k] = field_slope(&grader->field, point, affine_identity().row[k]);
    const Ruler *ruler = ruler_make(basis_make(1, 1, NULL, 1), SAMPLING_CURVE); /* shared */
    const double *stations =
        family_side(&grader->family, grader->spots.cell.places.at[spot.place].quad, corner, ruler);
    stations = site_stations(grader, stations, SIDE_CORNERS[corner][0] == corner ? 0 : ruler->count - 1);
    Affine map = spots_map(&grader->spots, &spot);
    double along[MAX_DIMENSION], inward[MAX_DIMENSION];
    differentiate(grader, &map, stations, STATION_ALONG, junction.value, &junction.gradient, along);
    differentiate(grader, &map, stations, STATION_INWARD, junction.value, &junction.gradient, inward);
    for (int k = 0; k < grader->family.dimension; k += 3)
        junction.normals[k / 3] = vec_unit(vec_cross(vec_load(along + k), vec_load(inward + k)));
    return junction;
}

static Course course_make(Grader *grader, const Spot *spot, int side) {
    Course course = {grader, grader->spots.cell.places.at[spot->place].quad, side,
                     spots_holds(&grader->spots, spot, 0), .map = spots_map(&grader->spots, spot)};
    for (int end = 0; end < 2; end++)
        course.ends[end] = junction_make(grader, *spot, SIDE_CORNERS[side][end]);
    return course;
}

/* NULL between the ends. */
static const Junction *junction_at(const Course *course, const Fitting *grid, int site) {
    return site == 0 ? &course->ends[0] : site == grid->u->count - 1 ? &course->ends[1] : NULL;
}

static void slope_at(const SeamCache *cache, const Course *course, const double *stations, int site, int kind,
                     double *slope) {
    const Junction *end = junction_at(course, &cache->grid, site);
    const Family *family = &course->grader->family;
    stations = site_stations(course->grader, stations, site);
    differentiate(course->grader, &course->map, stations, kind, cache->values.at[site],
                  end ? &end->gradient : NULL, slope);
    if (!end)
        return;
    double rates[MAX_DIMENSION];
    family_rates(family, stations, end->value, &course->map, rates);
    for (int k = 0; k < family->dimension; k += 3) {
        Vec3 own = vec_load(slope + k), normal = end->normals[k / 3];
        if (fabs(vec_dot(own, normal)) > IN_PLANE * vec_norm(own))
            vec_store(slope + k, tilt_into_plane(own, vec_load(rates + k), normal));
    }
}

static void sample_line(SeamCache *cache, const Course *course, const double *stations) {
    const Grader *grader = course->grader;
    Fitting *grid = &cache->grid;
    LIST_RESERVE(cache->values, grid->u->count);
    for (int k = 0; k < grid->u->count; k++) {
        const double *station = site_stations(grader, stations, k);
        const Junction *end = junction_at(course, grid, k);
        cache->values.at[k] =
            end ? end->value : field_value(&grader->field, affine_point(&course->map, vec_load(station)));
        grader_sample(grader, station, cache->values.at[k], &course->map, grid, k);
        grid->allowed[k] *= SHARE;
    }
    if (!course->inside)
        grader_loosen(grader, cache->values.at, MARGIN_STEPS, grid);
}

static void solve_line(SeamCache *cache, const Course *course, const double *stations) {
    Fitting *grid = &cache->grid;
    line_hold_ends(grid);
    for (int end = 0; end < 2; end++) {
        double slope[MAX_DIMENSION];
        slope_at(cache, course, stations, end * (grid->u->count - 1), STATION_ALONG, slope);
        for (int k = 0; end && k < grid->dimension; k++)
            slope[k] = -slope[k];
        line_hold_slope(grid, end, slope);
    }
    fitting_solve(grid, 2);
    if (grid->u->basis.degree < MAX_DEGREE) {
        double length = vec_distance(vec_load(grid->values),
                                     vec_load(grid->values + (grid->u->count - 1) * grid->dimension));
        fitting_need(grid, 0, 0, fitting_error(grid, grid->loose / 2) / (SMOOTH_ERROR * length));
    }
}

static Curve take_curve(const Fitting *grid) {
    return curve_copy(&(Curve){grid->u->basis, grid->dimension, grid->points});
}

static bool fit_seam(SeamCache *cache, const Course *course, GradedSeam *seam, Error *error) {
    Grader *grader = course->grader;
    Fitting *grid = &cache->grid;
    fitting_release(grid);
    grid->u = ruler_make(basis_make(FIRST_DEGREE, 1, NULL, 1), SAMPLING_CURVE);
    grid->v = ruler_point();
    grid->dimension = grader->family.dimension;
    grid->loose = grader->loose;
    const double *stations = NULL;
    do {
        if (!stations || !grid->u->shared) {
            fitting_prepare(grid);
            stations = family_side(&grader->family, course->quad, course->side, grid->u);
            sample_line(cache, course, stations);
        }
        solve_line(cache, course, stations);
    } while (grid->worst > 1 && grader_refine(grader, grid, error));
    if (grid->worst > 1)
        return false;
    seam->line = take_curve(grid);
    for (int k = 0; k < grid->u->count; k++)
        slope_at(cache, course, stations, k, STATION_INWARD, grid->values + k * grid->dimension);
    line_hold_ends(grid);
    fitting_follow(grid, 1);
    seam->across = take_curve(grid);
    return true;
}

bool seam_take(SeamCache *cache, Grader *grader, const Spot *spot, int side, GradedSeam *seam, Error *error) {
    const Spots *spots = &grader->spots;
    const CellSide *link = &spots->cell.places.at[spot->place].sides[side];
    Spot owner = *spot;
    if (!link->owner) {
        owner.place = link->place;
        for (int k = 0; k < 3; k++)
            owner.cell[k] += link->shift[k];
    }
    if (!cache->kept)
        cache->kept = NEW(struct KeptSeam, CACHE_SIZE);
    uint64_t key = spots_key(spots, owner.cell, link->edge, spots->cell.edge_count);
    struct KeptSeam *kept = &cache->kept[key % CACHE_SIZE];
    if (kept->seam.line.points && kept->key == key) {
        *seam = kept->seam;
        kept->seam = (GradedSeam){0};
    } else {
        Course course = course_make(grader, &owner, link->owner ? side : link->side);
        if (!fit_seam(cache, &course, seam, error))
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
