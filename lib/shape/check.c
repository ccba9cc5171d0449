/* A shape may come from any stream, so this checks what the cutter relies on. */
#include "base/point_text.h"
#include "shape/records.h"

/* What rounding may leave between things that meet exactly, as a share of the largest coordinate. */
#define ROUNDING 1e-8
/* In radians, past half a circle. */
#define TURN_SLACK 1e-6
/* How far a pcurve may leave the unit square. */
#define SQUARE_SLACK 0.1

/* A solid's gap is itself found by sampling. */
enum { GAP_FACTOR = 2, EDGE_SAMPLES = 4 };

typedef struct {
    const ZoneComplex *solid;
    size_t index;
    double reach;   /* the largest coordinate */
    int *last_face; /* by edge: the latest face that used it, counted from 1 */
    Error *error;
} Checker;

static bool refuse(const Checker *checker, const char *what, size_t id, const char *fault) {
    return FAIL(checker->error, "bad shape: in solid %zu, %s %zu %s", checker->index, what, id, fault);
}

static bool refuse_at(const Checker *checker, const char *what, size_t id, const char *fault, Vec3 place) {
    return FAIL(checker->error, "bad shape: in solid %zu, %s %zu %s, near %s", checker->index, what, id,
                fault, point_text(place, checker->reach / 100).text);
}

static bool is_index(int index, size_t count) {
    return index >= 0 && (size_t)index < count;
}

static bool check_edge(const Checker *checker, size_t id) {
    const ZoneComplex *solid = checker->solid;
    const ZoneEdge *edge = &solid->edges.at[id];
    const EdgeCurve *curve = &edge->curve;
    if (!is_index(edge->ends[0], solid->vertices.count) || !is_index(edge->ends[1], solid->vertices.count))
        return refuse(checker, "edge", id, "refers to a vertex that is not there");
    Vec3 ends[2] = {solid->vertices.at[edge->ends[0]], solid->vertices.at[edge->ends[1]]};
    if (!(vec_distance(ends[0], ends[1]) > 0))
        return refuse_at(checker, "edge", id, "starts and ends at one point", ends[0]);
    if (curve->type == CURVE_SPLINE && curve->spline.dimension != 3)
        return refuse(checker, "edge", id, "has no curve in space");
    if (curve->type == CURVE_ARC && !(curve->sweep <= PI + TURN_SLACK))
        return refuse_at(checker, "edge", id, "is more than half a circle", ends[0]);
    for (int k = 0; k < 2; k++)
        if (!(vec_distance(edge_curve_point(curve, k, NULL), ends[k]) <= ROUNDING * checker->reach))
            return refuse_at(checker, "edge", id, "does not end at its vertex", ends[k]);
    return true;
}

static bool check_loops(const Checker *checker, size_t id) {
    const ZoneComplex *solid = checker->solid;
    const ZoneFace *face = &solid->faces.at[id];
    for (size_t k = 0; k < face->coedges.count; k++) {
        const ZoneCoedge *coedge = &face->coedges.at[k];
        if (!is_index(coedge->edge, solid->edges.count))
            return refuse(checker, "face", id, "refers to an edge that is not there");
        if (checker->last_face[coedge->edge] == (int)id + 1)
            return refuse(checker, "face", id, "uses an edge twice");
        checker->last_face[coedge->edge] = (int)id + 1;
        if ((face->surface.type == SURFACE_SPLINE) != (coedge->pcurve.points != NULL))
            return refuse(checker, "face", id, "must have pcurves if it is a spline, and else none");
    }
    size_t start = 0;
    for (size_t loop = 0; loop < face->loop_sizes.count; loop++) {
        int size = face->loop_sizes.at[loop];
        if (size < 2 || (size_t)size > face->coedges.count - start)
            return refuse(checker, "face", id, "has a loop of fewer than two edges, or of more than it uses");
        const ZoneCoedge *coedges = face->coedges.at + start;
        for (int k = 0; k < size; k++) {
            const ZoneCoedge *next = &coedges[(k + 1) % size];
            int end = solid->edges.at[coedges[k].edge].ends[coedges[k].forward];
            if (end != solid->edges.at[next->edge].ends[!next->forward])
                return refuse_at(checker, "face", id, "has a loop that does not close",
                                 solid->vertices.at[end]);
        }
        start += (size_t)size;
    }
    return (start && start == face->coedges.count) || refuse(checker, "face", id, "has edges in no loop");
}

