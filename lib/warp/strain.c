#include "warp/strain.h"

#include "base/blob_map.h"
#include "base/gauss.h"
#include "base/point_text.h"
#include "shape/block.h"
#include "warp/outline.h"
#include "warp/overlap.h"

/* In cells: between points of an edge, and how far a search for an extreme goes from its sample. */
#define SPACING 0.1
/* A map that shortens one direction by this factor more than another has flattened the part. */
#define FLATTEST 1e-4
#define GREATEST_STRETCH 1e6
/* For a peak of the stretch that the search did not start near. */
#define STRETCH_MARGIN 1.02
#define JUMP_MARGIN 1.1
/* In cells: between closer points, the change of the Jacobian matrix may be rounding. */
#define SHORTEST_BASE 0.005
/* In radians: no map that is accepted makes much of a smaller jump. */
#define SMALLEST_JUMP 1e-6
enum {
    SEAM_POINTS = 7,
    FIRST_EDGES = 2000,
    MOST_POINTS = 200000 /* of a spline: fitting takes a kilobyte for each */,
    FACE_STEPS = 2,
    MOST_EDGE_STEPS = 10000,
    MOST_CLIMBS = 300
};
enum { EXTREME_SQUEEZE, EXTREME_STRETCH, EXTREME_COUNT };

typedef struct {
    double score;
    Vec3 at;
} Extreme;

typedef struct {
    Mapping *mapping;
    Strain *strain;
    Overlap overlap;
    BlobMap normals; /* by edge: those of the wall that came first */
    bool started;
    Vec3 first;
    Vec3 latest, axes[3]; /* a point, and the directions of the images of x, y and z there */
    Box axis_boxes[3];
    Extreme extremes[EXTREME_COUNT];
} Gauging;

/* The determinant has one sign at the first point and the other at p, so the fold lies between them. */
static Vec3 find_fold(const Gauging *gauging, Vec3 p) {
    Vec3 good = gauging->first;
    for (int count = 0; count < 40; count++) {
        Vec3 middle = vec_scale(vec_add(good, p), 0.5);
        Affine jacobian = mapping_jacobian(gauging->mapping, middle);
        *((affine_determinant(&jacobian) < 0) == gauging->strain->mirrors ? &good : &p) = middle;
    }
    return p;
}

/* Checks the map at a point of the part, and keeps the extremes. */
static bool check_point(Gauging *gauging, Vec3 p, Affine *jacobian, Error *error) {
    const Mapping *mapping = gauging->mapping;
    const BrepSummary *summary = &gauging->strain->summary;
    if (!gauging->started) {
        gauging->mapping->centre = summary->has_block ? vec_scale(summary->block.size, 0.5) : p;
        gauging->mapping->clip =
            summary->has_block && summary->block.clip != CLIP_NONE ? &summary->block : NULL;
    }
    *jacobian = mapping_jacobian(mapping, p);
    double determinant = affine_determinant(jacobian), stretches[2];
    matrix_stretches(jacobian, stretches);
    if (!(stretches[1] < GREATEST_STRETCH && vec_norm(jacobian->shift) < MAX_COORDINATE / 10))
        return mapping_not_finite(mapping, p, error);
    if (!gauging->started) {
        gauging->started = true;
        gauging->first = p;
        gauging->strain->mirrors = determinant < 0;
    }
    bool flat = !(stretches[0] > FLATTEST * stretches[1]);
    if (flat || (determinant < 0) != gauging->strain->mirrors)
        return FAIL(error, "the map folds the part, or flattens it, at %s",
                    point_text(flat ? p : find_fold(gauging, p), mapping->scale).text);
    double scores[EXTREME_COUNT] = {[EXTREME_SQUEEZE] = 1 / stretches[0], [EXTREME_STRETCH] = stretches[1]};
    for (int k = 0; k < EXTREME_COUNT; k++)
        if (scores[k] > gauging->extremes[k].score)
            gauging->extremes[k] = (Extreme){scores[k], p};
    return true;
}

