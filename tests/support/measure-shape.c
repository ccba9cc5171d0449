/* Prints the measures of the shape stream on standard input as JSON. Volumes come from the divergence
 * theorem, and the integrals over faces from Green's theorem in (u, v), so they test surfaces, loops and
 * senses alike. */
#include <stdio.h>

#include "base/gauss.h"
#include "shape/records.h"

enum { PANELS = 6, NODES = 8 };

typedef struct {
    double volume, area;
} Integral;

/* The extremes that zones.h limits. */
typedef struct {
    double shortest_edge, least_speed, widest_turn, latitude, loop_gap;
    int most_points, types[SURFACE_TORUS + 1];
} Extremes;

/* Adds `weight` times the integral along u, from the middle of the face's range. */
static void add_strip(const ZoneFace *face, Vec3 origin, const double uv[2], double weight, Integral *sum) {
    const GaussRule *rule = gauss_rule(NODES);
    int type = face->surface.type, panels = type == SURFACE_SPLINE ? PANELS : 1;
    double start = type == SURFACE_SPLINE ? 0.5 : type == SURFACE_PLANE ? 0 : PI;
    for (int k = 0; k < panels * NODES; k++) {
        int panel = k / NODES;
        double step = (uv[0] - start) / panels, u = start + step * (panel + rule->nodes[k % NODES]);
        Jet jet = face_surface_evaluate(&face->surface, u, uv[1], 1);
        Vec3 normal = vec_cross(jet.u, jet.v);
        double share = weight * step * rule->weights[k % NODES];
        sum->volume += share * vec_dot(vec_sub(jet.p, origin), normal) / 3;
        sum->area += share * vec_norm(normal) * (face->same_sense ? 1 : -1);
    }
}

/* (u, v) and their derivatives. */
static void trace(const ZoneFace *face, const ZoneCoedge *coedge, const EdgeCurve *curve, double t,
                  double uv[4]) {
    if (face->surface.type == SURFACE_SPLINE) {
        curve_evaluate(&coedge->pcurve, t, 1, uv);
        return;
    }
    Vec3 tangent, duals[2];
    face_surface_parameters(&face->surface, edge_curve_point(curve, t, &tangent), uv);
    Jet jet = face_surface_evaluate(&face->surface, uv[0], uv[1], 1);
    jet_duals(&jet, jet_normal(&jet, true), duals);
    uv[3] = vec_dot(duals[1], tangent);
}

/* The stretch in (u, v) from one pcurve to the next, which has a length only at a pole. */
static void add_joint(const ZoneFace *face, const ZoneCoedge *in, const ZoneCoedge *out, Vec3 origin,
                      Integral *sum, Extremes *extremes) {
    const GaussRule *rule = gauss_rule(NODES);
    double a[2], b[2];
    curve_evaluate(&in->pcurve, in->forward, 0, a);
    curve_evaluate(&out->pcurve, !out->forward, 0, b);
    Vec3 start = face_surface_evaluate(&face->surface, a[0], a[1], 0).p;
    for (int k = 0; k < PANELS * NODES; k++) {
        int panel = k / NODES;
        double t = (panel + rule->nodes[k % NODES]) / PANELS;
        double uv[2] = {a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])};
        add_strip(face, origin, uv, rule->weights[k % NODES] / PANELS * (b[1] - a[1]), sum);
        Vec3 p = face_surface_evaluate(&face->surface, uv[0], uv[1], 0).p;
        extremes->loop_gap = fmax(extremes->loop_gap, vec_distance(p, start));
    }
}

