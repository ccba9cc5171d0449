#include "warp/overlap.h"

#include "base/point_text.h"

enum { MOST_CUBES = 2000, NEWTON_STEPS = 12, KEY_BITS = 21 };
_Static_assert(3 * KEY_BITS < 64, "three indices fit a key");
/* Of a box's diagonal: covers what lies between the points that it was made from. */
#define PADDING 0.3

static const Vec3 DIRECTIONS[CUBE_POINTS / 2] = {{{1, 0, 0}},  {{0, 1, 0}},  {{0, 0, 1}}, {{1, 1, 1}},
                                                 {{1, 1, -1}}, {{1, -1, 1}}, {{-1, 1, 1}}};

/* Indices wrap round in the key. Cubes that share one merely keep fewer points between them. */
static void add_to_cube(Overlap *overlap, Mapped mapped) {
    uint64_t key = 0;
    for (int k = 0; k < 3; k++) {
        int64_t index = (int64_t)floor(clamp(mapped.point.at[k] / overlap->size, -1e15, 1e15));
        key = key << KEY_BITS | ((uint64_t)index & ((1U << KEY_BITS) - 1));
    }
    int *number = map_at(&overlap->numbers, key);
    bool first = *number < 0;
    if (first) {
        *number = (int)overlap->cubes.count;
        LIST_PUSH(overlap->cubes, (Cube){0});
    }
    Cube *cube = &overlap->cubes.at[*number];
    for (int k = 0; k < CUBE_POINTS; k++) {
        double height = vec_dot(mapped.point, DIRECTIONS[k / 2]) * (k % 2 ? -1 : 1);
        if (first || height > cube->heights[k])
            cube->heights[k] = height, cube->points[k] = mapped;
    }
}

void overlap_add(Overlap *overlap, Mapped mapped) {
    add_to_cube(overlap, mapped);
    if (overlap->cubes.count <= MOST_CUBES)
        return;
    Overlap coarser = {.size = 2 * overlap->size};
    for (size_t c = 0; c < overlap->cubes.count; c++)
        for (int k = 0; k < CUBE_POINTS; k++)
            add_to_cube(&coarser, overlap->cubes.at[c].points[k]);
    overlap_free(overlap);
    *overlap = coarser;
}

void overlap_free(Overlap *overlap) {
    LIST_FREE(overlap->cubes);
    map_free(&overlap->numbers);
}

/* A cube as a place where another point may have the same image. */
typedef struct {
    Box source, image;
    Mapped start;
    Affine inverse; /* of the Jacobian matrix at the start */
} OverlapCandidate;

typedef struct {
    const Mapping *mapping;
    Box part;
    double size;
} OverlapSearch;

static OverlapCandidate candidate_make(const Cube *cube, OverlapSearch *search) {
    OverlapCandidate candidate = {box_empty(), box_empty(), cube->points[0], affine_identity()};
    Affine jacobian = mapping_jacobian(search->mapping, candidate.start.point);
    double stretches[2];
    matrix_stretches(&jacobian, stretches);
    candidate.inverse = affine_inverse(&jacobian);
    for (int k = 0; k < CUBE_POINTS; k++) {
        box_add(&candidate.source, cube->points[k].point);
        box_add(&candidate.image, cube->points[k].image);
        box_add(&search->part, cube->points[k].point);
    }
    box_pad(&candidate.source, 2 * PADDING * search->size);
    box_pad(&candidate.image, PADDING * fmax(vec_distance(candidate.image.low, candidate.image.high),
                                             search->size * stretches[0]));
    return candidate;
}

/* Newton's method, from a candidate, for a second point with the same image. */
static bool find_twin(const OverlapSearch *search, const OverlapCandidate *candidate, Mapped mapped,
                      Vec3 *twin) {
    const Mapping *mapping = search->mapping;
    Vec3 p = vec_add(candidate->start.point,
                     affine_vector(&candidate->inverse, vec_sub(mapped.image, candidate->start.image)));
    for (int count = 0; count < NEWTON_STEPS; count++) {
        if (!(vec_distance(p, mapped.point) > search->size / 4 &&
              vec_distance(p, candidate->start.point) < 4 * search->size))
            return false;
        Affine jacobian = mapping_jacobian(mapping, p), inverse = affine_inverse(&jacobian);
        Vec3 step = affine_vector(&inverse, vec_sub(mapped.image, jacobian.shift));
        p = vec_add(p, step);
        if (vec_norm(step) < mapping->slack / 100) {
            *twin = p;
            return box_holds(&candidate->source, p) &&
                   (mapping->clip ? mapping_outside(mapping, p) <= mapping->slack
                                  : box_holds(&search->part, p));
        }
    }
    return false;
}

static bool check_pair(const OverlapSearch *search, const Cube *cube, const OverlapCandidate *candidate,
                       Error *error) {
    for (int k = 0; k < CUBE_POINTS; k++) {
        Vec3 twin;
        if (box_holds(&candidate->image, cube->points[k].image) &&
            find_twin(search, candidate, cube->points[k], &twin))
            return FAIL(error, "the map wraps the part onto itself: %s and %s land on one point",
                        point_text(cube->points[k].point, search->mapping->scale).text,
                        point_text(twin, search->mapping->scale).text);
    }
    return true;
}

bool overlap_check(const Overlap *overlap, const Mapping *mapping, Error *error) {
    size_t count = overlap->cubes.count;
    OverlapSearch search = {mapping, box_empty(), overlap->size};
    OverlapCandidate *candidates = NEW(OverlapCandidate, count);
    for (size_t c = 0; c < count; c++)
        candidates[c] = candidate_make(&overlap->cubes.at[c], &search);
    box_pad(&search.part, mapping->slack);
    bool ok = true;
    for (size_t a = 0; ok && a < count; a++)
        for (size_t b = 0; ok && b < a; b++)
            ok = !boxes_meet(&candidates[a].image, &candidates[b].image) ||
                 (check_pair(&search, &overlap->cubes.at[a], &candidates[b], error) &&
                  check_pair(&search, &overlap->cubes.at[b], &candidates[a], error));
    free(candidates);
    return ok;
}
