#include "deform/seam.h"

enum { CACHE_SIZE = 8191, FIRST_DEGREE = 7 };
/* Of the error that a tile is allowed. */
#define SHARE 0.6
/* Of a seam's length: tiles need a higher degree than their sides unless these are as close as this. */
#define SMOOTH_ERROR 1e-5
/* A seam has more sites than its tiles, and must be right wherever they are judged. */
#define MARGIN_STEPS 3

/* A side of a tile, with the field at its ends. */
typedef struct {
    Grader *grader;
    int quad, side;
    bool inside; /* the whole tile */
    Affine map, turn;
    double values[2];
    Vec3 gradients[2];
} Course;

/* All seams at a vertex take one gradient there, which puts their tangents in one plane. */
static Course course_make(Grader *grader, const Spot *spot, int side) {
    Course course = {grader, grader->spots.cell.places.at[spot->place].quad, side,
                     spots_holds(&grader->spots, spot, 0), .map = spots_map(&grader->spots, spot)};
    course.turn = course.map;
    course.turn.shift = vec3(0, 0, 0);
    for (int end = 0; end < 2; end++) {
        Vec3 corner = spots_corner(&grader->spots, spot, SIDE_CORNERS[side][end]);
        course.values[end] = field_value(&grader->field, corner);
        for (int k = 0; k < 3; k++)
            course.gradients[end].at[k] = field_slope(&grader->field, corner, affine_identity().row[k]);
    }
    return course;
}

/* 0 or 1 at the first or last site, and else -1. */
static int end_of(const Fitting *grid, int site) {
    return site == 0 ? 0 : site == grid->u->count - 1 ? 1 : -1;
}

/* The derivative of the graded walls at a site, along the side or into the tile. */
static void differentiate(const Course *course, const double *stations, int kind, double value, int end,
                          double *derivative) {
    const Family *family = &course->grader->family;
    const double *moved = stations + kind * family->width;
    Vec3 direction = affine_vector(&course->map, vec_load(moved));
    double rates[MAX_DIMENSION];
    double slope = end >= 0 ? vec_dot(course->gradients[end], direction)
                            : field_slope(&course->grader->field,
                                          affine_point(&course->map, vec_load(stations)), direction);
    family_walls(family, moved, value, &course->turn, derivative);
    family_rates(family, stations, value, &course->map, rates);
    for (int k = 0; k < family->dimension; k++)
        derivative[k] += slope * rates[k];
}

static void sample_line(SeamCache *cache, const Course *course, const double *stations) {
    const Grader *grader = course->grader;
    Fitting *grid = &cache->grid;
    LIST_RESERVE(cache->values, grid->u->count);
    for (int k = 0; k < grid->u->count; k++) {
        const double *station = stations + k * STATION_KINDS * grader->family.width;
        int end = end_of(grid, k);
        cache->values.at[k] =
            end >= 0 ? course->values[end]
                     : field_value(&grader->field, affine_point(&course->map, vec_load(station)));
        grader_sample(grader, station, cache->values.at[k], &course->map, grid, k);
        grid->allowed[k] *= SHARE;
    }
    if (!course->inside)
        grader_loosen(grader, cache->values.at, MARGIN_STEPS, grid);
}

static void solve_line(Fitting *grid, const Course *course, const double *stations) {
    line_hold_ends(grid);
    for (int end = 0; end < 2; end++) {
        double slope[MAX_DIMENSION];
        differentiate(course,
                      stations + end * (grid->u->count - 1) * STATION_KINDS * course->grader->family.width,
                      STATION_ALONG, course->values[end], end, slope);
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
        solve_line(grid, course, stations);
    } while (grid->worst > 1 && grader_refine(grader, grid, error));
    if (grid->worst > 1)
        return false;
    seam->line = take_curve(grid);
    for (int k = 0; k < grid->u->count; k++)
        differentiate(course, stations + k * STATION_KINDS * grader->family.width, STATION_INWARD,
                      cache->values.at[k], end_of(grid, k), grid->values + k * grid->dimension);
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
