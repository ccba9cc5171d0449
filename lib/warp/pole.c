#include "warp/pole.h"

/* Of a spline's parameters: a vertex further from a side is not on it. */
#define NEAR_SIDE 0.02
/* Of the length of the net's middle row: a side that is shorter is a pole. */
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

/* Whether the step from one pcurve's end to the next one's start runs along a pole. A gap in the shape also
 * leaves such a step, but elsewhere. */
static bool jumps_along_pole(const Face *face, const double *from, const double *to, FacePole *pole) {
    int along = fabs(to[1] - from[1]) > fabs(to[0] - from[0]);
    *pole = (FacePole){!along, round(from[!along]), .point = {{0}}};
    int side = along ? (pole->value > 0 ? 1 : 3) : (pole->value > 0 ? 2 : 0);
    return fabs(from[!along] - pole->value) < fmin(NEAR_SIDE, fabs(to[along] - from[along])) &&
           surface_side_is_pole(&face->surface->spline, side, COLLAPSED);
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
