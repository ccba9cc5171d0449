/* Gives every half-edge a twin that runs the other way, and every fan of triangles a point of its own. */
#include "import/mesh.h"

/* In radians: the most by which two triangles at an edge may pass through one another and still count as
 * lying back to back. */
#define LARGEST_OVERLAP 1e-3

/* Those with exactly two triangles. Returns whether that was all of the edges. */
static bool pair_manifold_edges(StlMesh *mesh) {
    size_t count = mesh->corners.count;
    SortedHalf *halves = mesh_sort_halves(mesh);
    bool all = true;
    LIST_RESERVE(mesh->twins, count);
    mesh->twins.count = count;
    for (size_t k = 0, run; k < count; k += run) {
        run = (size_t)halves_on_edge(halves + k, count - k);
        all &= run == 2;
        for (size_t i = 0; i < run; i++)
            mesh->twins.at[halves[k + i].half] = run == 2 ? halves[k + 1 - i].half : NO_HALF;
    }
    free(halves);
    return all;
}

/* Lists the component of triangles that manifold edges join to the seed, and marks those to reverse: the
 * smaller area. Components count from 1. */
static bool orient_component(const StlMesh *mesh, int seed, int *components, bool *reversed, IntList *members,
                             Error *error) {
    double balance = 0;
    members->count = 0;
    LIST_PUSH(*members, seed);
    components[seed] = seed + 1;
    for (size_t k = 0; k < members->count; k++) {
        int t = members->at[k];
        balance += (reversed[t] ? -1 : 1) * vec_norm(mesh_area(mesh, t));
        for (int half = 3 * t; half < 3 * t + 3; half++) {
            int twin = mesh->twins.at[half];
            if (twin == NO_HALF)
                continue;
            bool wanted = reversed[t] != (mesh->corners.at[half] == mesh->corners.at[twin]);
            if (components[twin / 3] && reversed[twin / 3] != wanted)
                return FAIL(error, "%s has no inside: its surface is one-sided, as shows near %s", mesh->name,
                            mesh_place(mesh, mesh_corner(mesh, half)).text);
            if (!components[twin / 3])
                LIST_PUSH(*members, twin / 3);
            components[twin / 3] = seed + 1;
            reversed[twin / 3] = wanted;
        }
    }
    for (size_t k = 0; balance < 0 && k < members->count; k++)
        reversed[members->at[k]] ^= true;
    return true;
}

static bool orient_components(StlMesh *mesh, int *components, Error *error) {
    int count = mesh_triangle_count(mesh), turned = 0;
    bool *reversed = NEW(bool, count), ok = true;
    IntList members = {0};
    for (int t = 0; ok && t < count; t++) {
        ok = components[t] || orient_component(mesh, t, components, reversed, &members, error);
        turned += reversed[t];
    }
    if (ok && turned) {
        mesh_reverse(mesh, reversed);
        mesh_note(mesh, "%s: turned over %d triangle%s that faced the wrong way", mesh->name, turned,
                  plural(turned));
    }
    LIST_FREE(members);
    free(reversed);
    return ok;
}

/* A triangle at an edge where more than two meet. */
typedef struct {
    double key; /* its component, and later its angle about the edge */
    int half;
    bool opens; /* whether the inside lies at greater angles */
} Wing;

static int compare_wings(const void *a, const void *b) {
    const Wing *p = a, *q = b;
    return p->key != q->key ? (p->key > q->key) - (p->key < q->key) : p->half - q->half;
}

/* Pairs the two wings of each component that merely passes by, and returns how many others are left. */
static int pair_by_component(StlMesh *mesh, Wing *wings, int count) {
    int left = 0;
    qsort(wings, (size_t)count, sizeof *wings, compare_wings);
    for (int k = 0, run; k < count; k += run) {
        for (run = 1; k + run < count && wings[k + run].key == wings[k].key;)
            run++;
        if (run == 2 && wings[k].opens != wings[k + 1].opens) {
            mesh_make_twins(mesh, wings[k].half, wings[k + 1].half);
        } else {
            memmove(wings + left, wings + k, (size_t)run * sizeof *wings);
            left += run;
        }
    }
    return left;
}