/* Points mostly follow one another along an edge, so the images of the axes give a difference quotient. */
static void gauge_turn(Gauging *gauging, Vec3 p, const Affine *jacobian) {
    double distance = vec_distance(p, gauging->latest), *rate = &gauging->strain->turn_rate;
    if (distance < SHORTEST_BASE * gauging->mapping->scale)
        return;
    for (int k = 0; k < 3; k++) {
        Vec3 axis = vec_unit(vec3(jacobian->row[0].at[k], jacobian->row[1].at[k], jacobian->row[2].at[k]));
        double chord = vec_distance(axis, gauging->axes[k]);
        *rate = chord > *rate * distance ? chord / distance : *rate;
        box_add(&gauging->axis_boxes[k], axis);
        gauging->axes[k] = axis;
    }
    gauging->latest = p;
}

static bool add_point(Gauging *gauging, Vec3 p, Affine *jacobian, Error *error) {
    if (!check_point(gauging, p, jacobian, error))
        return false;
    gauge_turn(gauging, p, jacobian);
    overlap_add(&gauging->overlap, (Mapped){p, jacobian->shift});
    return true;
}

static bool gauge_vertex(void *context, const Vertex *vertex, Error *error) {
    Affine jacobian;
    return add_point(context, vertex->point, &jacobian, error);
}

/* The points differ from edge to edge, so that those of many cells fill the gaps between those of one. */
static double stagger(double id) {
    double turns = id * 0.6180339887498949;
    return turns - floor(turns);
}

static bool check_size(const char *what, int id, long points, Error *error) {
    return points <= MOST_POINTS ||
           FAIL(error, "%s %d has %ld control points; a warp takes up to %d", what, id, points, MOST_POINTS);
}

static bool gauge_edge(void *context, const Edge *edge, Error *error) {
    Gauging *gauging = context;
    if (edge->curve->type == CURVE_SPLINE &&
        !check_size("edge", edge->id, edge->curve->spline.basis.count, error))
        return false;
    Vec3 tangent;
    edge_curve_point(edge->curve, 0.5, &tangent);
    int steps = (int)clamp(vec_norm(tangent) / (SPACING * gauging->mapping->scale), 2, MOST_EDGE_STEPS);
    for (int k = 0; k < steps; k++) {
        Affine jacobian;
        Vec3 p = vec_add(edge_curve_point(edge->curve, (k + stagger(edge->id)) / steps, NULL), edge->shift);
        if (!add_point(gauging, p, &jacobian, error))
            return false;
    }
    return true;
}

/* A slab's thickness changes by the factor on volume, over the factor on area. */
static bool gauge_wall_point(Gauging *gauging, const Face *face, const double uv[2], Error *error) {
    Jet jet = face_surface_evaluate(face->surface, uv[0], uv[1], 1);
    Affine jacobian;
    if (!add_point(gauging, vec_add(jet.p, face->shift), &jacobian, error))
        return false;
    double area = vec_norm(vec_cross(affine_vector(&jacobian, jet.u), affine_vector(&jacobian, jet.v)));
    double factor = fabs(affine_determinant(&jacobian)) * vec_norm(vec_cross(jet.u, jet.v)) / area;
    double *across = gauging->strain->across;
    across[0] = fmin(across[0], factor), across[1] = fmax(across[1], factor);
    return true;
}

static Vec3 map_normal(const Affine *jacobian, Vec3 normal) {
    Affine inverse = affine_inverse(jacobian);
    Vec3 sum = vec3(0, 0, 0);
    for (int k = 0; k < 3; k++)
        sum = vec_step(sum, normal.at[k], inverse.row[k]);
    return vec_unit(sum);
}

/* Both ends of a seam and points along it. Past the first cells, which show every kind of seam, one end and
 * one point will do. */
