/* Quads are told apart by their centres, and edges by their midpoints, taken modulo whole cells. */
#include "tpms/layout.h"

#include "base/map.h"

/* In cells: far above rounding, and far below the size of any quad. */
#define SAME_POINT 1e-7
enum { BINS = 1 << 14 };

/* The points of a quad at u, v = 0, 1/2, 1. */
typedef struct {
    Vec3 at[3][3];
} QuadPoints;

/* The bins are moved by an arbitrary share, so that no special point lies on the border between two. */
static uint64_t key_of(Vec3 p) {
    uint64_t key = 0;
    for (int k = 0; k < 3; k++)
        key = key * BINS + ((uint64_t)(int64_t)floor(p.at[k] * BINS + 0.4142) & (BINS - 1));
    return key;
}

static bool probe_quad(const Tpms *tpms, int quad, QuadPoints *points) {
    bool finite = true;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            points->at[i][j] = tpms->wall(tpms, quad, WALL_OFFSET, 0, i / 2.0, j / 2.0).point;
            finite &= isfinite(vec_norm(points->at[i][j])) != 0;
        }
    return finite;
}

static bool quads_match(const QuadPoints *from, const QuadPoints *to, int turn, const Affine *map) {
    for (int k = 0; k < 9; k++) {
        int i = k / 3, j = k % 3;
        Vec3 image = affine_point(map, from->at[i][j]);
        turn_indices(turn, 2, 2, &i, &j);
        if (vec_distance(image, to->at[i][j]) > SAME_POINT)
            return false;
    }
    return true;
}

static void add_likeness(CellLayout *layout, const QuadPoints *probes, int from, int to,
                         const Symmetry *symmetry) {
    Affine map = symmetry->map;
    Vec3 centre = affine_point(&map, probes[from].at[1][1]);
    map.shift = vec_add(map.shift, vec_round(vec_sub(probes[to].at[1][1], centre)));
    LikenessList *list = symmetry->side > 0 ? &layout->keeping : &layout->swapping;
    for (int turn = symmetry->side > 0 && from == to; turn < TURN_COUNT; turn++)
        if (quads_match(&probes[from], &probes[to], turn, &map))
            LIST_PUSH(*list, (Likeness){{from, to}, turn, map});
}

static void find_places(const Tpms *tpms, const QuadPoints *probes, CellLayout *layout) {
    Map quads = {0}, placed = {0};
    for (int quad = 0; quad < tpms->quad_count; quad++)
        *map_at(&quads, key_of(probes[quad].at[1][1])) = quad;
    for (int quad = 0; quad < tpms->quad_count; quad++)
        for (int s = 0; s < tpms->symmetry_count; s++) {
            const Symmetry *symmetry = &tpms->symmetries[s];
            Vec3 centre = affine_point(&symmetry->map, probes[quad].at[1][1]);
            uint64_t key = key_of(centre);
            if (map_get(&quads, key) >= 0)
                add_likeness(layout, probes, quad, map_get(&quads, key), symmetry);
            if (symmetry->side < 0 || map_get(&placed, key) >= 0)
                continue;
            Place place = {(int)layout->places.count, quad, symmetry->map};
            for (int k = 0; k < 3; k++)
                place.map.shift.at[k] -= floor(centre.at[k] + SAME_POINT);
            *map_at(&placed, key) = place.id;
            LIST_PUSH(layout->places, place);
        }
    map_free(&quads);
    map_free(&placed);
}

/* The start (step 0), middle or end (step 2) of a side of a place. */
static Vec3 side_point(const QuadPoints *probes, const Place *place, int side, int step) {
    double uv[2];
    side_parameters(side, step / 2.0, uv);
    return affine_point(&place->map, probes[place->quad].at[(int)(2 * uv[0])][(int)(2 * uv[1])]);
}

/* `first` and `second` are 4 place + side. */
static bool add_link(const QuadPoints *probes, int first, int second, CellLayout *layout) {
    Link link = {.place = {first / 4, second / 4}, .side = {first % 4, second % 4}};
    Vec3 own[3], other[3];
    for (int step = 0; step < 3; step++) {
        own[step] = side_point(probes, &layout->places.at[link.place[0]], link.side[0], step);
        other[step] = side_point(probes, &layout->places.at[link.place[1]], link.side[1], step);
    }
    Vec3 shift = vec_round(vec_sub(own[1], other[1]));
    for (int k = 0; k < 3; k++)
        link.shift[k] = (int)shift.at[k];
    link.reversed = vec_distance(own[0], vec_add(other[0], shift)) > SAME_POINT;
    LIST_PUSH(layout->links, link);
    for (int step = 0; step < 3; step++)
        if (vec_distance(own[step], vec_add(other[link.reversed ? 2 - step : step], shift)) > SAME_POINT)
            return false;
    return true;
}

static bool find_links(const QuadPoints *probes, CellLayout *layout) {
    Map open = {0};
    bool ok = true;
    for (int edge = 0; ok && edge < 4 * (int)layout->places.count; edge++) {
        uint64_t key = key_of(side_point(probes, &layout->places.at[edge / 4], edge % 4, 1));
        int partner = map_get(&open, key);
        if (partner < 0) {
            *map_at(&open, key) = edge;
        } else {
            ok = add_link(probes, partner, edge, layout);
            map_remove(&open, key);
        }
    }
    ok = ok && open.count == 0;
    map_free(&open);
    return ok;
}

/* One seam at a side of a quad stands for all its links there, which differ only by likenesses. */
static void find_seams(const Tpms *tpms, CellLayout *layout) {
    bool *sewn = NEW(bool, 4 * tpms->quad_count);
    for (size_t i = 0; i < layout->links.count; i++) {
        const Link *link = &layout->links.at[i];
        Place own = layout->places.at[link->place[0]], other = layout->places.at[link->place[1]];
        bool *own_sewn = &sewn[4 * own.quad + link->side[0]],
             *other_sewn = &sewn[4 * other.quad + link->side[1]];
        if (*own_sewn && *other_sewn)
            continue;
        *own_sewn = *other_sewn = true;
        other.map.shift = vec_add(other.map.shift, vec3(link->shift[0], link->shift[1], link->shift[2]));
        Affine back = affine_inverse(&own.map);
        Seam seam = {(int)layout->seams.count,
                     {own.quad, other.quad},
                     {link->side[0], link->side[1]},
                     link->reversed,
                     tpms->exact_seams ? GLUE_G2 : GLUE_CLOSED,
                     affine_compose(&back, &other.map)};
        LIST_PUSH(layout->seams, seam);
    }
    free(sewn);
}

bool layout_make(const Tpms *tpms, CellLayout *layout, Error *error) {
    *layout = (CellLayout){0};
    QuadPoints *probes = NEW(QuadPoints, tpms->quad_count);
    bool ok = true;
    for (int quad = 0; ok && quad < tpms->quad_count; quad++)
        ok = probe_quad(tpms, quad, &probes[quad]);
    if (ok)
        find_places(tpms, probes, layout);
    ok = ok && find_links(probes, layout);
    free(probes);
    if (!ok)
        return FAIL(error, "the quads of %s do not close up under its symmetries", tpms->name);
    find_seams(tpms, layout);
    return true;
}

void layout_free(CellLayout *layout) {
    LIST_FREE(layout->places);
    LIST_FREE(layout->links);
    LIST_FREE(layout->seams);
    LIST_FREE(layout->keeping);
    LIST_FREE(layout->swapping);
}
