#include "warp/turning.h"

#include <string.h>

#include "shape/block.h"

/* In radians. Half a circle passes, with room for rounding. */
#define MOST_TURN (PI + 1e-4)
/* In radians: the map may always add this much, so that a mild one splits nothing. The caps of a cylinder
 * or a sphere start at half a circle, and get more. */
#define FREE_TURN (PI / 8)
#define FREE_ROUND_TURN (PI / 3)
/* In radians: what the map adds between two samples, at most. */
#define STEP_TURN 0.2
enum { LEAST_STEPS = 12, MOST_STEPS = 100000, ISOCURVES = 5 };

/* A frame that is followed along a curve. Empty when zeroed. */
typedef struct {
    Vec3 axes[3], rotation;
    Box extent; /* of the rotations so far */
} MovingFrame;

typedef struct {
    MovingFrame before, after; /* the map */
} Course;

/* `across` is a second tangent of a surface. Without one, only the curve's tangent is followed. */
static void follow(MovingFrame *frame, Vec3 along, const Vec3 *across) {
    Vec3 axes[3] = {vec_unit(along)};
    Vec3 axis = vec_cross(frame->axes[0], axes[0]);
    double cosine = vec_dot(frame->axes[0], axes[0]);
    if (across) {
        axes[1] = vec_unit(vec_cross(along, *across));
        axes[2] = vec_cross(axes[0], axes[1]);
        /* Twice the sine times the axis, and twice the cosine: from the skew part and the trace. */
        axis = vec_add(axis, vec_add(vec_cross(frame->axes[1], axes[1]), vec_cross(frame->axes[2], axes[2])));
        cosine += vec_dot(frame->axes[1], axes[1]) + vec_dot(frame->axes[2], axes[2]) - 1;
    }
    double sine = vec_norm(axis);
    if (sine > 0)
        frame->rotation = vec_step(frame->rotation, atan2(sine, cosine) / sine, axis);
    box_add(&frame->extent, frame->rotation);
    memcpy(frame->axes, axes, sizeof axes);
}

/* Outside the part the map may be anything, so points that are known to lie there are passed over. */
static void add_point(const Turning *turning, Course *course, Vec3 p, Vec3 along, const Vec3 *across) {
    const Mapping *mapping = turning->mapping;
    if (mapping->clip && vec_distance(p, block_nearest(mapping->clip, p)) > mapping->slack)
        return;
    Affine jacobian = mapping_jacobian(mapping, p);
    double determinant = affine_determinant(&jacobian);
    if (!isfinite(determinant) || (determinant < 0) != turning->strain->mirrors)
        return;
    Vec3 image = affine_vector(&jacobian, across ? *across : along);
    follow(&course->before, along, across);
    follow(&course->after, affine_vector(&jacobian, along), across ? &image : NULL);
}

static double angle(const MovingFrame *frame) {
    return vec_distance(frame->extent.low, frame->extent.high);
}

static double excess(const Course *course, double free_turn) {
    double after = angle(&course->after);
    return after > fmax(MOST_TURN, angle(&course->before) + free_turn) ? after / PI : 0;
}

/* 0 if the map cannot add enough over this length. */
static int steps_for(const Turning *turning, double length) {
    double most = turning->strain->turn_rate * length;
    return most > FREE_TURN ? (int)clamp(most / STEP_TURN, LEAST_STEPS, MOST_STEPS) : 0;
}

/* Of a spline's control polygon, which is at least as long as the curve. */
static double path_length(const EdgeCurve *curve) {
    if (curve->type == CURVE_ARC)
        return curve->radius * curve->sweep;
    double length = 0;
    for (int k = 1; k < curve->spline.basis.count; k++)
        length += vec_distance(vec_load(curve->spline.points + 3 * k),
                               vec_load(curve->spline.points + 3 * (k - 1)));
    return length;
}

bool turning_is_mild(const Turning *turning) {
    return turning->strain->turn_range <= 2 * sin(FREE_ROUND_TURN / 2);
}

bool turning_possible(const Turning *turning, const Face *face) {
    double perimeter = 0;
    for (int k = 0; k < face->coedge_count; k++)
        perimeter += path_length(face->coedges[k].edge->curve);
    return steps_for(turning, perimeter / 2) > 0;
}

double turning_of_edge(const Turning *turning, const Edge *edge, const double range[2]) {
    Course course = {0};
    int steps = steps_for(turning, path_length(edge->curve) * (range[1] - range[0]));
    for (int k = 0; steps && k <= steps; k++) {
        Vec3 tangent,
            p = edge_curve_point(edge->curve, range[0] + (range[1] - range[0]) * k / steps, &tangent);
        add_point(turning, &course, vec_add(p, edge->shift), tangent, NULL);
    }
    return excess(&course, FREE_TURN);
}

/* Along the straight line between two points of the domain, whose coordinates run from 0 to 1. */
static Course follow_line(const Turning *turning, const Face *face, const Domain *domain,
                          const double from[2], const double to[2]) {
    double start[2], run[2];
    for (int d = 0; d < 2; d++) {
        start[d] = domain->low[d] + (domain->high[d] - domain->low[d]) * from[d];
        run[d] = (domain->high[d] - domain->low[d]) * (to[d] - from[d]);
    }
    Jet jet = face_surface_evaluate(face->surface, start[0] + run[0] / 2, start[1] + run[1] / 2, 1);
    int steps = steps_for(turning, vec_norm(vec_step(vec_scale(jet.u, run[0]), run[1], jet.v)));
    bool along_v = run[0] == 0;
    Course course = {0};
    for (int k = 0; steps && k <= steps; k++) {
        jet = face_surface_evaluate(face->surface, start[0] + run[0] * k / steps,
                                    start[1] + run[1] * k / steps, 1);
        add_point(turning, &course, vec_add(jet.p, face->shift), along_v ? jet.v : jet.u,
                  along_v ? &jet.u : &jet.v);
    }
    return course;
}

/* The turns of both directions can add up on a diagonal, as when a cylinder is twisted. */
double turning_of_face(const Turning *turning, const Face *face, const Domain *domain, int *direction) {
    double free_turn = face->surface->type > SURFACE_PLANE ? FREE_ROUND_TURN : FREE_TURN;
    double angles[2] = {0}, excesses[2] = {0}, diagonal = 0;
    for (int d = 0; d < 2; d++) {
        for (int line = 0; line < ISOCURVES; line++) {
            double at = line / (ISOCURVES - 1.0), from[2] = {at, at}, to[2] = {at, at};
            from[d] = 0, to[d] = 1;
            Course course = follow_line(turning, face, domain, from, to);
            angles[d] = fmax(angles[d], angle(&course.after));
            excesses[d] = fmax(excesses[d], excess(&course, free_turn));
        }
        Course course = follow_line(turning, face, domain, (double[]){0, d}, (double[]){1, !d});
        diagonal = fmax(diagonal, excess(&course, free_turn));
    }
    *direction = excesses[1] > excesses[0];
    if (excesses[*direction] > 0)
        return excesses[*direction];
    *direction = angles[1] > angles[0];
    return angles[*direction] > 0 ? diagonal : 0;
}
