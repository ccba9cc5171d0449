/* A coordinate is extreme at a vertex, where an edge's tangent is square to its axis, or at a summit inside a
 * doubly curved face. */
#include "base/compass.h"
#include "base/polygon.h"
#include "shape/records.h"

enum { SPAN_SAMPLES = 8, BISECTIONS = 30, OUTLINE_SAMPLES = 64, LEAST_GRID = 12, MOST_GRID = 200 };
/* As a share of a face's range of parameters. The height errs by about its square. */
#define SHORTEST_STEP 1e-6

static void add_edge(Box *box, const EdgeCurve *curve) {
    const Basis *basis = &curve->spline.basis;
    int steps = SPAN_SAMPLES * (curve->type == CURVE_ARC ? 1 : basis->count - 1);
    Vec3 before, after, tangent;
    double from = 0;
    (void)edge_curve_point(curve, 0, &before);
    for (int k = 1; k <= steps; k++, before = after) {
        double to = (double)k / steps;
        if (curve->type == CURVE_SPLINE) {
            int i = (k - 1) / SPAN_SAMPLES;
            double low = basis_greville(basis, i), share = (double)(k - i * SPAN_SAMPLES) / SPAN_SAMPLES;
            to = low + share * (basis_greville(basis, i + 1) - low);
        }
        box_add(box, edge_curve_point(curve, to, &after));
        for (int axis = 0; axis < 3; axis++) {
            double range[2] = {from, to};
            for (int round = 0; before.at[axis] * after.at[axis] < 0 && round < BISECTIONS; round++) {
                double t = (range[0] + range[1]) / 2;
                box_add(box, edge_curve_point(curve, t, &tangent));
                range[tangent.at[axis] * before.at[axis] <= 0] = t;
            }
        }
        from = to;
    }
}

/* A face's loops as polygons in (u, v), and a search in it for the summit along an axis. */
typedef struct {
    const ZoneFace *face;
    RealList corners;
    Box range;
    int axis, sign;
} Climb;

static void trace_outline(Climb *climb, const ZoneComplex *solid) {
    const ZoneFace *face = climb->face;
    for (size_t c = 0; c < face->coedges.count; c++)
        for (int k = 0; k <= OUTLINE_SAMPLES; k++) {
            const ZoneCoedge *coedge = &face->coedges.at[c];
            double t = (double)(coedge->forward ? k : OUTLINE_SAMPLES - k) / OUTLINE_SAMPLES, uv[2];
            zone_coedge_parameters(solid, face, coedge, t, uv);
            LIST_PUSH(climb->corners, uv[0]);
            LIST_PUSH(climb->corners, uv[1]);
            box_add(&climb->range, vec3(uv[0], uv[1], 0));
        }
}

/* `at` is a share of the range of parameters. */
static Vec3 parameters_at(const Climb *climb, Vec3 at) {
    Vec3 size = box_size(&climb->range);
    return vec_add(climb->range.low, vec3(at.x * size.x, at.y * size.y, 0));
}

static Vec3 point_at(const Climb *climb, Vec3 at) {
    Vec3 uv = parameters_at(climb, at);
    return face_surface_evaluate(&climb->face->surface, uv.x, uv.y, 0).p;
}

static double height_at(void *context, Vec3 *at) {
    const Climb *climb = context;
    *at = vec3(clamp(at->x, 0, 1), clamp(at->y, 0, 1), 0);
    return climb->sign * point_at(climb, *at).at[climb->axis];
}

static bool face_holds(const Climb *climb, Vec3 at) {
    Vec3 uv = parameters_at(climb, at);
    bool inside = false;
    const double *corners = climb->corners.at;
    for (size_t loop = 0; loop < climb->face->loop_sizes.count; loop++) {
        size_t size = (OUTLINE_SAMPLES + 1) * (size_t)climb->face->loop_sizes.at[loop];
        polygon_toggle(corners, size, uv.x, &uv.y, 1, &inside);
        corners += 2 * size;
    }
    return inside;
}

/* Climbs from each sample that is no lower than its neighbours, and near enough to the box to leave it. */
static void add_summits(Box *box, Climb *climb, const Vec3 *grid, int n) {
    for (int k = 0; k < n * n; k++) {
        int i = k / n, j = k % n;
        int neighbours[4] = {i ? k - n : k, i + 1 < n ? k + n : k, j ? k - 1 : k, j + 1 < n ? k + 1 : k};
        double height = climb->sign * grid[k].at[climb->axis], most = 0, least = 0;
        for (int m = 0; m < 4; m++) {
            double fall = height - climb->sign * grid[neighbours[m]].at[climb->axis];
            most = fmax(most, fall);
            least = fmin(least, fall);
        }
        double reached = climb->sign * (climb->sign > 0 ? box->high : box->low).at[climb->axis];
        if (least < 0 || height + 2 * most <= reached)
            continue;
        Peak start = {vec3((double)i / (n - 1), (double)j / (n - 1), 0), height};
        Peak peak = compass_search(height_at, climb, 2, start, 0.5 / n, SHORTEST_STEP);
        if (face_holds(climb, peak.at))
            box_add(box, point_at(climb, peak.at));
    }
}

static void add_face(Box *box, const ZoneComplex *solid, const ZoneFace *face) {
    int type = face->surface.type;
    if (!zone_face_is_outer(face) ||
        (type != SURFACE_SPLINE && type != SURFACE_SPHERE && type != SURFACE_TORUS))
        return;
    Climb climb = {.face = face, .range = box_empty()};
    trace_outline(&climb, solid);
    const Surface *spline = &face->surface.spline;
    int n = (int)clamp(3 * fmax(spline->u.count, spline->v.count), LEAST_GRID, MOST_GRID);
    Vec3 *grid = NEW(Vec3, n * n);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            grid[i * n + j] = point_at(&climb, vec3((double)i / (n - 1), (double)j / (n - 1), 0));
    for (climb.axis = 0; climb.axis < 3; climb.axis++)
        for (climb.sign = -1; climb.sign <= 1; climb.sign += 2)
            add_summits(box, &climb, grid, n);
    free(grid);
    LIST_FREE(climb.corners);
}

Box shape_box(const ZoneComplexes *solids) {
    Box box = box_empty();
    for (size_t s = 0; s < solids->count; s++) {
        const ZoneComplex *solid = &solids->at[s];
        for (size_t k = 0; k < solid->vertices.count; k++)
            box_add(&box, solid->vertices.at[k]);
        for (size_t k = 0; k < solid->edges.count; k++)
            if (!zone_edge_is_line(&solid->edges.at[k]))
                add_edge(&box, &solid->edges.at[k].curve);
        for (size_t k = 0; k < solid->faces.count; k++)
            add_face(&box, solid, &solid->faces.at[k]);
    }
    return box;
}
