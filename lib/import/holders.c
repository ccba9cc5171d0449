/* Point in polyhedron, for all shells at once. */
#include "base/polygon.h"
#include "import/touches.h"

static bool is_over(const StlMesh *mesh, int t, Vec3 p) {
    double corners[6];
    bool inside = false;
    for (int k = 0; k < 6; k++)
        corners[k] = mesh_corner(mesh, 3 * t + k / 2).at[k % 2];
    polygon_toggle(corners, 3, p.x, &p.y, 1, &inside);
    Vec3 normal = mesh_area(mesh, t);
    return inside && vec_dot(vec_sub(mesh_corner(mesh, 3 * t), p), normal) * normal.z > 0;
}

static int compare_ints(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

/* Counts the crossings of a ray along z, from a point in no special position. */
void touches_holders(const Touches *touches, int triangle, double depth, IntList *shells) {
    const StlMesh *mesh = touches->mesh;
    Vec3 a = mesh_corner(mesh, 3 * triangle), p = vec_step(a, -depth, vec_unit(mesh_area(mesh, triangle)));
    p = vec_step(p, 1 / PI, vec_sub(mesh_corner(mesh, 3 * triangle + 1), a));
    p = vec_step(p, exp(-1), vec_sub(mesh_corner(mesh, 3 * triangle + 2), a));
    size_t crossings = 0;
    shells->count = 0;
    box_tree_find(&touches->tree, &(Box){p, vec3(p.x, p.y, INFINITY)}, shells);
    for (size_t k = 0; k < shells->count; k++) {
        int t = shells->at[k];
        if (mesh->shell_of.at[t] != mesh->shell_of.at[triangle] && is_over(mesh, t, p))
            shells->at[crossings++] = mesh->shell_of.at[t];
    }
    if (crossings)
        qsort(shells->at, crossings, sizeof(int), compare_ints);
    shells->count = 0;
    for (size_t k = 0; k < crossings; k++)
        if (k + 1 < crossings && shells->at[k] == shells->at[k + 1])
            k++;
        else
            shells->at[shells->count++] = shells->at[k];
}
