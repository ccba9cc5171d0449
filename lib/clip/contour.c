/* A predictor-corrector method. With g(u, v) the function on the patch, the contour solves (u, v)' = (-g_v,
 * g_u) / |grad g|. Each step is short beside |grad g| / |Hessian g|, the distance over which the gradient can
 * turn, so it cannot jump to another branch, and it shrinks by itself near a saddle. First and second
 * derivatives at the nodes are exact, and quintic Hermite pieces join them into a C2 spline, each checked at
 * its middle. */
#include "clip/contour.h"

#include "base/memory.h"

enum { MOST_STEPS = 20000, NEWTON_ROUNDS = 8 };
#define LONGEST_STEP 0.08  /* in (u, v) */
#define SHORTEST_STEP 1e-8 /* in (u, v), unless the goal is nearer */
#define TURN_PER_STEP 0.25 /* radians */
#define GOAL_CONE 0.2      /* a goal within this slope of the predicted course is on it */
#define GRAZING_SCALE 0.12 /* in (u, v): below this, a contour is close to a saddle or a pit */
#define EDGE_PER_SCALE 0.7 /* the length of an edge there, as a share of the scale */

typedef struct {
    double length;                      /* along the contour in (u, v), from its start */
    double value[3][CONTOUR_DIMENSION]; /* the point and its two derivatives */
    double scale;                       /* |grad g| / |Hessian g| */
    double reach;                       /* the longest safe step */
} ContourNode;

/* Moves (u, v) onto the contour by Newton's method, and fills in the node there. */
static bool settle(const MarchingProblem *problem, double u, double v, ContourNode *node) {
    for (int round = 0; round < NEWTON_ROUNDS; round++) {
        Jet s = surface_evaluate(problem->surface, u, v, 2);
        Vec3 n = quadric_gradient(&problem->quadric, s.p), square = vec_scale(problem->quadric.square, 2);
        double g = quadric_value(&problem->quadric, s.p), gu = vec_dot(n, s.u), gv = vec_dot(n, s.v);
        double slope = sqrt(gu * gu + gv * gv), du = -g * gu / (slope * slope),
               dv = -g * gv / (slope * slope);
        u += du;
        v += dv;
        if (!(fabs(du) + fabs(dv) < 1e-10))
            continue;
        Vec3 qu = vec3(square.x * s.u.x, square.y * s.u.y, square.z * s.u.z);
        Vec3 qv = vec3(square.x * s.v.x, square.y * s.v.y, square.z * s.v.z);
        double guu = vec_dot(n, s.uu) + vec_dot(qu, s.u), guv = vec_dot(n, s.uv) + vec_dot(qu, s.v),
               gvv = vec_dot(n, s.vv) + vec_dot(qv, s.v);
        double tu = -gv / slope, tv = gu / slope;
        double bend = -(guu * tu * tu + 2 * guv * tu * tv + gvv * tv * tv) / (slope * slope);
        double d[3][2] = {{du, dv}, {tu, tv}, {bend * gu, bend * gv}};
        Vec3 second = vec_step(vec_step(vec_scale(s.uu, tu * tu), 2 * tu * tv, s.uv), tv * tv, s.vv);
        Vec3 base[3] = {s.p, vec3(0, 0, 0), second};
        for (int k = 0; k < 3; k++) {
            vec_store(node->value[k], vec_step(vec_step(base[k], d[k][0], s.u), d[k][1], s.v));
            node->value[k][CONTOUR_UV] = k ? d[k][0] : u;
            node->value[k][CONTOUR_UV + 1] = k ? d[k][1] : v;
        }
        node->scale = slope / sqrt(guu * guu + 2 * guv * guv + gvv * gvv);
        node->reach = fmin(LONGEST_STEP, TURN_PER_STEP * node->scale);
        return true;
    }
    return false;
}

