#include "shape/shape.h"

/* The dividers start at angles that no symmetry of a lattice favours. */
#define FIRST_DIVIDER 0.3719
static const Vec3 SPHERE_AXIS = {{0.1309, 0.2113, 1}};

double quadric_value(const Quadric *quadric, Vec3 p) {
    double sum = quadric->constant;
    for (int k = 0; k < 3; k++) {
        double d = p.at[k] - quadric->centre.at[k];
        sum += (quadric->square.at[k] * d + quadric->linear.at[k]) * d;
    }
    return sum;
}

Vec3 quadric_gradient(const Quadric *quadric, Vec3 p) {
    Vec3 gradient = quadric->linear;
    for (int k = 0; k < 3; k++)
        gradient.at[k] += 2 * quadric->square.at[k] * (p.at[k] - quadric->centre.at[k]);
    return gradient;
}

/* No axis has both a square and a linear term, so a term is least at an end or at the centre. */
void quadric_range(const Quadric *quadric, const Box *box, double range[2]) {
    range[0] = range[1] = quadric->constant;
    for (int k = 0; k < 3; k++) {
        double square = quadric->square.at[k], linear = quadric->linear.at[k];
        double low = box->low.at[k] - quadric->centre.at[k], high = box->high.at[k] - quadric->centre.at[k];
        double a = (square * low + linear) * low, b = (square * high + linear) * high;
        range[0] += square > 0 && low < 0 && high > 0 ? 0 : a < b ? a : b;
        range[1] += a < b ? b : a;
    }
}

static Vec3 axis_vector(int axis, double length) {
    Vec3 vector = {0};
    vector.at[axis] = length;
    return vector;
}

static void add_line(Shape *shape, int start, int end) {
    Curve line = curve_segment(3, shape->corners[start].at, shape->corners[end].at);
    shape->edges[shape->edge_count++] = (ShapeEdge){start, end, {.type = CURVE_SPLINE, .spline = line}};
}

/* From one corner to the opposite one, about `axis`. */
static void add_half_circle(Shape *shape, int start, int end, Vec3 axis) {
    Vec3 radial = vec_scale(vec_sub(shape->corners[start], shape->corners[end]), 0.5);
    Frame frame = {vec_add(shape->corners[end], radial), axis, vec_unit(radial)};
    EdgeCurve arc = {.type = CURVE_ARC, .frame = frame, .radius = vec_norm(radial), .sweep = PI};
    shape->edges[shape->edge_count++] = (ShapeEdge){start, end, arc};
}

static void add_side(ShapeFace *shape_face, int edge, bool forward) {
    shape_face->edges[shape_face->edge_count] = edge;
    shape_face->forward[shape_face->edge_count++] = forward;
}

/* A half-space with one flat face, through `origin` and facing along an axis or against it. */
static ShapeFace *add_plane(Shape *shape, Vec3 origin, int axis, double sign) {
    Vec3 normal = axis_vector(axis, sign);
    shape->half_spaces[shape->half_space_count] = (Quadric){.centre = origin, .linear = normal};
    ShapeFace *shape_face = &shape->faces[shape->face_count++];
    *shape_face = (ShapeFace){
        .half_space = shape->half_space_count++,
        .surface = {.type = SURFACE_PLANE, .frame = {origin, normal, axis_vector((axis + 1) % 3, 1)}}};
    return shape_face;
}

/* A face of the latest half-space, whose middle lies in direction `middle` from the centre, at u = pi. */
static ShapeFace *add_round_face(Shape *shape, int type, double radius, Vec3 axis, Vec3 middle) {
    int half_space = shape->half_space_count - 1, sector = 0;
    for (int k = 0; k < shape->divider_count; k++)
        sector |= (vec_dot(shape->dividers[k].linear, middle) > 0) << k;
    Frame frame = {shape->half_spaces[half_space].centre, axis, vec_scale(middle, -1)};
    ShapeFace *shape_face = &shape->faces[shape->face_count++];
    *shape_face = (ShapeFace){.half_space = half_space,
                              .sector = sector,
                              .surface = {.type = type, .frame = frame, .radius = radius}};
    return shape_face;
}

/* (|d|^2 - r^2) / 2r, over the axes where `axes` is 1. */
static void add_round_half_space(Shape *shape, Vec3 centre, Vec3 axes, double radius) {
    shape->half_spaces[shape->half_space_count++] =
        (Quadric){.centre = centre, .square = vec_scale(axes, 0.5 / radius), .constant = -radius / 2};
}

