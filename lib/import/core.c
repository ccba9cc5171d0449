#include "import/core.h"

#include "base/polygon.h"
#include "base/segment.h"
#include "import/touches.h"
#include "shape/block.h"

/* In tolerances of the core. A core that is nearer to a built-in shape's boundary is meant to lie on it. */
enum { CLEARANCE = 4 };

/* Each solid counts as one shell, so a point is held by it if it lies in its material. */
static void append(StlMesh *both, const StlMesh *mesh) {
    int first = (int)both->points.count;
    for (size_t p = 0; p < mesh->points.count; p++)
        LIST_PUSH(both->points, mesh->points.at[p]);
    for (size_t h = 0; h < mesh->corners.count; h++)
        LIST_PUSH(both->corners, first + mesh->corners.at[h]);
    for (size_t t = 0; t < mesh->shell_of.count; t++)
        LIST_PUSH(both->shell_of, both->solid_count + mesh->shells.at[mesh->shell_of.at[t]].solid);
    both->solid_count += mesh->solid_count;
    both->tolerance = fmax(both->tolerance, mesh->tolerance);
}

/* With an empty shape, whether the core's solids keep clear of one another. */
bool core_find_in_mesh(const StlMesh *core, const StlMesh *shape, int *hosts) {
    StlMesh both = {0};
    append(&both, shape);
    append(&both, core);
    Touches touches = touches_find(&both);
    IntList holders = {0};
    bool clear = true;
    for (size_t k = 0; k < touches.list.count; k++)
        clear &= touches.list.at[k].shells[0] < shape->solid_count &&
                 touches.list.at[k].shells[1] < shape->solid_count;
    for (size_t s = 0; clear && s < shape->shells.count; s++) {
        touches_holders(&touches, shape->shells.at[s].largest, 0, &holders);
        clear = !holders.count || holders.at[holders.count - 1] < shape->solid_count;
    }
    for (size_t s = 0; clear && s < core->shells.count; s++) {
        touches_holders(&touches, mesh_triangle_count(shape) + core->shells.at[s].largest, 0, &holders);
        clear = shape->solid_count ? holders.count == 1 && *holders.at < shape->solid_count : !holders.count;
        hosts[core->shells.at[s].solid] = holders.count ? *holders.at : 0;
    }
    LIST_FREE(holders);
    touches_free(&touches);
    mesh_free(&both);
    return clear;
}

/* How far a point lies inside the box, cylinder or sphere. */
static double depth_in(const Block *block, Vec3 p) {
    int round_axes = block->clip == CLIP_SPHERE ? 3 : block->clip == CLIP_CYLINDER ? 2 : 0;
    Vec3 radial = vec_step(p, -0.5, block->size);
    double depth = INFINITY;
    for (int k = round_axes; k < 3; k++) {
        depth = fmin(depth, block->size.at[k] / 2 - fabs(radial.at[k]));
        radial.at[k] = 0;
    }
    return round_axes ? fmin(depth, block_radius(block) - vec_norm(radial)) : depth;
}

static double distance_from_axis(const StlMesh *mesh, int t, const Block *block) {
    Vec3 axis = vec3(block->size.x / 2, block->size.y / 2, 0);
    double corners[6], distance = INFINITY;
    for (int h = 3 * t, k = 0; k < 6; h++, k += 2) {
        Vec3 a = mesh_corner(mesh, h), b = mesh_corner(mesh, next_half(h));
        distance = fmin(distance, segment_distance(axis, vec3(a.x, a.y, 0), vec3(b.x, b.y, 0)));
        corners[k] = a.x;
        corners[k + 1] = a.y;
    }
    bool pierced = false;
    polygon_toggle(corners, 3, axis.x, &axis.y, 1, &pierced);
    return pierced ? 0 : distance;
}

bool core_find_in_block(const StlMesh *core, const Block *block, int *hosts) {
    double clearance = CLEARANCE * core->tolerance;
    for (int h = 0; h < (int)core->corners.count; h++)
        if (!(depth_in(block, mesh_corner(core, h)) > clearance))
            return false;
    for (int t = 0; block->bore > 0 && t < mesh_triangle_count(core); t++)
        if (!(distance_from_axis(core, t, block) > block->bore / 2 + clearance))
            return false;
    return core_find_in_mesh(core, &(StlMesh){0}, hosts);
}

static void move_core(ZoneComplex *core, ZoneComplex *host) {
    int vertices = (int)host->vertices.count, edges = (int)host->edges.count, faces = (int)host->faces.count;
    for (size_t k = 0; k < core->vertices.count; k++)
        LIST_PUSH(host->vertices, core->vertices.at[k]);
    for (size_t k = 0; k < core->edges.count; k++) {
        ZoneEdge edge = core->edges.at[k];
        LIST_PUSH(host->edges, (ZoneEdge){{edge.ends[0] + vertices, edge.ends[1] + vertices}, edge.curve});
    }
    for (size_t f = 0; f < core->faces.count; f++) {
        ZoneFace face = core->faces.at[f];
        for (size_t k = 0; k < face.coedges.count; k++)
            face.coedges.at[k].edge += edges;
        face.group += faces;
        face.zones[BEHIND] = (int)host->fills.count;
        face.zones[IN_FRONT] = 1;
        face.label.number = 0;
        LIST_PUSH(host->faces, face);
    }
    LIST_PUSH(host->fills, FILL_LATTICE);
    host->gap = fmax(host->gap, core->gap);
    core->edges.count = core->faces.count = 0;
}

void core_insert(ZoneComplexes *cores, const int *hosts, ZoneComplexes *solids) {
    for (size_t s = 0; s < solids->count; s++)
        solids->at[s].fills.at[1] = FILL_SOLID;
    for (size_t c = 0; c < cores->count; c++)
        move_core(&cores->at[c], &solids->at[hosts[c]]);
}
