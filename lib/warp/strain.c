#include "warp/strain.h"

#include "base/blob_map.h"
#include "base/compass.h"
#include "base/gauss.h"
#include "base/point_text.h"
#include "shape/block.h"
#include "spline/curvature.h"
#include "warp/material.h"
#include "warp/outline.h"
#include "warp/overlap.h"

/* In cells: between points of an edge, and how far a search for an extreme goes from its sample. */
#define SPACING 0.1
/* Of the first step of that search: its last. */
#define SHORTEST_STEP 4e-7
/* A map that shortens one direction by this factor more than another has flattened the part. */
#define FLATTEST 1e-4
#define GREATEST_STRETCH 1e6
/* For a peak of the stretch that the search did not start near. */
#define STRETCH_MARGIN 1.02
#define JUMP_MARGIN 1.1
/* A search that raises an extreme by more than this may have left a user's shape. */
#define MODEST_RISE 1.25
/* In cells: between points inside a cap. */
#define CAP_SPACING 0.25
/* Of the determinant: a map on which it varies less is taken to scale all volumes alike. */
#define EVEN_VOLUME 1e-5
/* In cells: between closer points, the change of the Jacobian matrix may be rounding. */
#define SHORTEST_BASE 0.005
/* In radians: no map that is accepted makes much of a smaller jump. */
#define SMALLEST_JUMP 1e-6
enum {
    SEAM_POINTS = 7,
    FIRST_EDGES = 2000,
    MOST_POINTS = 200000 /* of a spline: fitting takes a kilobyte for each */,
    FACE_STEPS = 2,
    MOST_CAP_STEPS = 200,
    MOST_EDGE_STEPS = 10000
};
enum { EXTREME_SQUEEZE, EXTREME_STRETCH, EXTREME_COUNT };

typedef struct {
    Mapping *mapping;
    Strain *strain;
    Overlap overlap;
    BlobMap normals; /* by edge: those of the wall that came first */
    bool started;
    Vec3 good; /* the latest point that passed */
    FaceOutline outline;
    Vec3 latest, axes[3]; /* a point, and the directions of the images of x, y and z there */
    Box axis_boxes[3];
    Discontinuity seams; /* after the map */
    Peak extremes[EXTREME_COUNT];
    double scores[EXTREME_COUNT]; /* of the latest point */
    int sought;                   /* the extreme that is being searched for, within reach of `origin` */
    Vec3 origin;
    const Material *material; /* if set, that search keeps inside it */
    Error *error;
} StrainSurvey;

/* The determinant has one sign at the latest good point and the other at p, so the fold lies between them. */
static Vec3 find_fold(const StrainSurvey *survey, Vec3 p) {
    Vec3 good = survey->good;
    for (int count = 0; count < 40; count++) {
        Vec3 middle = vec_scale(vec_add(good, p), 0.5);
        Affine jacobian = mapping_jacobian(survey->mapping, middle);
        *((affine_determinant(&jacobian) < 0) == survey->strain->mirrors ? &good : &p) = middle;
    }
    return p;
}

/* Checks the map at a point of the part, and keeps the extremes. */
static bool check_point(StrainSurvey *survey, Vec3 p, Affine *jacobian, Error *error) {
    const Mapping *mapping = survey->mapping;
    const BrepSummary *summary = &survey->strain->summary;
    if (!survey->started) {
        survey->mapping->centre =
            summary->has_block ? vec_step(summary->block.corner, 0.5, summary->block.size) : p;
        survey->mapping->clip =
            summary->has_block && summary->block.clip != CLIP_NONE ? &summary->block : NULL;
        survey->mapping->slack += mapping_has_shape(mapping) ? summary->accuracy.gap : 0;
    }
    *jacobian = mapping_jacobian(mapping, p);
    double determinant = affine_determinant(jacobian), stretches[2];
    matrix_stretches(jacobian, stretches);
    if (!(stretches[1] < GREATEST_STRETCH && vec_norm(jacobian->shift) < MAX_COORDINATE / 10))
        return mapping_not_finite(mapping, p, error);
    if (!survey->started) {
        survey->started = true;
        survey->strain->mirrors = determinant < 0;
    }
    bool flat = !(stretches[0] > FLATTEST * stretches[1]);
    if (flat || (determinant < 0) != survey->strain->mirrors)
        return FAIL(error, "the map folds the part, or flattens it, at %s",
                    point_text(flat ? p : find_fold(survey, p), mapping->scale).text);
    survey->good = p;
    double *volumes = survey->strain->volume_factors;
    volumes[0] = fmin(volumes[0], fabs(determinant)), volumes[1] = fmax(volumes[1], fabs(determinant));
    survey->scores[EXTREME_SQUEEZE] = 1 / stretches[0];
    survey->scores[EXTREME_STRETCH] = stretches[1];
    for (int k = 0; k < EXTREME_COUNT; k++)
        if (survey->scores[k] > survey->extremes[k].height)
            survey->extremes[k] = (Peak){p, survey->scores[k]};
    return true;
}

