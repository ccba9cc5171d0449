#include "mesh/chart.h"

#define POLE_SHARE 1e-3      /* of the length of the middle row: a side that is shorter is a pole */
#define OFF_POLE 1e-3        /* in (u, v): where the tangent plane of a pole is taken */
#define SLOPE_STEP 1e-6      /* in (u, v), for the derivatives of the projection */
#define APEX_SHARE 1e-6      /* of the radius of a cone: a point that is nearer to the axis is the apex */
#define LEAST_LONGITUDES 0.1 /* radians */
enum { ANGLE_STEPS = 8 };

/* A side that has an edge on it, however short, must stay a line. */
static bool is_pole(const Face *face, int side) {
    bool pole = surface_side_is_pole(&face->surface->spline, side, POLE_SHARE);
    for (int k = 0; pole && k < face->coedge_count; k++)
        pole = pcurve_side(face->coedges[k].pcurve) != side;
    return pole;
}

/* Between the first and the last meridian that leave a pole. */
static double pole_angle(const Surface *surface, int side) {
    double angle = 0, uv[2];
    Vec3 before = {0};
    for (int k = 0; k <= ANGLE_STEPS; k++) {
        side_parameters(side, (double)k / ANGLE_STEPS, uv);
        Jet jet = surface_evaluate(surface, uv[0], uv[1], 1);
        Vec3 along = side % 2 ? jet.u : jet.v;
        angle += k ? atan2(vec_norm(vec_cross(before, along)), vec_dot(before, along)) : 0;
        before = along;
    }
    return angle;
}

Chart chart_make(const Face *face) {
    Chart chart = {.face = face};
    for (int side = 0; face->surface->type == SURFACE_SPLINE && face->role == ROLE_CAP && side < 4; side++) {
        if ((chart.has_pole && chart.meridian == side % 2) || !is_pole(face, side))
            continue;
        chart.has_pole = true;
        chart.meridian = side % 2 == 0;
        chart.latitudes[side_level(side)] = side_level(side) ? PI / 2 : -PI / 2;
        chart.longitudes = clamp(pole_angle(&face->surface->spline, side), LEAST_LONGITUDES, PI);
    }
    return chart;
}

static void project(const Chart *chart, const double uv[2], double xy[2]) {
    int m = chart->meridian;
    double longitude = (uv[!m] - 0.5) * chart->longitudes;
    double latitude = chart->latitudes[0] + uv[m] * (chart->latitudes[1] - chart->latitudes[0]);
    double depth = 1 + cos(latitude) * cos(longitude);
    xy[!m] = cos(latitude) * sin(longitude) / depth;
    xy[m] = sin(latitude) / depth;
}

void chart_place(const Chart *chart, const Coedge *coedge, double t, double xy[2]) {
    const FaceSurface *surface = chart->face->surface;
    coedge_parameters(chart->face, coedge, t, xy);
    if (chart->has_pole)
        project(chart, (double[]){xy[0], xy[1]}, xy);
    if (surface->type == SURFACE_CONE)
        cone_unroll(surface, (double[]){xy[0], fmax(xy[1], cone_apex(surface))}, xy);
}

void chart_parameters(const Chart *chart, const double xy[2], double uv[2]) {
    const FaceSurface *surface = chart->face->surface;
    if (chart->has_pole) {
        int m = chart->meridian;
        double ahead = (1 - xy[0] * xy[0] - xy[1] * xy[1]) / 2, latitude = atan2(xy[m], hypot(xy[!m], ahead));
        uv[!m] = clamp(0.5 + atan2(xy[!m], ahead) / chart->longitudes, 0, 1);
        uv[m] = (latitude - chart->latitudes[0]) / (chart->latitudes[1] - chart->latitudes[0]);
    } else if (surface->type == SURFACE_CONE) {
        cone_roll(surface, xy, uv);
    } else {
        uv[0] = xy[0];
        uv[1] = xy[1];
    }
}

Vec3 chart_point(const Chart *chart, const double xy[2]) {
    double uv[2];
    chart_parameters(chart, xy, uv);
    return face_surface_evaluate(chart->face->surface, uv[0], uv[1], 0).p;
}

/* With derivatives by x and y, from those by u and v. */
static Jet globe_jet(const Chart *chart, const double xy[2]) {
    double uv[2], at[2], by_u[2], by_v[2];
    chart_parameters(chart, xy, uv);
    uv[chart->meridian] = clamp(uv[chart->meridian], OFF_POLE, 1 - OFF_POLE);
    Jet jet = face_surface_evaluate(chart->face->surface, uv[0], uv[1], 1);
    project(chart, uv, at);
    project(chart, (double[]){uv[0] + SLOPE_STEP, uv[1]}, by_u);
    project(chart, (double[]){uv[0], uv[1] + SLOPE_STEP}, by_v);
    double xu = by_u[0] - at[0], yu = by_u[1] - at[1], xv = by_v[0] - at[0], yv = by_v[1] - at[1];
    double scale = SLOPE_STEP / (xu * yv - xv * yu);
    return (Jet){.p = chart_point(chart, xy),
                 .u = vec_step(vec_scale(jet.u, scale * yv), -scale * yu, jet.v),
                 .v = vec_step(vec_scale(jet.v, scale * xu), -scale * xv, jet.u)};
}

MeshNode chart_node(const Chart *chart, const double xy[2]) {
    const Face *face = chart->face;
    double uv[2];
    chart_parameters(chart, xy, uv);
    Jet jet = chart->has_pole ? globe_jet(chart, xy) : face_surface_evaluate(face->surface, uv[0], uv[1], 1);
    Vec3 cross = vec_cross(jet.u, jet.v);
    double length = vec_norm(cross), scale = length > 1e-150 ? 1 / length : 0;
    MeshNode node = {.next = -1,
                     .point = {jet.p, vec_scale(cross, face->same_sense ? scale : -scale), {xy[0], xy[1]}},
                     .metric = {vec_dot(jet.u, jet.u), vec_dot(jet.u, jet.v), vec_dot(jet.v, jet.v)}};
    if (face->surface->type != SURFACE_CONE)
        return node;
    /* Unrolling keeps lengths. An apex has no normal, so its triangles take those of their other corners. */
    node.metric[0] = node.metric[2] = 1;
    node.metric[1] = 0;
    if (vec_norm(jet.u) < APEX_SHARE * face->surface->radius)
        node.point.normal = vec3(0, 0, 0);
    return node;
}