/* The offset from a node to a point, along the contour and to its left. */
static void offset_from(const ContourNode *node, const double uv[2], double *along, double *left) {
    const double *at = node->value[0] + CONTOUR_UV, *tangent = node->value[1] + CONTOUR_UV;
    *along = (uv[0] - at[0]) * tangent[0] + (uv[1] - at[1]) * tangent[1];
    *left = (uv[1] - at[1]) * tangent[0] - (uv[0] - at[0]) * tangent[1];
}

/* The nearest goal on the course within a little more than a step, so that no last step is tiny. */
static int goal_ahead(const MarchingProblem *problem, const ContourNode *node, double step) {
    int found = -1;
    double nearest = 1.3 * step;
    for (int k = 0; k < problem->goal_count; k++) {
        double along, left;
        offset_from(node, problem->goals + 2 * k, &along, &left);
        if (along > 1e-10 && along < nearest && fabs(left) < 2 * GOAL_CONE * along) {
            nearest = along;
            found = k;
        }
    }
    return found;
}

/* Sets the length at the next node, and returns how far the Hermite piece between the two strays, in units
 * of the accuracy. */
static double join(const MarchingProblem *problem, const ContourNode *from, ContourNode *to) {
    double along[2], left[2], middle[CONTOUR_DIMENSION];
    offset_from(from, to->value[0] + CONTOUR_UV, &along[0], &left[0]);
    offset_from(to, from->value[0] + CONTOUR_UV, &along[1], &left[1]);
    if (!(fabs(left[0]) < 2 * GOAL_CONE * along[0] && fabs(left[1]) < -2 * GOAL_CONE * along[1]))
        return INFINITY;
    /* The length of an arc from its chord and the angles at its ends, to fourth order. */
    double a = atan(left[0] / along[0]), b = atan(left[1] / along[1]);
    double h = sqrt(along[0] * along[0] + left[0] * left[0]) * (1 + (2 * a * a + 2 * b * b - a * b) / 30);
    to->length = from->length + h;
    for (int k = 0; k < CONTOUR_DIMENSION; k++)
        middle[k] = (from->value[0][k] + to->value[0][k]) / 2 +
                    5 * h / 32 * (from->value[1][k] - to->value[1][k]) +
                    h * h / 64 * (from->value[2][k] + to->value[2][k]);
    Vec3 p = surface_evaluate(problem->surface, middle[CONTOUR_UV], middle[CONTOUR_UV + 1], 0).p;
    double stray = vec_distance(p, vec_load(middle)) + fabs(quadric_value(&problem->quadric, p));
    return isnan(stray) ? INFINITY : stray / problem->accuracy;
}

/* Triple knots at the nodes; each node gives three control points, from the blossom of its Taylor series. */
static Curve hermite_spline(const ContourNode *nodes, int count) {
    double *breaks = NEW(double, count);
    for (int i = 0; i < count; i++)
        breaks[i] = nodes[i].length / nodes[count - 1].length;
    Curve curve = curve_make(basis_make(5, count - 1, breaks, 3), CONTOUR_DIMENSION);
    free(breaks);
    double *out = curve.points;
    for (int i = 0; i < count; i++) {
        double before = i > 0 ? nodes[i - 1].length - nodes[i].length : 0;
        double after = i + 1 < count ? nodes[i + 1].length - nodes[i].length : 0;
        double pairs[3][2] = {{before, before}, {before, after}, {after, after}};
        for (int m = 0; m < 3; m++)
            for (int k = 0; k < CONTOUR_DIMENSION; k++)
                *out++ = nodes[i].value[0][k] + (pairs[m][0] + pairs[m][1]) / 5 * nodes[i].value[1][k] +
                         pairs[m][0] * pairs[m][1] / 20 * nodes[i].value[2][k];
    }
    return curve;
}

/* The error grows with the sixth power of the step. The factor takes few values, so that rounding in the
 * error does not move the nodes, which must be the same on opposite sides of a box. */
