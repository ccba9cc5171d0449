/* The layers under a shape's sides divide each of its coordinates into up to three intervals: x, y and z of a
 * box, the radius and z of a cylinder, and the radius of a sphere. A cell of that grid fills the union of its
 * layers' fills, and neighbours of equal fill are one zone. */
#include "shape/primitives.h"

#include "base/sets.h"
#include "shape/block.h"
#include "shape/polyhedron.h"

/* The edges that divide a round surface start at angles that no symmetry of a lattice favours. */
#define FIRST_DIVIDER 0.3719
static const Vec3 SPHERE_AXIS = {{0.1309, 0.2113, 1}};
/* The least thickness of a layer, and of the room between layers, as a share of the shape's size. */
#define THINNEST 1e-6

enum { NONE = -1, RADIAL = 0, AXIAL = 2, LEVELS = 4, NODES = LEVELS * LEVELS * LEVELS };

/* Interval k lies between levels k and k + 1. */
typedef struct {
    int count, middle; /* of intervals, and the one that is no layer */
    double levels[LEVELS];
    int fills[LEVELS - 1];
    const SkinFace *ends[2]; /* NULL at the axis or the centre */
} Layering;

/* A node has the number of the cell of which it is the lowest corner. */
typedef struct {
    Layering axes[3];
    int zones[NODES]; /* 0 outside */
} ZoneGrid;

static const int STRIDES[3] = {1, LEVELS, LEVELS *LEVELS};

static int level_of(int node, int axis) {
    return node / STRIDES[axis] % LEVELS;
}

static bool divide_axis(Layering *axis, double low, double high, const SkinFace *below, const SkinFace *above,
                        double thickness, double size, Error *error) {
    *axis = (Layering){.levels = {low}, .ends = {below, above}};
    if (below && below->fill) {
        axis->fills[axis->count++] = below->fill;
        axis->levels[axis->count] = low + thickness;
    }
    axis->middle = axis->count++;
    if (above->fill) {
        axis->levels[axis->count] = high - thickness;
        axis->fills[axis->count++] = above->fill;
    }
    axis->levels[axis->count] = high;
    if (axis->count == 1)
        return true;
    if (thickness < THINNEST * size)
        return FAIL_USAGE(error, "--skin %g mm is too thin for this shape; the least is %g mm", thickness,
                          THINNEST * size);
    return axis->levels[axis->middle + 1] - axis->levels[axis->middle] >= THINNEST * size ||
           FAIL_USAGE(
               error, "--skin %g mm leaves no room for the lattice under side %s; it must be below %g mm",
               thickness, (above->fill || !below ? above : below)->side, (high - low) / (axis->count - 1));
}

/* NONE outside. */
static int cell_fill(const ZoneGrid *grid, int cell) {
    int fill = FILL_LATTICE;
    for (int k = 0; k < 3; k++) {
        if (level_of(cell, k) >= grid->axes[k].count)
            return NONE;
        fill |= grid->axes[k].fills[level_of(cell, k)];
    }
    return fill;
}

/* The lattice's zone is number 1. */
static void find_zones(ZoneGrid *grid, ZoneComplex *solid) {
    int sets[NODES];
    for (int cell = 0; cell < NODES; cell++) {
        sets[cell] = cell;
        for (int k = 0; k < 3; k++)
            if (level_of(cell, k) && cell_fill(grid, cell) == cell_fill(grid, cell - STRIDES[k]))
                set_join(sets, cell, cell - STRIDES[k]);
    }
    LIST_PUSH(solid->fills, FILL_LATTICE);
    LIST_PUSH(solid->fills, FILL_LATTICE);
    for (int cell = 0; cell < NODES; cell++) {
        int fill = cell_fill(grid, cell), first = set_find(sets, cell);
        if (fill == NONE || fill == FILL_LATTICE) {
            grid->zones[cell] = fill == FILL_LATTICE;
        } else if (first < cell) {
            grid->zones[cell] = grid->zones[first];
        } else {
            grid->zones[cell] = (int)solid->fills.count;
            LIST_PUSH(solid->fills, fill);
        }
    }
}

/* Whether the faces at a level look along the axis, which is away from the lattice. */
static bool looks_up(const ZoneGrid *grid, int axis, int level) {
    return level > grid->axes[axis].middle;
}

/* The zones behind and in front of the side of a cell that is lowest along an axis, as one number; 0 if that
 * side is no face. */
