/* Any bytes as STL. What is accepted must be a sound shape that has the volume of the repaired mesh. */
#include "brep/zones.h"
#include "fuzz.h"
#include "import/mesh.h"
#include "shape/recognise.h"
#include "shape/records.h"

static void compare_volumes(const StlMesh *mesh, const ZoneComplexes *solids) {
    double volume = 0, area = 0;
    for (size_t s = 0; s < mesh->shells.count; s++)
        volume += mesh->shells.at[s].is_cavity ? -mesh->shells.at[s].volume : mesh->shells.at[s].volume;
    for (int t = 0; t < mesh_triangle_count(mesh); t++)
        area += vec_norm(mesh_area(mesh, t)) + mesh->tolerance * mesh->size;
    for (size_t s = 0; s < solids->count; s++) {
        double volumes[2], *areas = NEW(double, solids->at[s].faces.count);
        zone_complex_measure(&solids->at[s], volumes, areas);
        volume -= volumes[1];
        free(areas);
    }
    REQUIRE(fabs(volume) <= mesh->tolerance * (area + mesh->size * mesh->size));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Error error = {0};
    StlMesh mesh = {0};
    ZoneComplexes solids = {0};
    Input *input = input_adopt(fuzz_file(data, size), "input");
    if (mesh_import(input, shape_recognise_bytes(data, size).format != SHAPE_STL_TEXT, 1, &mesh, &solids,
                    &error)) {
        REQUIRE(shape_check(&solids, &error) && shape_check_senses(&solids, &error));
        compare_volumes(&mesh, &solids);
    } else {
        REQUIRE(error.status == STATUS_DATA && *error.message);
    }
    zone_complexes_free(&solids);
    mesh_free(&mesh);
    input_close(input);
    return 0;
}
