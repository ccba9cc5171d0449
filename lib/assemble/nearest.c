/* The nearest point of a wall, which tells where something lies that no cut touches. */
#include "assemble/input.h"
#include "base/point_text.h"
#include "spline/project.h"

typedef struct {
    const CellGrid *grid;
    int wall;
    Vec3 from;
    double distance;
    bool above;
} NearestWall;

static bool search_instance(void *context, const PlacedInstance *instance, Error *error) {
    (void)error;
    NearestWall *nearest = context;
    const PlacedNet *placed = &instance->walls[nearest->wall];
    Vec3 p = vec_sub(nearest->from, instance->shift);
    if (!placed->surface.points || vec_distance(p, box_nearest(&placed->box, p)) >= nearest->distance)
        return true;
    Foot foot = surface_nearest(&placed->surface, p, (double[2]){0});
    if (vec_distance(p, foot.point) < nearest->distance) {
        nearest->distance = vec_distance(p, foot.point);
        nearest->above = (foot.height > 0) != grid_place(nearest->grid, &instance->at)->mirrored;
    }
    return true;
}

bool lattice_is_above(Lattice *lattice, int wall, Vec3 p, bool *above, Error *error) {
    CellGrid near = grid_around(&lattice->grid, &(Box){p, p}, &lattice->reach, VERTEX_REACH + 1);
    NearestWall nearest = {&near, wall, p, INFINITY, false};
    bool ok = lattice_sweep(lattice, &near, "searching", 1, search_instance, &nearest, error);
    *above = nearest.above;
    return ok && (nearest.distance < INFINITY ||
                  FAIL(error, "the stream has no wall near %s, which lies on the shape",
                       point_text(p, model_scale(&lattice->model)).text));
}
