/* The nearest point of a wall, which tells where something lies that no cut touches. */
#include "assemble/assembly.h"
#include "spline/project.h"

typedef struct {
    Assembly *assembly;
    NearestWall *nearest;
    int component;
} NearestSearch;

static bool note_component(void *context, const PendingFace *face, Error *error) {
    (void)error;
    NearestSearch *search = context;
    int component = search->assembly->component_of.at[face->coedges[0].nodes[0]];
    if (search->nearest->accept(search->nearest->context, component))
        search->component = component;
    return true;
}

static bool search_instance(void *context, const PlacedInstance *instance, Error *error) {
    NearestSearch *search = context;
    NearestWall *nearest = search->nearest;
    const PlacedNet *placed = &instance->walls[nearest->wall];
    Vec3 p = vec_sub(nearest->from, instance->shift), in_box;
    for (int k = 0; k < 3; k++)
        in_box.at[k] = clamp(p.at[k], placed->box.low.at[k], placed->box.high.at[k]);
    if (vec_distance(p, in_box) >= nearest->distance)
        return true;
    search->component = -1;
    if (nearest->accept) {
        walls_visit(&search->assembly->walls, instance, nearest->wall, false, note_component, search, error);
        if (search->component < 0)
            return true;
    }
    Foot foot = surface_nearest(&placed->surface, p);
    if (vec_distance(p, foot.point) < nearest->distance) {
        bool mirrored = search->assembly->lattice->grid.cell.places.at[instance->at.place].mirrored;
        nearest->distance = vec_distance(p, foot.point);
        nearest->above = (foot.height > 0) != mirrored;
        nearest->component = search->component;
    }
    return true;
}

bool assembly_nearest(Assembly *assembly, NearestWall *nearest, Error *error) {
    NearestSearch search = {assembly, nearest, -1};
    nearest->distance = INFINITY;
    nearest->component = -1;
    return lattice_sweep(assembly->lattice, "searching", 1, search_instance, &search, error);
}
