/* Over a small triangle, the height of the surface is close to a cubic. With barycentric coordinates w,
 *
 *     h = sum over i != j of s[i][j] w_i^2 w_j + c w_0 w_1 w_2,   s[i][j] = n_i . (P_i - P_j),
 *
 * since s[i][j] is the slope at corner i towards corner j; c follows from the height at the centroid. The
 * cubic matters at the flat points of a minimal surface, where the second order vanishes. A triangle that
 * covers several spans, or over which the normal turns far, is also sampled. */
#include "mesh/sag.h"

#include "base/segment.h"
#include "spline/project.h"

/* Of the tolerance; the rest is for the fourth order, and for between the samples. */
#define MODEL_SHARE 0.88
#define FAR_TURN 0.5     /* radians between normals */
#define MOST_TURN 1.4    /* a right angle, past which a triangle has no one side of the surface to face */
#define LEAST_FACING 0.5 /* the cosine of the angle by which a triangle may lean */
#define DRIFT_SHARE 0.1  /* of the tolerance: a leaning triangle that is straighter than this is a sliver */
#define OVERHANG 0.03    /* in (u, v): the foot of a point near the border may lie outside the patch */
enum { MODEL_STEPS = 6, LEAST_STEPS = 5, MOST_STEPS = 200 };

typedef struct {
    const Chart *chart;
    const MeshPoint *corners[3];
    bool on_border[3]; /* the side from corner k to the next */
} Triangle;

/* A point of the triangle, and the same mean of its corners in the chart. */
static Vec3 point_at(const Triangle *triangle, const double weights[3], double uv[2]) {
    Vec3 point = {0};
    uv[0] = uv[1] = 0;
    for (int k = 0; k < 3; k++) {
        point = vec_step(point, weights[k], triangle->corners[k]->p);
        uv[0] += weights[k] * triangle->corners[k]->uv[0];
        uv[1] += weights[k] * triangle->corners[k]->uv[1];
    }
    return point;
}

/* Of the surface above a point of the triangle. Its foot is sought only to within the tolerance, which
 * changes the height in the second order. */
static double height_at(const Triangle *triangle, const double weights[3], double chord) {
    const Face *face = triangle->chart->face;
    double xy[2], uv[2];
    Vec3 point = point_at(triangle, weights, xy);
    chart_parameters(triangle->chart, xy, uv);
    double height = surface_project(face->surface, point, OVERHANG, chord, uv).height;
    return face->same_sense ? -height : height;
}

static bool model_exceeds(const Triangle *triangle, double chord) {
    double out[3], back[3], sum = 0, limit = MODEL_SHARE * chord; /* slopes at both ends of side k */
    for (int k = 0; k < 3; k++) {
        const MeshPoint *a = triangle->corners[k], *b = triangle->corners[(k + 1) % 3];
        Vec3 side = vec_sub(b->p, a->p);
        out[k] = -vec_dot(a->normal, side);
        back[k] = vec_dot(b->normal, side);
        /* A segment is known to be close, whatever the cubic says. */
        double peak = fabs(out[k] + back[k]) / 8 + fabs(out[k] - back[k]) / 20;
        if (triangle->on_border[k] && peak > SEGMENT_SHARE * chord) {
            out[k] *= SEGMENT_SHARE * chord / peak;
            back[k] *= SEGMENT_SHARE * chord / peak;
        }
        if (fabs(out[k] + back[k]) / 8 > limit)
            return true;
        sum += out[k] + back[k];
    }
    double centre = 27 * height_at(triangle, (double[]){1.0 / 3, 1.0 / 3, 1.0 / 3}, chord) - sum;
    for (int i = 0; i < MODEL_STEPS; i++)
        for (int j = 0; i + j <= MODEL_STEPS; j++) {
            double w[4] = {i, j, MODEL_STEPS - i - j, i}, height = centre * w[0] * w[1] * w[2];
            for (int k = 0; k < 3; k++)
                height += w[k] * w[k + 1] * (w[k] * out[k] + w[k + 1] * back[k]);
            if (fabs(height) > limit * MODEL_STEPS * MODEL_STEPS * MODEL_STEPS)
                return true;
        }
    return false;
}

/* The largest distance between the normals at two corners. */
static double turn_of(const Triangle *triangle) {
    double turn = 0;
    for (int k = 0; k < 3; k++)
        turn = fmax(turn, vec_distance(triangle->corners[k]->normal, triangle->corners[(k + 1) % 3]->normal));
    return turn;
}