/* Bit k of a corner's number is set at the far end of axis k. */
static void make_box(Shape *shape, Vec3 origin, Vec3 size) {
    int edge_from[MAX_CLIP_VERTICES][3];
    shape->corner_count = 8;
    for (int c = 0; c < 8; c++)
        shape->corners[c] = vec_add(origin, vec3(c & 1 ? size.x : 0, c & 2 ? size.y : 0, c & 4 ? size.z : 0));
    for (int c = 0; c < 8; c++)
        for (int k = 0; k < 3; k++) {
            edge_from[c][k] = shape->edge_count;
            if (!(c >> k & 1))
                add_line(shape, c, c | 1 << k);
        }
    for (int side = 0; side < 6; side++) {
        int axis = side / 2, far = side % 2, first = far << axis;
        int a = (axis + 2 - far) % 3, b = (axis + 1 + far) % 3;
        ShapeFace *shape_face = add_plane(shape, shape->corners[first], axis, far ? 1 : -1);
        add_side(shape_face, edge_from[first][a], true);
        add_side(shape_face, edge_from[first | 1 << a][b], true);
        add_side(shape_face, edge_from[first | 1 << b][a], false);
        add_side(shape_face, edge_from[first][b], false);
    }
}

/* Corners and half circles 0 and 1 are at the bottom, and 2 and 3 at the top; edges 4 and 5 rise. */
static void make_cylinder(Shape *shape, Vec3 foot, double radius, double height, double angle) {
    Vec3 up = vec3(0, 0, 1), out = vec3(cos(angle), sin(angle), 0), across = vec_cross(up, out);
    shape->corner_count = 4;
    for (int c = 0; c < 4; c++)
        shape->corners[c] = vec_step(vec_step(foot, c & 1 ? -radius : radius, out), c & 2 ? height : 0, up);
    for (int c = 0; c < 4; c++)
        add_half_circle(shape, c, c ^ 1, up);
    add_line(shape, 0, 2);
    add_line(shape, 1, 3);
    shape->dividers[shape->divider_count++] = (Quadric){.centre = foot, .linear = across};
    add_round_half_space(shape, foot, vec3(1, 1, 0), radius);
    for (int k = 0; k < 2; k++) {
        ShapeFace *shape_face =
            add_round_face(shape, SURFACE_CYLINDER, radius, up, vec_scale(across, k ? -1 : 1));
        add_side(shape_face, k, true);
        add_side(shape_face, 5 - k, true);
        add_side(shape_face, 2 + k, false);
        add_side(shape_face, 4 + k, false);
    }
    for (int top = 0; top < 2; top++) {
        ShapeFace *shape_face = add_plane(shape, vec_step(foot, top * height, up), 2, top ? 1 : -1);
        add_side(shape_face, 2 * top, top);
        add_side(shape_face, 2 * top + 1, top);
    }
}

/* Four lunes between two corners. Each lies along the equator of its own frame, clear of that frame's poles.
 */
static void make_sphere(Shape *shape, Vec3 centre, double radius, double angle) {
    Vec3 up = vec_unit(vec_add(SPHERE_AXIS, vec3(0.1 * sin(angle), 0, 0))), out[4];
    out[0] = vec_unit(vec_cross(up, vec3(cos(angle), sin(angle), 0)));
    for (int k = 1; k < 4; k++)
        out[k] = vec_cross(up, out[k - 1]);
    shape->corner_count = 2;
    for (int k = 0; k < 2; k++) {
        shape->corners[k] = vec_step(centre, k ? radius : -radius, up);
        shape->dividers[shape->divider_count++] = (Quadric){.centre = centre, .linear = out[k]};
    }
    add_round_half_space(shape, centre, vec3(1, 1, 1), radius);
    for (int k = 0; k < 4; k++) {
        Vec3 middle = vec_unit(vec_add(out[k], out[(k + 1) % 4]));
        add_half_circle(shape, 0, 1, vec_cross(out[k], up));
        ShapeFace *shape_face = add_round_face(shape, SURFACE_SPHERE, radius, vec_cross(middle, up), middle);
        add_side(shape_face, (k + 1) % 4, true);
        add_side(shape_face, k, false);
    }
}

Shape shape_make(const Block *block, double turn) {
    Shape shape = {0};
    Vec3 size = block->size, centre = vec_step(block->moved, 0.5, size);
    if (block->clip == CLIP_BOX)
        make_box(&shape, block->moved, size);
    else if (block->clip == CLIP_CYLINDER)
        make_cylinder(&shape, vec3(centre.x, centre.y, block->moved.z), block_radius(block), size.z,
                      FIRST_DIVIDER + turn);
    else if (block->clip == CLIP_SPHERE)
        make_sphere(&shape, centre, block_radius(block), FIRST_DIVIDER + turn);
    return shape;
}

void shape_free(Shape *shape) {
    for (int k = 0; k < shape->edge_count; k++)
        edge_curve_free(&shape->edges[k].curve);
    *shape = (Shape){0};
}