/* Pairs the wings on either side of each wedge of material. */
static bool pair_by_angle(StlMesh *mesh, Vec3 low, Vec3 high, Wing *wings, int count) {
    Vec3 axis = vec_unit(vec_sub(high, low)), x = vec_unit(vec_square_to(axis)), y = vec_cross(axis, x);
    for (int k = 0; k < count; k++) {
        Vec3 apex = vec_sub(mesh_corner(mesh, previous_half(wings[k].half)), low);
        double u = vec_dot(apex, x), v = vec_dot(apex, y);
        double inward = fmin(mesh->tolerance / hypot(u, v), LARGEST_OVERLAP);
        wings[k].key = remainder(atan2(v, u) + (wings[k].opens ? inward : -inward), 2 * PI);
    }
    qsort(wings, (size_t)count, sizeof *wings, compare_wings);
    for (int k = 0; k < count; k++) {
        const Wing *next = &wings[(k + 1) % count];
        if (wings[k].opens == next->opens)
            return false;
        if (wings[k].opens)
            mesh_make_twins(mesh, wings[k].half, next->half);
    }
    return true;
}

static bool is_inside_out(const StlMesh *mesh) {
    double volume = 0;
    for (int t = 0; t < mesh_triangle_count(mesh); t++)
        volume += vec_dot(vec_sub(mesh_corner(mesh, 3 * t), mesh_corner(mesh, 0)), mesh_area(mesh, t));
    return volume < 0;
}

static bool pair_nonmanifold_edges(StlMesh *mesh, const int *components, Error *error) {
    SortedHalf *halves = mesh_sort_halves(mesh);
    LIST(Wing) wings = {0};
    bool ok = true, inside_out = is_inside_out(mesh);
    for (size_t k = 0, run; ok && k < mesh->corners.count; k += run) {
        run = (size_t)halves_on_edge(halves + k, mesh->corners.count - k);
        if (run == 2)
            continue;
        LIST_RESERVE(wings, run);
        wings.count = 0;
        for (const SortedHalf *at = halves + k; at < halves + k + run; at++) {
            int component = components[at->half / 3];
            LIST_PUSH(wings,
                      (Wing){component, at->half, (mesh->corners.at[at->half] == at->low) == inside_out});
        }
        Vec3 low = mesh->points.at[halves[k].low], high = mesh->points.at[halves[k].high];
        ok = pair_by_angle(mesh, low, high, wings.at, pair_by_component(mesh, wings.at, (int)run)) ||
             FAIL(error,
                  "%s bounds no solid: %zu triangles meet at an edge near %s, and do not part into bodies",
                  mesh->name, run, mesh_place(mesh, vec_scale(vec_add(low, high), 0.5)).text);
    }
    LIST_FREE(wings);
    free(halves);
    return ok;
}

/* Where several fans of triangles meet in one point, each but the first gets a copy of it. */
static void split_pinched_points(StlMesh *mesh) {
    bool *taken = NEW(bool, mesh->points.count), *seen = NEW(bool, mesh->corners.count);
    for (int start = 0; start < (int)mesh->corners.count; start++) {
        if (seen[start])
            continue;
        int point = mesh->corners.at[start];
        if (taken[point]) {
            Vec3 copy = mesh->points.at[point];
            point = (int)mesh->points.count;
            LIST_PUSH(mesh->points, copy);
        } else {
            taken[point] = true;
        }
        for (int half = start; !seen[half]; half = mesh_turn(mesh, half)) {
            seen[half] = true;
            mesh->corners.at[half] = point;
        }
    }
    free(taken);
    free(seen);
}

bool mesh_connect(StlMesh *mesh, Error *error) {
    int *components = NEW(int, mesh_triangle_count(mesh));
    bool manifold = pair_manifold_edges(mesh);
    bool ok = orient_components(mesh, components, error) &&
              (manifold || pair_nonmanifold_edges(mesh, components, error));
    if (ok)
        split_pinched_points(mesh);
    free(components);
    return ok;
}
