#include "warp/pole.h"

/* Of a spline's parameters: a vertex further from a side is not on it. */
#define NEAR_SIDE 0.02
/* Of the side's length across the surface: its control points lie this close together. */
#define COLLAPSED 1e-4
/* Of an edge's parameter, and of its length: the direction in which it leaves an apex is taken this far away.
 */
#define APEX_INSET 1e-4

static bool is_at_apex(const Face *face, const Edge *edge, double t) {
    const FaceSurface *surface = face->surface;
    if (surface->type != SURFACE_CONE)
        return false;
    Vec3 tangent,
        apex = vec_step(vec_add(surface->frame.origin, face->shift), cone_apex(surface), surface->frame.z);
    double distance = vec_distance(edge_evaluate(edge, t, &tangent), apex);
    return distance < APEX_INSET / 2 * vec_norm(tangent);
}

void pole_safe_parameters(const Face *face, const Coedge *coedge, double t, double uv[2]) {
    bool at_apex = is_at_apex(face, coedge->edge, t);
    coedge_parameters(face, coedge, at_apex ? clamp(t, APEX_INSET, 1 - APEX_INSET) : t, uv);
    if (at_apex)
        uv[1] = cone_apex(face->surface);
}

/* A gap in the shape also makes a loop jump, but not along a side that has no length. */
static bool jumps_along_pole(const Face *face, const double *from, const double *to, FacePole *pole) {
    int along = fabs(to[1] - from[1]) > fabs(to[0] - from[0]);
    double at[2];
    *pole = (FacePole){!along, round(from[!along]), .point = {{0}}};
    at[!along] = pole->value, at[along] = (from[along] + to[along]) / 2;
    Jet jet = face_evaluate(face, at[0], at[1]);
    return fabs(from[!along] - pole->value) < NEAR_SIDE &&
           vec_norm(along ? jet.v : jet.u) < COLLAPSED * vec_norm(along ? jet.u : jet.v);
}

int poles_find(const Face *face, FacePole poles[MOST_POLES]) {
    int count = 0, type = face->surface->type;
    const Coedge *first = face->coedges;
    for (int loop = 0; loop < face->loop_count && face->role == ROLE_CAP; first += face->loop_sizes[loop++])
        for (int k = 0, size = face->loop_sizes[loop]; k < size && count < MOST_POLES; k++) {
            const Coedge *coedge = first + k, *next = first + (k + 1) % size;
            if (type == SURFACE_SPLINE
                    ? !jumps_along_pole(face, coedge_corner(coedge, 1), coedge_corner(next, 0), &poles[count])
                    : !is_at_apex(face, coedge->edge, coedge->forward))
                continue;
            if (type == SURFACE_CONE)
                poles[count] = (FacePole){1, .value = cone_apex(face->surface)};
            poles[count++].point = edge_evaluate(coedge->edge, coedge->forward, NULL);
        }
    return count;
}
