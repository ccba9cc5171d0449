/* The steps from an STL file to solids, in their order. */
#include "base/report.h"
#include "import/mesh.h"

static bool repair(StlMesh *mesh, Error *error) {
    if (!mesh_stitch(mesh, error) || !mesh_connect(mesh, error))
        return false;
    mesh_remove_slivers(mesh);
    return mesh_find_shells(mesh, error) && mesh_nest(mesh, error);
}

/* Bodies that share only some of their triangles make no sound union, but may each be sound. */
static bool repair_either_way(StlMesh *mesh, Error *error) {
    size_t count = mesh->corners.count, notes = mesh->notes.count;
    IntList original = {memory_copy(mesh->corners.at, count, sizeof(int)), count, count};
    Error first = {0};
    bool ok = repair(mesh, &first);
    if (!ok && mesh->lost_inner_walls) {
        free(mesh->corners.at);
        mesh->corners = original;
        original = (IntList){0};
        mesh->twins.count = mesh->shell_of.count = 0;
        mesh->solid_count = 0;
        mesh->notes.count = notes;
        mesh->keeps_inner_walls = true;
        ok = repair(mesh, &(Error){0});
    }
    LIST_FREE(original);
    return ok || FAIL(error, "%s", first.message);
}

bool mesh_import(Input *input, bool binary, double unit, StlMesh *mesh, ZoneComplexes *solids, Error *error) {
    if (!mesh_read(input, binary, unit, mesh, error) || !repair_either_way(mesh, error) ||
        !mesh_make_solids(mesh, solids, error))
        return false;
    for (size_t at = 0; at < mesh->notes.count; at += strlen(mesh->notes.at + at) + 1)
        report("%s", mesh->notes.at + at);
    return true;
}