static void gauge_seam(Gauging *gauging, const Face *face, const Coedge *coedge) {
    uint64_t key = (uint64_t)coedge->edge->id;
    const Vec3 *first = blob_map_find(&gauging->normals, key);
    Vec3 *kept = coedge->last ? NULL : blob_map_add(&gauging->normals, key, SEAM_POINTS * sizeof *kept);
    int count = coedge->edge->id < FIRST_EDGES ? SEAM_POINTS : 2, ends = count > 2 ? 2 : 1;
    for (int k = 0; k < count && (kept || first); k++) {
        double uv[2], t = k < ends ? (k + coedge->edge->id) % 2
                                   : (k - ends + stagger(coedge->edge->id)) / (count - ends);
        coedge_parameters(face, coedge, t, uv);
        Jet jet = face_surface_evaluate(face->surface, uv[0], uv[1], 1);
        Vec3 normal = vec_scale(vec_unit(vec_cross(jet.u, jet.v)), face->same_sense ? 1 : -1);
        if (kept) {
            kept[k] = normal;
        } else if (vec_distance(normal, first[k]) > SMALLEST_JUMP) {
            Affine jacobian = mapping_jacobian(gauging->mapping, vec_add(jet.p, face->shift));
            double jump = vec_distance(map_normal(&jacobian, normal), map_normal(&jacobian, first[k]));
            gauging->strain->seam_jump = fmax(gauging->strain->seam_jump, JUMP_MARGIN * jump);
        }
    }
}

/* Steps out of the shape and back, since block_nearest does not move a point that is inside. */
static void gauge_cap(Gauging *gauging, const Face *face) {
    double uv[2], step = 2 * gauging->mapping->slack;
    coedge_parameters(face, &face->coedges[0], 0.5, uv);
    Jet jet = face_surface_evaluate(face->surface, uv[0], uv[1], 1);
    Vec3 normal = vec_scale(vec_unit(vec_cross(jet.u, jet.v)), face->same_sense ? 1 : -1);
    Vec3 outside = vec_step(vec_add(jet.p, face->shift), step, normal);
    double height = vec_dot(vec_sub(outside, block_nearest(gauging->mapping->clip, outside)), normal);
    gauging->strain->clip_error = fmax(gauging->strain->clip_error, fabs(height - step));
}

/* Caps and trimmed walls are narrow, or small, so their edges speak for them. */
static bool gauge_face(void *context, const Face *face, Error *error) {
    Gauging *gauging = context;
    const Surface *spline = &face->surface->spline;
    if (face->surface->type == SURFACE_SPLINE &&
        !check_size("face", face->id, (long)spline->u.count * spline->v.count, error))
        return false;
    if (face->role == ROLE_CAP && gauging->mapping->clip)
        gauge_cap(gauging, face);
    for (const Coedge *coedge = face->coedges; coedge < face->coedges + face->coedge_count; coedge++) {
        if (face->role == ROLE_WALL && coedge->pcurve && coedge->pcurve->basis.count == 2 &&
            is_on_side(coedge->pcurve->points))
            gauge_seam(gauging, face, coedge);
        if (coedge->last)
            blob_map_remove(&gauging->normals, (uint64_t)coedge->edge->id);
    }
    bool ok = true, whole = face_is_whole(face);
    int count = face->role != ROLE_WALL ? 0 : whole ? FACE_STEPS * FACE_STEPS : face->coedge_count;
    for (int k = 0; ok && k < count; k++) {
        int i = k / FACE_STEPS, j = k % FACE_STEPS;
        double uv[2] = {(i + stagger(face->id)) / FACE_STEPS, (j + stagger(face->id * 7.0)) / FACE_STEPS};
        if (!whole)
            coedge_parameters(face, &face->coedges[k], 0.5, uv);
        ok = gauge_wall_point(gauging, face, uv, error);
    }
    return ok;
}

static bool gauge_other(void *context, const Record *record, Error *error) {
    (void)context;
    return !record_is(record, &INSTANCES) ||
           FAIL(error,
                "warped cells differ from one another, so they cannot be instances; leave out --instances");
}