static Integral integrate(const ZoneComplex *solid, const ZoneFace *face, Extremes *extremes) {
    const GaussRule *rule = gauss_rule(NODES);
    Integral sum = {0};
    int type = face->surface.type;
    double low = INFINITY, high = -INFINITY;
    const ZoneCoedge *loop = face->coedges.at;
    for (size_t l = 0; l < face->loop_sizes.count; loop += face->loop_sizes.at[l++])
        for (int c = 0, size = face->loop_sizes.at[l]; c < size; c++) {
            const EdgeCurve *curve = &solid->edges.at[loop[c].edge].curve;
            int panels = PANELS + (curve->spline.basis.count + loop[c].pcurve.basis.count) / 4;
            for (int k = 0; k < panels * NODES; k++) {
                int panel = k / NODES;
                double uv[4], weight = rule->weights[k % NODES] / panels * (loop[c].forward ? 1 : -1);
                trace(face, loop + c, curve, (panel + rule->nodes[k % NODES]) / panels, uv);
                add_strip(face, solid->vertices.at[0], uv, weight * uv[3], &sum);
                low = fmin(low, uv[0]), high = fmax(high, uv[0]);
                if (type == SURFACE_SPHERE || type == SURFACE_TORUS)
                    extremes->latitude = fmax(extremes->latitude, fabs(uv[1] - face->surface.angle));
            }
            if (type == SURFACE_SPLINE)
                add_joint(face, loop + c, loop + (c + 1) % size, solid->vertices.at[0], &sum, extremes);
        }
    if (type != SURFACE_SPLINE && type != SURFACE_PLANE)
        extremes->widest_turn = fmax(extremes->widest_turn, 2 * fmax(high - PI, PI - low));
    extremes->types[type]++;
    extremes->most_points =
        (int)fmax(extremes->most_points, face->surface.spline.u.count * face->surface.spline.v.count);
    return sum;
}

static void measure_edge(const EdgeCurve *curve, Extremes *extremes) {
    enum { STEPS = 40 };
    double length = 0, least = INFINITY;
    for (int k = 0; k <= STEPS; k++) {
        Vec3 tangent;
        edge_curve_point(curve, (double)k / STEPS, &tangent);
        length += vec_norm(tangent) / (STEPS + 1);
        least = fmin(least, vec_norm(tangent));
    }
    extremes->shortest_edge = fmin(extremes->shortest_edge, length);
    extremes->least_speed = fmin(extremes->least_speed, least / length);
}

int main(void) {
    ZoneComplexes solids = {0};
    Error error = {0};
    if (!shape_load(NULL, &solids, &error)) {
        (void)fprintf(stderr, "measure-shape: %s\n", error.message);
        zone_complexes_free(&solids);
        return 1;
    }
    Extremes extremes = {.shortest_edge = INFINITY, .least_speed = INFINITY};
    double by_fill[FILL_SOLID + 1] = {0}, volume = 0, gap = 0, least_area = INFINITY;
    for (const ZoneComplex *solid = solids.at; solid < solids.at + solids.count; solid++) {
        gap = fmax(gap, solid->gap);
        for (size_t e = 0; e < solid->edges.count; e++)
            measure_edge(&solid->edges.at[e].curve, &extremes);
        for (const ZoneFace *face = solid->faces.at; face < solid->faces.at + solid->faces.count; face++) {
            Integral sum = integrate(solid, face, &extremes);
            least_area = fmin(least_area, sum.area);
            by_fill[solid->fills.at[face->zones[BEHIND]]] += sum.volume;
            if (face->zones[IN_FRONT])
                by_fill[solid->fills.at[face->zones[IN_FRONT]]] -= sum.volume;
            else
                volume += sum.volume;
        }
    }
    const int *types = extremes.types;
    printf("{\"solids\":%zu,\"volume\":%.10g,\"lattice\":%.10g,\"solid\":%.10g,\"open_a\":%.10g,\"open_b\":%."
           "10g,"
           "\"gap\":%.2g,",
           solids.count, volume, by_fill[FILL_LATTICE], by_fill[FILL_SOLID],
           by_fill[FILL_SOLID & ~(1 << PART_NETWORK_A)], by_fill[FILL_SOLID & ~(1 << PART_NETWORK_B)], gap);
    printf("\"splines\":%d,\"planes\":%d,\"cylinders\":%d,\"spheres\":%d,\"cones\":%d,\"tori\":%d,", types[0],
           types[1], types[2], types[3], types[4], types[5]);
    printf("\"least_area\":%.2g,\"shortest_edge\":%.2g,\"least_speed\":%.2g,\"widest_turn\":%.4g,"
           "\"latitude\":%.3g,\"loop_gap\":%.2g,\"most_points\":%d}\n",
           least_area, extremes.shortest_edge, extremes.least_speed, extremes.widest_turn, extremes.latitude,
           extremes.loop_gap, extremes.most_points);
    zone_complexes_free(&solids);
    return 0;
}