static int zones_at(const ZoneGrid *grid, int axis, int cell) {
    int level = level_of(cell, axis);
    int below = level ? grid->zones[cell - STRIDES[axis]] : 0, above = grid->zones[cell];
    if (below == above || (!level && !grid->axes[axis].ends[0]))
        return 0;
    return looks_up(grid, axis, level) ? below * NODES + above : above * NODES + below;
}

static ZoneFace *add_face(ZoneComplex *solid, const ZoneGrid *grid, int axis, int cell, FaceSurface surface) {
    int zones = zones_at(grid, axis, cell);
    bool up = looks_up(grid, axis, level_of(cell, axis));
    ZoneFace face = {.surface = surface,
                     .same_sense = up || surface.type == SURFACE_PLANE,
                     .zones = {zones / NODES, zones % NODES},
                     .label.colour = NO_COLOUR};
    const SkinFace *side = grid->axes[axis].ends[up];
    if (!face.zones[IN_FRONT] && side) {
        face.label.number = side->number;
        face.label.name = text_copy(side->side);
    }
    while ((size_t)face.group < solid->faces.count && !zone_faces_alike(&solid->faces.at[face.group], &face))
        face.group++;
    LIST_PUSH(solid->faces, face);
    return &solid->faces.at[solid->faces.count - 1];
}

static FaceSurface plane_at(const ZoneGrid *grid, int axis, int level, Vec3 origin) {
    FaceSurface plane = {.type = SURFACE_PLANE, .frame.origin = origin};
    plane.frame.origin.at[axis] = grid->axes[axis].levels[level];
    plane.frame.z.at[axis] = looks_up(grid, axis, level) ? 1 : -1;
    plane.frame.x.at[(axis + 1) % 3] = 1;
    return plane;
}

/* Joins the cells' sides across one axis into faces. */
static void add_box_faces(ZoneComplex *solid, const ZoneGrid *grid, int axis, Vec3 origin,
                          PieceSides *sides) {
    int sets[NODES], faces[NODES], across[2] = {(axis + 1) % 3, (axis + 2) % 3};
    int a = STRIDES[across[0]], b = STRIDES[across[1]];
    for (int cell = 0; cell < NODES; cell++) {
        sets[cell] = cell;
        for (int k = 0; k < 2; k++) {
            int before = cell - STRIDES[across[k]];
            if (level_of(cell, across[k]) && zones_at(grid, axis, cell) == zones_at(grid, axis, before))
                set_join(sets, cell, before);
        }
    }
    for (int cell = 0; cell < NODES; cell++) {
        int first = set_find(sets, cell), level = level_of(cell, axis);
        if (!zones_at(grid, axis, cell))
            continue;
        faces[cell] = first == cell ? (int)solid->faces.count : faces[first];
        if (first == cell)
            add_face(solid, grid, axis, cell, plane_at(grid, axis, level, origin));
        int corners[5] = {cell, cell + a, cell + a + b, cell + b, cell}, up = looks_up(grid, axis, level);
        int beyond[4] = {level_of(cell, across[1]) ? cell - b : NONE, cell + a, cell + b,
                         level_of(cell, across[0]) ? cell - a : NONE};
        for (int k = 0; k < 4; k++)
            if (beyond[k] == NONE || set_find(sets, beyond[k]) != first)
                LIST_PUSH(*sides, (PieceSide){faces[cell], corners[k + !up], corners[k + up]});
    }
}

static void make_box(ZoneComplex *solid, const ZoneGrid *grid, Vec3 origin, double size) {
    Vec3 points[NODES];
    PieceSides sides = {0};
    for (int axis = 0; axis < 3; axis++) {
        for (int node = 0; node < NODES; node++)
            points[node].at[axis] = grid->axes[axis].levels[level_of(node, axis)];
        add_box_faces(solid, grid, axis, origin, &sides);
    }
    polyhedron_close(solid, points, NODES, &sides, THINNEST * size / 10);
    LIST_FREE(sides);
}

static int add_half_circle(ZoneComplex *solid, int start, int end, Frame frame, double radius) {
    LIST_PUSH(solid->edges,
              (ZoneEdge){{start, end}, {.type = CURVE_ARC, .frame = frame, .radius = radius, .sweep = PI}});
    return (int)solid->edges.count - 1;
}

