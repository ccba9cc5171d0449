#include "warp/turning.h"

/* In radians. Half a circle passes, with room for rounding. */
#define MOST_TURN (PI + 1e-4)
/* In radians: the map may always add this much, so that a mild one splits nothing. The caps of a cylinder
 * or a sphere start at half a circle, and get more. */
#define FREE_TURN (PI / 8)
#define FREE_ROUND_TURN (PI / 3)
/* In radians: what the map adds between two samples, at most. */
#define STEP_TURN 0.2
/* Of the longer derivative of a surface: if the other is shorter, the normal is rounding. */
#define AT_POLE 1e-7
enum { LEAST_STEPS = 12, MOST_STEPS = 100000, ISOCURVES = 5 };

/* A frame that is followed along a curve. Empty when zeroed. */
typedef struct {
    Vec3 axes[3], rotation;
    Box extent; /* of the rotations so far */
} MovingFrame;

typedef struct {
    MovingFrame before, after; /* the map */
} FramePair;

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

/* Outside the part the map may be anything, so points that are known to lie there are passed over, as are
 * poles. */
static void add_point(const Strain *strain, FramePair *frames, Vec3 p, Vec3 along, const Vec3 *across) {
    const Mapping *mapping = strain->mapping;
    if (mapping_outside(mapping, p) > mapping->slack ||
        (across && !(vec_norm(vec_cross(along, *across)) >
                     AT_POLE * (vec_dot(along, along) + vec_dot(*across, *across)))))
        return;
    Affine jacobian = mapping_jacobian(mapping, p);
    double determinant = affine_determinant(&jacobian);
    if (!isfinite(determinant) || (determinant < 0) != strain->mirrors)
        return;
    Vec3 image = affine_vector(&jacobian, across ? *across : along);
    follow(&frames->before, along, across);
    follow(&frames->after, affine_vector(&jacobian, along), across ? &image : NULL);
}

static double angle(const MovingFrame *frame) {
    return box_diagonal(&frame->extent);
}

static double excess(const FramePair *frames, double free_turn) {
    double after = angle(&frames->after);
    return after > fmax(MOST_TURN, angle(&frames->before) + free_turn) ? after / PI : 0;
}

/* 0 if the map cannot add enough over this length. */
static int steps_for(const Strain *strain, double length) {
    double most = strain->turn_rate * length;
    return most > FREE_TURN ? (int)clamp(most / STEP_TURN, LEAST_STEPS, MOST_STEPS) : 0;
}

/* Of a spline's control polygon, which is at least as long as the curve. */
static double curve_length(const EdgeCurve *curve) {
    if (curve->type == CURVE_ARC)
        return curve->radius * curve->sweep;
    double length = 0;
    for (int k = 1; k < curve->spline.basis.count; k++)
        length += vec_distance(vec_load(curve->spline.points + 3 * k),
                               vec_load(curve->spline.points + 3 * (k - 1)));
    return length;
}

bool turning_is_mild(const Strain *strain) {
    return strain->turn_range <= 2 * sin(FREE_ROUND_TURN / 2);
}

bool turning_possible(const Strain *strain, const Face *face) {
    double perimeter = 0;
    for (int k = 0; k < face->coedge_count; k++)
        perimeter += curve_length(face->coedges[k].edge->curve);
    return steps_for(strain, perimeter / 2) > 0;
}

double turning_of_edge(const Strain *strain, const Edge *edge, const double range[2]) {
    FramePair frames = {0};
    int steps = steps_for(strain, curve_length(edge->curve) * (range[1] - range[0]));
    for (int k = 0; steps && k <= steps; k++) {
        Vec3 tangent, p = edge_evaluate(edge, range[0] + (range[1] - range[0]) * k / steps, &tangent);
        add_point(strain, &frames, p, tangent, NULL);
    }
    return excess(&frames, FREE_TURN);
}

/* Along the straight line between two points of the domain, whose coordinates run from 0 to 1. */
static FramePair follow_line(const Strain *strain, const Face *face, const Domain *domain,
                             const double from[2], const double to[2]) {
    double start[2], run[2];
    for (int d = 0; d < 2; d++) {
        start[d] = domain->low[d] + (domain->high[d] - domain->low[d]) * from[d];
        run[d] = (domain->high[d] - domain->low[d]) * (to[d] - from[d]);
    }
    Jet jet = face_evaluate(face, start[0] + run[0] / 2, start[1] + run[1] / 2);
    int steps = steps_for(strain, vec_norm(vec_step(vec_scale(jet.u, run[0]), run[1], jet.v)));
    bool along_v = run[0] == 0;
    FramePair frames = {0};
    for (int k = 0; steps && k <= steps; k++) {
        jet = face_evaluate(face, start[0] + run[0] * k / steps, start[1] + run[1] * k / steps);
        add_point(strain, &frames, jet.p, along_v ? jet.v : jet.u, along_v ? &jet.u : &jet.v);
    }
    return frames;
}

/* The turns of both directions can add up on a diagonal, as when a cylinder is twisted. */
double turning_of_face(const Strain *strain, const Face *face, const Domain *domain, int *direction) {
    double free_turn = face->surface->type > SURFACE_PLANE ? FREE_ROUND_TURN : FREE_TURN;
    double angles[2] = {0}, excesses[2] = {0}, diagonal = 0;
    for (int d = 0; d < 2; d++) {
        for (int line = 0; line < ISOCURVES; line++) {
            double at = line / (ISOCURVES - 1.0), from[2] = {at, at}, to[2] = {at, at};
            from[d] = 0, to[d] = 1;
            FramePair frames = follow_line(strain, face, domain, from, to);
            angles[d] = fmax(angles[d], angle(&frames.after));
            excesses[d] = fmax(excesses[d], excess(&frames, free_turn));
        }
        FramePair frames = follow_line(strain, face, domain, (double[]){0, d}, (double[]){1, !d});
        diagonal = fmax(diagonal, excess(&frames, free_turn));
    }
    *direction = excesses[1] > excesses[0];
    if (excesses[*direction] > 0)
        return excesses[*direction];
    *direction = angles[1] > angles[0];
    return angles[*direction] > 0 ? diagonal : 0;
}