/* Steps along a side that see every wave of the surface, or 0 where the cubic will do. A spline can hold a
 * wave for every two or three of its control points. */
static int steps_needed(const Triangle *triangle) {
    const FaceSurface *surface = triangle->chart->face->surface;
    double reach = 0, turn = turn_of(triangle), uv[3][2];
    for (int k = 0; k < 3; k++)
        chart_parameters(triangle->chart, triangle->corners[k]->uv, uv[k]);
    for (int k = 0; k < 3; k++) {
        const double *a = uv[k], *b = uv[(k + 1) % 3];
        for (int axis = 0; axis < 2 && surface->type == SURFACE_SPLINE; axis++) {
            const Basis *basis = surface_basis(&surface->spline, axis);
            int knots = abs(basis_span(basis, a[axis]) - basis_span(basis, b[axis]));
            reach = fmax(reach, fmax(knots, basis->degree * fabs(a[axis] - b[axis])));
        }
    }
    return reach > 2 || turn > FAR_TURN ? (int)clamp(fmax(2 * reach, 6 * turn), LEAST_STEPS, MOST_STEPS) : 0;
}

static bool samples_exceed(const Triangle *triangle, int steps, double chord) {
    for (int i = 0; i < steps; i++)
        for (int j = i ? 0 : 1; i + j <= steps && j < steps; j++) {
            double w[3] = {(double)i / steps, (double)j / steps, (double)(steps - i - j) / steps};
            bool on_border = false;
            for (int k = 0; k < 3; k++)
                on_border |= triangle->on_border[k] && w[(k + 2) % 3] == 0;
            if (!on_border && fabs(height_at(triangle, w, chord)) > MODEL_SHARE * chord)
                return true;
        }
    return false;
}

/* Where straight lines in the chart bend within the surface, a triangle can be close and yet face the wrong
 * way. Splitting mends that only if its longest side is one that can be split, and that does bend. */
static bool leans(const Triangle *triangle, double chord) {
    const MeshPoint *const *corners = triangle->corners;
    Vec3 sides[3], normal = vec_add(vec_add(corners[0]->normal, corners[1]->normal), corners[2]->normal);
    int longest = 0;
    for (int k = 0; k < 3; k++) {
        sides[k] = vec_sub(corners[(k + 1) % 3]->p, corners[k]->p);
        longest = vec_dot(sides[k], sides[k]) > vec_dot(sides[longest], sides[longest]) ? k : longest;
    }
    Vec3 area = vec_cross(sides[0], sides[1]);
    if (triangle->on_border[longest] ||
        vec_dot(area, normal) >= LEAST_FACING * vec_norm(area) * vec_norm(normal))
        return false;
    double w[3] = {0.5, 0.5, 0.5}, uv[2];
    w[(longest + 2) % 3] = 0;
    Vec3 middle = point_at(triangle, w, uv);
    Vec3 drift = vec_cross(vec_sub(chart_point(triangle->chart, uv), middle), sides[longest]);
    return vec_norm(drift) > DRIFT_SHARE * chord * vec_norm(sides[longest]);
}

/* Such a triangle is as close as its segment, and splitting it would only crowd the border. */
static bool hugs_border(const Triangle *triangle, double chord) {
    const MeshPoint *const *corners = triangle->corners;
    for (int k = 0; k < 3; k++)
        if (triangle->on_border[k] &&
            segment_distance(corners[(k + 2) % 3]->p, corners[k]->p, corners[(k + 1) % 3]->p) < chord)
            return true;
    return false;
}

Sag triangle_sag(const Triangulation *mesh, int index, const Chart *chart, double chord) {
    Triangle triangle = {.chart = chart};
    for (int k = 0; k < 3; k++) {
        triangle.corners[k] = &half_node(mesh, 3 * index + k)->point;
        triangle.on_border[k] = mesh->halves.at[3 * index + k].twin < 0;
    }
    if (hugs_border(&triangle, chord))
        return SAG_NONE;
    if (model_exceeds(&triangle, chord) || samples_exceed(&triangle, steps_needed(&triangle), chord))
        return SAG_FAR;
    return turn_of(&triangle) > MOST_TURN || leans(&triangle, chord) ? SAG_UGLY : SAG_NONE;
}