/* A compass search in the clip shape, for a fold or a pole between the samples. */
static bool climb(Gauging *gauging, Extreme *extreme, Error *error) {
    double reach = 2 * SPACING * gauging->mapping->scale, step = reach / 4;
    Vec3 start = extreme->at;
    for (int count = 0; count < MOST_CLIMBS && step > 1e-7 * reach; count++) {
        double before = extreme->score;
        for (int k = 0; k < 6; k++) {
            Affine jacobian;
            Vec3 p = extreme->at;
            p.at[k / 2] += k % 2 ? step : -step;
            p = block_nearest(gauging->mapping->clip, p);
            if (vec_distance(p, start) <= reach && !check_point(gauging, p, &jacobian, error))
                return false;
        }
        step /= extreme->score > before * (1 + 1e-6) ? 1 : 2;
    }
    return true;
}

bool strain_measure(StreamReader *reader, Mapping *mapping, Strain *strain, Error *error) {
    *strain = (Strain){.across = {INFINITY, 0}};
    Gauging gauging = {mapping, strain, .overlap = {.size = mapping->scale / 8}};
    gauging.latest = vec3(INFINITY, 0, 0);
    for (int k = 0; k < 3; k++)
        gauging.axis_boxes[k] = box_empty();
    BrepVisitor visitor = {&gauging, .vertex = gauge_vertex, .edge = gauge_edge, .face = gauge_face,
                           .other = gauge_other};
    bool ok = brep_read(reader, &visitor, &strain->summary, error);
    for (int k = 0; ok && mapping->clip && k < EXTREME_COUNT; k++)
        ok = climb(&gauging, &gauging.extremes[k], error);
    ok = ok && overlap_check(&gauging.overlap, mapping, error);
    strain->squeeze = 1 / gauging.extremes[EXTREME_SQUEEZE].score;
    strain->stretch = STRETCH_MARGIN * gauging.extremes[EXTREME_STRETCH].score;
    for (const Box *box = gauging.axis_boxes; box < gauging.axis_boxes + 3; box++)
        strain->turn_range = fmax(strain->turn_range, vec_distance(box->low, box->high));
    overlap_free(&gauging.overlap);
    blob_map_free(&gauging.normals);
    return ok;
}

/* The point of the clip shape for coordinates in [0, 1], polar ones if it is round, and its weight. */
static Vec3 shape_point(const Block *block, Vec3 at, double *weight) {
    Vec3 size = block->size, centre = vec_scale(size, 0.5);
    double radius = block_radius(block) * at.x, height = 2 * at.z - 1;
    Vec3 radial = vec3(cos(2 * PI * at.y), sin(2 * PI * at.y), 0);
    *weight = block_volume(block);
    if (block->clip == CLIP_CYLINDER) {
        *weight *= 2 * at.x;
        return vec_add(vec_step(centre, radius, radial), vec3(0, 0, height * centre.z));
    }
    if (block->clip == CLIP_SPHERE) {
        *weight *= 3 * at.x * at.x;
        return vec_step(centre, radius, vec_step(vec3(0, 0, height), sqrt(1 - height * height), radial));
    }
    return vec3(at.x * size.x, at.y * size.y, at.z * size.z);
}

double strain_volume(const Mapping *mapping, const Block *block) {
    const GaussRule *rule = gauss_rule(MAX_GAUSS_POINTS);
    double volume = 0;
    for (int i = 0; i < rule->count; i++)
        for (int j = 0; j < rule->count; j++)
            for (int k = 0; k < rule->count; k++) {
                double weight;
                Vec3 p = shape_point(block, vec3(rule->nodes[i], rule->nodes[j], rule->nodes[k]), &weight);
                Affine jacobian = mapping_jacobian(mapping, p);
                volume += weight * rule->weights[i] * rule->weights[j] * rule->weights[k] *
                          fabs(affine_determinant(&jacobian));
            }
    return volume;
}