/* NaN if the pcurve is far outside the unit square. */
static double distance_from_face(const ZoneFace *face, const ZoneCoedge *coedge, double t, Vec3 point) {
    double uv[2];
    if (coedge->pcurve.points) {
        curve_evaluate(&coedge->pcurve, t, 0, uv);
        if (fmax(fabs(uv[0] - 0.5), fabs(uv[1] - 0.5)) > 0.5 + SQUARE_SLACK)
            return NAN;
    } else {
        face_surface_parameters(&face->surface, point, uv);
    }
    return vec_distance(face_surface_evaluate(&face->surface, uv[0], uv[1], 0).p, point);
}

static bool check_gaps(const Checker *checker, size_t id) {
    const ZoneComplex *solid = checker->solid;
    const ZoneFace *face = &solid->faces.at[id];
    double allowed = GAP_FACTOR * solid->gap + 10 * ROUNDING * checker->reach;
    for (size_t c = 0; c < face->coedges.count; c++) {
        const ZoneCoedge *coedge = &face->coedges.at[c];
        const EdgeCurve *curve = &solid->edges.at[coedge->edge].curve;
        int steps = zone_edge_is_line(&solid->edges.at[coedge->edge]) && face->surface.type == SURFACE_PLANE
                        ? 1
                        : EDGE_SAMPLES;
        for (int k = 0; k <= steps; k++) {
            Vec3 point = edge_curve_point(curve, (double)k / steps, NULL);
            if (!(distance_from_face(face, coedge, (double)k / steps, point) <= allowed))
                return refuse_at(checker, "face", id, "is farther from an edge than the solid's gap", point);
        }
    }
    return true;
}

static bool check_face(const Checker *checker, size_t id) {
    const ZoneComplex *solid = checker->solid;
    const ZoneFace *face = &solid->faces.at[id];
    if (!is_index(face->zones[BEHIND], solid->fills.count) ||
        !is_index(face->zones[IN_FRONT], solid->fills.count))
        return refuse(checker, "face", id, "refers to a zone that is not there");
    if (!face->zones[BEHIND] || face->zones[BEHIND] == face->zones[IN_FRONT])
        return refuse(checker, "face", id, "has the outside behind it, or one zone on both sides");
    const ZoneFace *first = is_index(face->group, id + 1) ? &solid->faces.at[face->group] : NULL;
    if (first != face && (!first || first->group != face->group || !zone_faces_alike(first, face)))
        return refuse(checker, "face", id, "does not have the surface of the first face of its group");
    return check_loops(checker, id) && check_gaps(checker, id);
}

/* The side of a face that bounds a zone, at an edge. */
typedef struct {
    int zone;
    bool forward; /* as seen from outside the zone */
} ZoneUse;

static int compare_uses(const void *a, const void *b) {
    const ZoneUse *p = a, *q = b;
    return p->zone != q->zone ? (p->zone > q->zone) - (p->zone < q->zone) : p->forward - q->forward;
}

static bool check_edge_uses(const Checker *checker, size_t id, ZoneUse *uses, size_t count) {
    qsort(uses, count, sizeof *uses, compare_uses);
    bool paired = count > 0;
    for (size_t k = 0; paired && k < count; k += 2)
        paired = uses[k].zone == uses[k + 1].zone && !uses[k].forward && uses[k + 1].forward;
    if (paired)
        return true;
    Vec3 middle = edge_curve_point(&checker->solid->edges.at[id].curve, 0.5, NULL);
    for (size_t k = 0; k + 3 < count; k++)
        if (uses[k].zone == uses[k + 3].zone && !uses[k + 1].forward && uses[k + 2].forward)
            return FAIL(checker->error, "the material would touch itself along the edge at %s",
                        point_text(middle, checker->reach / 100).text);
    return refuse_at(checker, "edge", id, "is not used once each way by the faces of each zone", middle);
}

