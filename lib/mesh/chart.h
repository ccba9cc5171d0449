/* The plane in which a face is meshed. Mostly that is (u, v). But there an apex or a pole is a whole line, so
 * a cone is unrolled instead, and a spline with poles is laid out as a piece of a globe in stereographic
 * projection. Every chart keeps the sense of (u, v). */
#ifndef MESH_CHART_H
#define MESH_CHART_H

#include "brep/face.h"
#include "mesh/triangulation.h"

typedef struct {
    const Face *face;
    bool has_pole;
    int meridian;        /* the parameter that runs to a pole: 0 for u, 1 for v */
    double latitudes[2]; /* where it is 0 and 1 */
    double longitudes;   /* the angle that the other parameter spans */
} Chart;

Chart chart_make(const Face *face);
/* The place of parameter t of a coedge's edge. */
void chart_place(const Chart *chart, const Coedge *coedge, double t, double xy[2]);
void chart_parameters(const Chart *chart, const double xy[2], double uv[2]);
/* The point of the face's surface, before its shift. */
Vec3 chart_point(const Chart *chart, const double xy[2]);
/* An inner node there, whose `uv` is the place in the chart. It has no integer coordinates yet. */
MeshNode chart_node(const Chart *chart, const double xy[2]);

#endif
