/* A needle has a tiny edge, which is collapsed. A cap has a corner on its longest edge, which is flipped.
 * Neither moves the surface by more than twice the mesh's tolerance. */
#include "import/mesh.h"

/* A pass may bare further slivers. */
enum { MOST_PASSES = 32 };

static int end_of(const StlMesh *mesh, int half) {
    return mesh->corners.at[next_half(half)];
}

/* The link condition: the edge's ends have no common neighbours but the two beside it, and are not part of a
 * mere tetrahedron. `marks` is false for all points, before and after. */
static bool can_collapse(const StlMesh *mesh, int half, bool *marks) {
    int twin = mesh->twins.at[half], common = 0, neighbours = 0;
    for (int h = mesh_turn(mesh, half); h != half; h = mesh_turn(mesh, h), neighbours++)
        marks[end_of(mesh, h)] = true;
    bool twice = marks[end_of(mesh, half)];
    for (int h = mesh_turn(mesh, twin); h != twin; h = mesh_turn(mesh, h), neighbours++)
        common += marks[end_of(mesh, h)];
    for (int h = mesh_turn(mesh, half); h != half; h = mesh_turn(mesh, h))
        marks[end_of(mesh, h)] = false;
    return !twice && common == 2 && neighbours > 4 &&
           mesh->corners.at[previous_half(half)] != mesh->corners.at[previous_half(twin)];
}

static void collapse(StlMesh *mesh, int half) {
    int sides[2] = {half, mesh->twins.at[half]};
    for (int h = mesh_turn(mesh, sides[1]); h != sides[1]; h = mesh_turn(mesh, h))
        mesh->corners.at[h] = mesh->corners.at[half];
    for (int k = 0; k < 2; k++) {
        mesh_make_twins(mesh, mesh->twins.at[next_half(sides[k])], mesh->twins.at[previous_half(sides[k])]);
        mesh->corners.at[sides[k] - sides[k] % 3] = DROPPED;
    }
}

/* The edge runs from a to b, with the cap's corner c on its left, and d on its right. */
static bool flip(StlMesh *mesh, int half) {
    int twin = mesh->twins.at[half], ca = previous_half(half), db = previous_half(twin);
    Vec3 a = mesh_corner(mesh, half), b = mesh_corner(mesh, twin), c = mesh_corner(mesh, ca),
         d = mesh_corner(mesh, db);
    bool better = triangle_height(b, a, d) < mesh->tolerance
                      ? vec_distance(c, d) < vec_distance(a, b) &&
                            fmax(vec_distance(a, d), vec_distance(b, d)) < vec_distance(a, b)
                      : fmin(triangle_height(a, d, c), triangle_height(b, c, d)) > triangle_height(a, b, c) &&
                            vec_dot(triangle_area(a, d, c), triangle_area(b, c, d)) > 0;
    if (!better || mesh->corners.at[ca] == mesh->corners.at[db])
        return false;
    for (int h = mesh_turn(mesh, ca); h != ca; h = mesh_turn(mesh, h))
        if (end_of(mesh, h) == mesh->corners.at[db])
            return false;
    int beyond_bc = mesh->twins.at[next_half(half)], beyond_ad = mesh->twins.at[next_half(twin)];
    mesh->corners.at[next_half(half)] = mesh->corners.at[db];
    mesh->corners.at[next_half(twin)] = mesh->corners.at[ca];
    mesh_make_twins(mesh, half, beyond_ad);
    mesh_make_twins(mesh, twin, beyond_bc);
    mesh_make_twins(mesh, next_half(half), next_half(twin));
    return true;
}

static bool mend(StlMesh *mesh, int t, bool *marks) {
    int first = 3 * t, shortest = 0, longest = 0;
    if (mesh->corners.at[first] == DROPPED)
        return false;
    Vec3 p[3] = {mesh_corner(mesh, first), mesh_corner(mesh, first + 1), mesh_corner(mesh, first + 2)};
    if (triangle_height(p[0], p[1], p[2]) >= mesh->tolerance)
        return false;
    double lengths[3];
    for (int k = 0; k < 3; k++) {
        lengths[k] = vec_distance(p[k], p[(k + 1) % 3]);
        shortest = lengths[k] < lengths[shortest] ? k : shortest;
        longest = lengths[k] > lengths[longest] ? k : longest;
    }
    if (lengths[shortest] >= 2 * mesh->tolerance || !can_collapse(mesh, first + shortest, marks))
        return flip(mesh, first + longest);
    collapse(mesh, first + shortest);
    return true;
}

void mesh_remove_slivers(StlMesh *mesh) {
    bool *marks = NEW(bool, mesh->points.count), changed = true;
    for (int pass = 0; changed && pass < MOST_PASSES; pass++) {
        changed = false;
        for (int k = 0, count = mesh_triangle_count(mesh); k < count; k++)
            changed |= mend(mesh, pass % 2 ? count - 1 - k : k, marks);
    }
    free(marks);
    mesh_compact(mesh);
}