/* Each zone, and the outside, has a closed and oriented boundary. */
static bool check_zones(const Checker *checker) {
    const ZoneComplex *solid = checker->solid;
    size_t *ends = NEW(size_t, solid->edges.count + 1);
    for (size_t f = 0; f < solid->faces.count; f++)
        for (size_t k = 0; k < solid->faces.at[f].coedges.count; k++)
            ends[solid->faces.at[f].coedges.at[k].edge + 1] += 2;
    for (size_t e = 0; e < solid->edges.count; e++)
        ends[e + 1] += ends[e];
    ZoneUse *uses = NEW(ZoneUse, ends[solid->edges.count]);
    bool *bounded = NEW(bool, solid->fills.count), ok = true;
    for (size_t f = 0; f < solid->faces.count; f++)
        for (size_t k = 0; k < 2 * solid->faces.at[f].coedges.count; k++) {
            const ZoneCoedge *coedge = &solid->faces.at[f].coedges.at[k / 2];
            int zone = solid->faces.at[f].zones[k % 2];
            uses[ends[coedge->edge]++] = (ZoneUse){zone, coedge->forward == (k % 2 == BEHIND)};
            bounded[zone] = true;
        }
    for (size_t e = 0, start = 0; ok && e < solid->edges.count; start = ends[e++])
        ok = check_edge_uses(checker, e, uses + start, ends[e] - start);
    for (size_t zone = 0; ok && zone < solid->fills.count; zone++)
        ok = (bounded[zone] || refuse(checker, "zone", zone, "has no face")) &&
             (!(solid->fills.at[zone] & ~FILL_SOLID) || refuse(checker, "zone", zone, "has an unknown fill"));
    free(bounded);
    free(uses);
    free(ends);
    return ok;
}

static bool check_solid(const ZoneComplex *solid, size_t index, Error *error) {
    Checker checker = {solid, index, MIN_CELL_SIZE, NEW(int, solid->edges.count), error};
    for (size_t k = 0; k < 3 * solid->vertices.count; k++)
        checker.reach = fmax(checker.reach, fabs(solid->vertices.at[k / 3].at[k % 3]));
    bool ok = (solid->faces.count || FAIL(error, "bad shape: solid %zu has no face", index)) &&
              (checker.reach <= MAX_COORDINATE ||
               FAIL(error, "the shape reaches %g mm from the origin; the limit is %g mm", checker.reach,
                    MAX_COORDINATE));
    for (size_t e = 0; ok && e < solid->edges.count; e++)
        ok = check_edge(&checker, e);
    for (size_t f = 0; ok && f < solid->faces.count; f++)
        ok = check_face(&checker, f);
    ok = ok && check_zones(&checker);
    free(checker.last_face);
    return ok;
}

bool shape_check(const ZoneComplexes *solids, Error *error) {
    size_t faces = 0;
    for (size_t s = 0; s < solids->count; s++)
        faces += solids->at[s].faces.count;
    if (!solids->count)
        return FAIL(error, "bad shape: it has no solid");
    if (solids->count > MAX_SHAPE_SOLIDS)
        return FAIL(error, "the shape has %zu solids; the limit is %d", solids->count, MAX_SHAPE_SOLIDS);
    if (faces > MAX_SHAPE_FACES)
        return FAIL(error, "the shape has %zu faces; the limit is %d", faces, MAX_SHAPE_FACES);
    for (size_t s = 0; s < solids->count; s++)
        if (!check_solid(&solids->at[s], s, error))
            return false;
    return true;
}

/* An edge at which more than two faces bound the zones in which a body holds a region, or -1. */
static int find_pinch(const ZoneComplex *solid, const Model *model, int body_part, int region) {
    int *bounds = NEW(int, solid->edges.count), pinch = -1;
    for (const ZoneFace *face = solid->faces.at; face < solid->faces.at + solid->faces.count; face++)
        if (zone_holds(solid, face->zones[BEHIND], model, body_part, region) !=
            zone_holds(solid, face->zones[IN_FRONT], model, body_part, region))
            for (size_t k = 0; k < face->coedges.count; k++)
                if (++bounds[face->coedges.at[k].edge] > 2)
                    pinch = face->coedges.at[k].edge;
    free(bounds);
    return pinch;
}

bool shape_check_manifold(const ZoneComplex *solid, const Model *model, Error *error) {
    for (int k = 0; k < model->part_count; k++)
        for (int region = 0; model->parts[k] != PART_SURFACE && region < PART_SURFACE; region++) {
            int edge = find_pinch(solid, model, model->parts[k], region);
            if (edge >= 0)
                return FAIL(
                    error,
                    "%s would touch itself along the edge at %s, where a core or a layer only "
                    "touches another, or the shape's boundary; let them overlap or stay apart",
                    PART_NAMES[model->parts[k]],
                    point_text(edge_curve_point(&solid->edges.at[edge].curve, 0.5, NULL), model_scale(model))
                        .text);
        }
    return true;
}