/* Points mostly follow one another along an edge, so the images of the axes give a difference quotient. */
static void survey_turn(StrainSurvey *survey, Vec3 p, const Affine *jacobian) {
    double distance = vec_distance(p, survey->latest), *rate = &survey->strain->turn_rate;
    if (distance < SHORTEST_BASE * survey->mapping->scale)
        return;
    for (int k = 0; k < 3; k++) {
        Vec3 axis = vec_unit(vec3(jacobian->row[0].at[k], jacobian->row[1].at[k], jacobian->row[2].at[k]));
        double chord = vec_distance(axis, survey->axes[k]);
        *rate = chord > *rate * distance ? chord / distance : *rate;
        box_add(&survey->axis_boxes[k], axis);
        survey->axes[k] = axis;
    }
    survey->latest = p;
}

static bool add_point(StrainSurvey *survey, Vec3 p, Affine *jacobian, Error *error) {
    if (!check_point(survey, p, jacobian, error))
        return false;
    survey_turn(survey, p, jacobian);
    overlap_add(&survey->overlap, (Mapped){p, jacobian->shift});
    return true;
}

static bool survey_vertex(void *context, const Vertex *vertex, Error *error) {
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

static bool survey_edge(void *context, const Edge *edge, Error *error) {
    StrainSurvey *survey = context;
    if (edge->curve->type == CURVE_SPLINE &&
        !check_size("edge", edge->id, edge->curve->spline.basis.count, error))
        return false;
    Vec3 tangent;
    edge_curve_point(edge->curve, 0.5, &tangent);
    int steps = (int)clamp(vec_norm(tangent) / (SPACING * survey->mapping->scale), 2, MOST_EDGE_STEPS);
    for (int k = 0; k < steps; k++) {
        Affine jacobian;
        Vec3 p = edge_evaluate(edge, (k + stagger(edge->id)) / steps, NULL);
        if (!add_point(survey, p, &jacobian, error))
            return false;
    }
    return true;
}

/* A slab's thickness changes by the factor on volume, over the factor on area. */
static bool survey_wall_point(StrainSurvey *survey, const Face *face, const double uv[2], Error *error) {
    Jet jet = face_evaluate(face, uv[0], uv[1]);
    Affine jacobian;
    if (!add_point(survey, jet.p, &jacobian, error))
        return false;
    double area = vec_norm(vec_cross(affine_vector(&jacobian, jet.u), affine_vector(&jacobian, jet.v)));
    double factor = fabs(affine_determinant(&jacobian)) * vec_norm(vec_cross(jet.u, jet.v)) / area;
    double *across = survey->strain->across;
    across[0] = fmin(across[0], factor), across[1] = fmax(across[1], factor);
    return true;
}

/* Normals transform by the inverse transpose. */
static Vec3 map_normal(const Affine *jacobian, Vec3 normal) {
    Affine inverse = affine_inverse(jacobian);
    Vec3 sum = vec3(0, 0, 0);
    for (int k = 0; k < 3; k++)
        sum = vec_step(sum, normal.at[k], inverse.row[k]);
    return vec_unit(sum);
}

/* Both ends of a seam and points along it. Past the first cells, which show every kind of seam, one end and
 * one point will do. */
static void survey_seam(StrainSurvey *survey, const Face *face, const Coedge *coedge) {
    uint64_t key = (uint64_t)coedge->edge->id;
    const Vec3 *first = blob_map_find(&survey->normals, key);
    Vec3 *kept = coedge->last ? NULL : blob_map_add(&survey->normals, key, SEAM_POINTS * sizeof *kept);
    int count = coedge->edge->id < FIRST_EDGES ? SEAM_POINTS : 2, ends = count > 2 ? 2 : 1;
    for (int k = 0; k < count && (kept || first); k++) {
        double uv[2], t = k < ends ? (k + coedge->edge->id) % 2
                                   : (k - ends + stagger(coedge->edge->id)) / (count - ends);
        coedge_parameters(face, coedge, t, uv);
        Jet jet = face_evaluate(face, uv[0], uv[1]);
        Vec3 normal = jet_normal(&jet, face->same_sense);
        if (kept) {
            kept[k] = normal;
        } else if (vec_distance(normal, first[k]) > SMALLEST_JUMP) {
            Affine jacobian = mapping_jacobian(survey->mapping, jet.p);
            discontinuity_add(&survey->seams, &(ShapeOperator){.normal = map_normal(&jacobian, normal)},
                              &(ShapeOperator){.normal = map_normal(&jacobian, first[k])});
        }
    }
}

/* Steps out of the shape and back, since block_nearest does not move a point that is inside. A cap under a
 * skin shows nothing in this way. */
static void survey_cap(StrainSurvey *survey, const Face *face) {
    double uv[2], step = 2 * survey->mapping->slack;
    coedge_parameters(face, &face->coedges[0], 0.5, uv);
    Jet jet = face_evaluate(face, uv[0], uv[1]);
    Vec3 normal = jet_normal(&jet, face->same_sense);
    Vec3 outside = vec_step(jet.p, step, normal);
    double height = vec_dot(vec_sub(outside, block_nearest(survey->mapping->clip, outside)), normal);
    if (height > 0)
        survey->strain->clip_error = fmax(survey->strain->clip_error, fabs(height - step));
}

/* A skin or a solid zone has caps that reach far from their edges. The outline cuts corners, so a point
 * without an image is left for the fit to judge. */
static bool survey_cap_inside(StrainSurvey *survey, const Face *face, Error *error) {
    FaceOutline *outline = &survey->outline;
    double scale = survey->mapping->scale, sites[2][MOST_CAP_STEPS];
    int steps[2];
    outline_make(outline, face, OUTLINE_SPACING * scale);
    Jet middle = face_evaluate(face, outline_parameter(outline, 0, 0.5), outline_parameter(outline, 1, 0.5));
    for (int d = 0; d < 2; d++) {
        double length = vec_norm(d ? middle.v : middle.u) * outline->width[d];
        steps[d] = (int)fmin(length / (CAP_SPACING * scale), MOST_CAP_STEPS);
        for (int k = 0; k < steps[d]; k++)
            sites[d][k] = (k + 0.5) / steps[d];
    }
    for (int i = 0; i < steps[0]; i++) {
        bool inside[MOST_CAP_STEPS];
        outline_classify(outline, sites[0][i], sites[1], steps[1], inside);
        for (int j = 0; j < steps[1]; j++) {
            Affine jacobian;
            Vec3 p = face_evaluate(face, outline_parameter(outline, 0, sites[0][i]),
                                   outline_parameter(outline, 1, sites[1][j]))
                         .p;
            if (inside[j] && vec_is_finite(formula_point(survey->mapping->formula, p)) &&
                !add_point(survey, p, &jacobian, error))
                return false;
        }
    }
    return true;
}

/* Trimmed walls are small, so their edges speak for them. */
static bool survey_face(void *context, const Face *face, Error *error) {
    StrainSurvey *survey = context;
    const Surface *spline = &face->surface->spline;
    if (face->surface->type == SURFACE_SPLINE &&
        !check_size("face", face->id, (long)spline->u.count * spline->v.count, error))
        return false;
    if (face->role == ROLE_CAP && survey->mapping->clip && !mapping_has_shape(survey->mapping))
        survey_cap(survey, face);
    if (face->role == ROLE_CAP && !survey_cap_inside(survey, face, error))
        return false;
    for (const Coedge *coedge = face->coedges; coedge < face->coedges + face->coedge_count; coedge++) {
        if (face->role == ROLE_WALL && coedge->pcurve && pcurve_side(coedge->pcurve) != NO_SIDE)
            survey_seam(survey, face, coedge);
        if (coedge->last)
            blob_map_remove(&survey->normals, (uint64_t)coedge->edge->id);
    }
    bool ok = true, whole = face_is_whole(face);
    int count = face->role != ROLE_WALL ? 0 : whole ? FACE_STEPS * FACE_STEPS : face->coedge_count;
    for (int k = 0; ok && k < count; k++) {
        int i = k / FACE_STEPS, j = k % FACE_STEPS;
        double uv[2] = {(i + stagger(face->id)) / FACE_STEPS, (j + stagger(face->id * 7.0)) / FACE_STEPS};
        if (!whole)
            coedge_parameters(face, &face->coedges[k], 0.5, uv);
        ok = survey_wall_point(survey, face, uv, error);
    }
    return ok;
}

static bool survey_other(void *context, const Record *record, Error *error) {
    (void)context;
    return !record_is(record, &INSTANCES) ||
           FAIL(error,
                "warped cells differ from one another, so they cannot be instances; leave out --instances");
}

/* For a compass search in the clip shape, which finds a fold or a pole between the samples. */
static double sought_score(void *context, Vec3 *p) {
    StrainSurvey *survey = context;
    Affine jacobian;
    *p = block_nearest(survey->mapping->clip, *p);
    if (vec_distance(*p, survey->origin) > 2 * SPACING * survey->mapping->scale ||
        (survey->material && material_height(survey->material, *p) > -survey->material->chord))
        return -INFINITY;
    return check_point(survey, *p, &jacobian, survey->error) ? survey->scores[survey->sought] : NAN;
}

/* Returns the largest factor by which it raises an extreme. */
static double climb(StrainSurvey *survey) {
    double step = SPACING / 2 * survey->mapping->scale, rise = 1;
    for (survey->sought = 0; !survey->error->status && survey->sought < EXTREME_COUNT; survey->sought++) {
        Peak start = survey->extremes[survey->sought];
        survey->origin = start.at;
        compass_search(sought_score, survey, 3, start, step, SHORTEST_STEP * step);
        rise = fmax(rise, survey->extremes[survey->sought].height / start.height);
    }
    return rise;
}

/* In a user's shape the search is first made in the shape's box, which is quick. What it finds there counts
 * against the map only if it is found again in the material. */
static bool find_extremes(StrainSurvey *survey, StreamReader *reader, Error *error) {
    StrainSurvey trial = *survey;
    Strain strain = *survey->strain;
    trial.strain = &strain;
    trial.error = &(Error){0};
    Material material = {0};
    if (mapping_has_shape(survey->mapping) && (climb(&trial) > MODEST_RISE || trial.error->status)) {
        Box boxes[EXTREME_COUNT];
        for (int k = 0; k < EXTREME_COUNT; k++) {
            boxes[k] = (Box){survey->extremes[k].at, survey->extremes[k].at};
            box_pad(&boxes[k], 4 * SPACING * survey->mapping->scale);
        }
        material_read(&material, reader, boxes, EXTREME_COUNT, error);
        survey->material = &material;
    }
    climb(survey);
    survey->material = NULL;
    material_free(&material);
    return !error->status;
}

bool strain_measure(StreamReader *reader, Mapping *mapping, Strain *strain, Error *error) {
    *strain = (Strain){mapping, .across = {INFINITY, 0}, .volume_factors = {INFINITY, 0}};
    StrainSurvey survey = {mapping, strain, .overlap = {.size = mapping->scale / 8}, .error = error};
    survey.latest = vec3(INFINITY, 0, 0);
    for (int k = 0; k < 3; k++)
        survey.axis_boxes[k] = box_empty();
    BrepVisitor visitor = {&survey, .vertex = survey_vertex, .edge = survey_edge, .face = survey_face,
                           .other = survey_other};
    bool ok = brep_read(reader, &visitor, &strain->summary, error) &&
              (!mapping->clip || find_extremes(&survey, reader, error)) &&
              overlap_check(&survey.overlap, mapping, reader, error);
    strain->seam_jump = JUMP_MARGIN * discontinuity_angle(&survey.seams);
    strain->squeeze = 1 / survey.extremes[EXTREME_SQUEEZE].height;
    strain->stretch = STRETCH_MARGIN * survey.extremes[EXTREME_STRETCH].height;
    for (const Box *box = survey.axis_boxes; box < survey.axis_boxes + 3; box++)
        strain->turn_range = fmax(strain->turn_range, box_diagonal(box));
    overlap_free(&survey.overlap);
    outline_free(&survey.outline);
    blob_map_free(&survey.normals);
    return ok;
}

/* The point of the clip shape for coordinates in [0, 1], polar ones if it is round, and its weight. */
static Vec3 shape_point(const Block *block, Vec3 at, double *weight) {
    Vec3 size = block->size, centre = vec_scale(size, 0.5);
    double inner = block->bore / 2, outer = block_radius(block), radius = inner + (outer - inner) * at.x,
           height = 2 * at.z - 1;
    Vec3 radial = vec3(cos(2 * PI * at.y), sin(2 * PI * at.y), 0);
    *weight = block_volume(block);
    if (block->clip == CLIP_CYLINDER) {
        *weight *= 2 * radius / (inner + outer);
        return vec_add(vec_step(centre, radius, radial), vec3(0, 0, height * centre.z));
    }
    if (block->clip == CLIP_SPHERE) {
        *weight *= 3 * at.x * at.x;
        return vec_step(centre, radius, vec_step(vec3(0, 0, height), sqrt(1 - height * height), radial));
    }
    return vec3(at.x * size.x, at.y * size.y, at.z * size.z);
}

double strain_volume(const Strain *strain) {
    const Mapping *mapping = strain->mapping;
    const Block *block = &strain->summary.block;
    const double *factors = strain->volume_factors;
    if (block->clip == CLIP_SHAPE)
        return factors[1] <= (1 + EVEN_VOLUME) * factors[0] ? block->volume * (factors[0] + factors[1]) / 2
                                                            : NAN;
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