/* Adds the loop that runs through these coedges, or back through them. */
static void add_loop(ZoneFace *face, const ZoneCoedge *coedges, int count, bool as_given) {
    for (int k = 0; k < count; k++) {
        ZoneCoedge coedge = coedges[as_given ? k : count - 1 - k];
        coedge.forward = coedge.forward == as_given;
        LIST_PUSH(face->coedges, coedge);
    }
    LIST_PUSH(face->loop_sizes, count);
}

/* A cylinder's grid, turned about the z axis of a frame. */
typedef struct {
    ZoneComplex *solid;
    const ZoneGrid *grid;
    Frame frame;
    int circles[NODES]; /* the second half circle of each node's circle, or 0 */
} Revolution;

/* The first of the circle's two edges, which run anticlockwise from the frame's x axis. */
static int circle_at(Revolution *revolution, int node) {
    ZoneComplex *solid = revolution->solid;
    if (!revolution->circles[node]) {
        const Layering *axes = revolution->grid->axes;
        Frame frame = revolution->frame;
        frame.origin.z = axes[AXIAL].levels[level_of(node, AXIAL)];
        double radius = axes[RADIAL].levels[level_of(node, RADIAL)];
        for (int k = 0, first = (int)solid->vertices.count; k < 2; k++) {
            LIST_PUSH(solid->vertices, vec_step(frame.origin, radius, frame.x));
            revolution->circles[node] = add_half_circle(solid, first + k, first + 1 - k, frame, radius);
            frame.x = vec_scale(frame.x, -1);
        }
    }
    return revolution->circles[node] - 1;
}

static void add_annulus(Revolution *revolution, int inner, int outer) {
    const ZoneGrid *grid = revolution->grid;
    int level = level_of(inner, AXIAL);
    ZoneFace *face = add_face(revolution->solid, grid, AXIAL, inner,
                              plane_at(grid, AXIAL, level, revolution->frame.origin));
    bool has_hole = level_of(inner, RADIAL) || grid->axes[RADIAL].ends[0];
    for (int hole = 0; hole <= has_hole; hole++) {
        int first = circle_at(revolution, hole ? inner : outer);
        ZoneCoedge loop[] = {{.edge = first, .forward = true}, {.edge = first + 1, .forward = true}};
        add_loop(face, loop, 2, looks_up(grid, AXIAL, level) != hole);
    }
}

static void add_band(Revolution *revolution, int foot, int head) {
    ZoneComplex *solid = revolution->solid;
    int low = circle_at(revolution, foot), high = circle_at(revolution, head), lines[2];
    for (int k = 0; k < 2; k++)
        lines[k] = zone_add_line(solid, solid->edges.at[low].ends[k], solid->edges.at[high].ends[k]);
    for (int k = 0; k < 2; k++) {
        FaceSurface surface = {.type = SURFACE_CYLINDER,
                               .frame = revolution->frame,
                               .radius = solid->edges.at[low].curve.radius};
        surface.frame.x = vec_scale(vec_cross(surface.frame.z, surface.frame.x), k ? 1 : -1);
        ZoneFace *face = add_face(solid, revolution->grid, RADIAL, foot, surface);
        ZoneCoedge loop[] = {{.edge = low + k, .forward = true},
                             {.edge = lines[1 - k], .forward = true},
                             {.edge = high + k},
                             {.edge = lines[k]}};
        add_loop(face, loop, 4, face->same_sense);
    }
}

/* Each straight run of the profile between the same two zones sweeps a band or an annulus. */
static void make_cylinder(ZoneComplex *solid, const ZoneGrid *grid, Vec3 foot, double angle) {
    Revolution revolution = {solid, grid, {foot, vec3(0, 0, 1), vec3(cos(angle), sin(angle), 0)}, {0}};
    for (int axis = RADIAL; axis <= AXIAL; axis += AXIAL - RADIAL)
        for (int cell = 0, along = RADIAL + AXIAL - axis; cell < NODES; cell++) {
            int zones = zones_at(grid, axis, cell), end = cell;
            if (!zones || (level_of(cell, along) && zones_at(grid, axis, cell - STRIDES[along]) == zones))
                continue;
            while (zones_at(grid, axis, end) == zones)
                end += STRIDES[along];
            (axis == RADIAL ? add_band : add_annulus)(&revolution, cell, end);
        }
}

/* Four lunes between two vertices. Each lies along the equator of its own frame, clear of that frame's poles.
 */