static double step_factor(double stray) {
    return stray < 0.005 ? 2 : stray < 0.03 ? 1.5 : stray < 0.13 ? 1.2 : stray < 0.45 ? 1 : 0.85;
}

/* The number of edges that the step to a node deserves. */
static double edges_wanted(const ContourNode *node) {
    return (node->length - node[-1].length) / (EDGE_PER_SCALE * (node[-1].scale + node->scale) / 2);
}

/* Where a wall grazes the shape, its contour turns sharply, and a mesher would span the turn with one
 * triangle that lies in the cap. Edges that shorten towards the turn make it put nodes inside the face. */
static void place_marks(const ContourNode *nodes, int count, bool closed, RealList *marks) {
    double total = 0, passed = 0, length = nodes[count - 1].length;
    bool grazing = closed; /* which also gives its edges two ends */
    for (int i = 1; i < count; i++) {
        total += edges_wanted(&nodes[i]);
        grazing |= fmin(nodes[i - 1].scale, nodes[i].scale) < GRAZING_SCALE;
    }
    int edges = grazing ? (int)(total + 0.5) : 1;
    for (int i = 1, next = 1; i < count && next < edges; i++) {
        double wanted = edges_wanted(&nodes[i]), step = nodes[i].length - nodes[i - 1].length;
        for (; next < edges && next * total / edges < passed + wanted; next++)
            LIST_PUSH(*marks,
                      (nodes[i - 1].length + (next * total / edges - passed) / wanted * step) / length);
        passed += wanted;
    }
}

int contour_march(const MarchingProblem *problem, const double start[2], Curve *contour, RealList *marks) {
    LIST(ContourNode) nodes = {0};
    ContourNode node = {0}, next = {0};
    int reached = -1;
    bool lost = !settle(problem, start[0], start[1], &node);
    double step = node.reach / 2;
    LIST_PUSH(nodes, node);
    for (int tries = 0; !lost && reached < 0; tries++) {
        step = fmin(step, node.reach);
        int goal = goal_ahead(problem, &node, step);
        double uv[2];
        for (int k = 0; k < 2; k++)
            uv[k] = goal >= 0
                        ? problem->goals[2 * goal + k]
                        : node.value[0][CONTOUR_UV + k] + step * (node.value[1][CONTOUR_UV + k] +
                                                                  step / 2 * node.value[2][CONTOUR_UV + k]);
        double stray = settle(problem, uv[0], uv[1], &next) ? join(problem, &node, &next) : INFINITY;
        if (stray <= 1 && next.reach > (next.length - node.length) / 3) {
            node = next;
            LIST_PUSH(nodes, node);
            reached = goal;
            step *= step_factor(stray);
        } else
            step *= 0.6;
        const double *at = node.value[0] + CONTOUR_UV;
        lost = tries > MOST_STEPS || step < SHORTEST_STEP ||
               fmax(fabs(at[0] - 0.5), fabs(at[1] - 0.5)) > 0.5 + problem->overshoot;
    }
    marks->count = 0;
    if (reached >= 0) {
        *contour = hermite_spline(nodes.at, (int)nodes.count);
        place_marks(nodes.at, (int)nodes.count, start == problem->goals, marks);
    }
    LIST_FREE(nodes);
    return reached;
}

/* Other branches keep several steps away, and the contour keeps close to its control polygon. */
bool contour_passes(const Curve *contour, const double uv[2]) {
    for (int i = 0; i + 1 < contour->basis.count; i++) {
        const double *a = contour->points + i * CONTOUR_DIMENSION + CONTOUR_UV, *b = a + CONTOUR_DIMENSION;
        double leg = (b[0] - a[0]) * (b[0] - a[0]) + (b[1] - a[1]) * (b[1] - a[1]);
        if ((uv[0] - a[0]) * (uv[0] - a[0]) + (uv[1] - a[1]) * (uv[1] - a[1]) <= 1.5 * leg)
            return true;
    }
    return false;
}