static void add_sphere(ZoneComplex *solid, const ZoneGrid *grid, int level, Vec3 centre, double angle) {
    Vec3 up = vec_unit(vec_add(SPHERE_AXIS, vec3(0.1 * sin(angle), 0, 0))), out[4];
    double radius = grid->axes[RADIAL].levels[level];
    out[0] = vec_unit(vec_cross(up, vec3(cos(angle), sin(angle), 0)));
    for (int k = 1; k < 4; k++)
        out[k] = vec_cross(up, out[k - 1]);
    int south = (int)solid->vertices.count, first = (int)solid->edges.count;
    for (int k = 0; k < 2; k++)
        LIST_PUSH(solid->vertices, vec_step(centre, k ? radius : -radius, up));
    for (int k = 0; k < 4; k++) {
        Vec3 middle = vec_unit(vec_add(out[k], out[(k + 1) % 4]));
        add_half_circle(solid, south, south + 1, (Frame){centre, vec_cross(out[k], up), vec_scale(up, -1)},
                        radius);
        FaceSurface surface = {.type = SURFACE_SPHERE,
                               .frame = {centre, vec_cross(middle, up), vec_scale(middle, -1)},
                               .radius = radius};
        ZoneCoedge loop[] = {{.edge = first + (k + 1) % 4, .forward = true}, {.edge = first + k}};
        add_loop(add_face(solid, grid, RADIAL, level * STRIDES[RADIAL], surface), loop, 2, true);
    }
}

static bool check_block(const Block *block, double size, Error *error) {
    if (block->clip != CLIP_BOX && block->clip != CLIP_CYLINDER && block->clip != CLIP_SPHERE)
        return FAIL_USAGE(error, "--clip %s is no built-in shape; use box, cylinder or sphere",
                          CLIP_NAMES[block->clip]);
    if (block->bore == 0)
        return true;
    if (block->clip != CLIP_CYLINDER)
        return FAIL_USAGE(error, "--bore needs --clip cylinder");
    double diameter = 2 * block_radius(block), least = 2 * THINNEST * size;
    return (block->bore >= least && block->bore <= diameter - least) ||
           FAIL_USAGE(error, "--bore %.9g mm must lie between %g mm and the cylinder's diameter, %g mm",
                      block->bore, least, diameter);
}

bool primitive_make(const Block *block, const Skin *skin, double turn, ZoneComplex *solid, Error *error) {
    SkinFace flat[] = {{1, "x-", 0}, {2, "x+", 0}, {3, "y-", 0}, {4, "y+", 0}, {5, "z-", 0}, {6, "z+", 0}};
    SkinFace round[] = {{1, "side", 0}, {2, "z-", 0}, {3, "z+", 0}, {4, "bore", 0}};
    Vec3 low = vec_add(block->corner, block->moved), high = vec_add(low, block->size);
    Vec3 centre = vec_step(low, 0.5, block->size);
    double size = vec_largest(block->size), thickness = skin->thickness;
    bool is_box = block->clip == CLIP_BOX, is_sphere = block->clip == CLIP_SPHERE, is_tube = block->bore > 0;
    ZoneGrid grid = {.axes = {{.count = 1}, {.count = 1}, {.count = 1}}};
    *solid = (ZoneComplex){0};
    bool ok = check_block(block, size, error) && skin_resolve(skin, is_box ? flat : round,
                                                              is_box      ? 6
                                                              : is_sphere ? 1
                                                                          : 3 + is_tube,
                                                              error);
    for (int k = 0; ok && is_box && k < 3; k++)
        ok = divide_axis(&grid.axes[k], low.at[k], high.at[k], &flat[2 * k], &flat[2 * k + 1], thickness,
                         size, error);
    if (ok && !is_box)
        ok = divide_axis(&grid.axes[RADIAL], block->bore / 2, block_radius(block), is_tube ? &round[3] : NULL,
                         &round[0], thickness, size, error) &&
             (is_sphere ||
              divide_axis(&grid.axes[AXIAL], low.z, high.z, &round[1], &round[2], thickness, size, error));
    if (!ok)
        return false;
    find_zones(&grid, solid);
    if (is_box)
        make_box(solid, &grid, low, size);
    else if (!is_sphere)
        make_cylinder(solid, &grid, vec3(centre.x, centre.y, low.z), FIRST_DIVIDER + turn);
    for (int level = grid.axes[RADIAL].count; is_sphere && level > 0; level--)
        add_sphere(solid, &grid, level, centre, FIRST_DIVIDER + turn);
    return true;
}
