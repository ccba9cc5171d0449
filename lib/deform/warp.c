#include "deform/warp.h"

#include <errno.h>
#include <stdio.h>

#include "base/number.h"
#include "base/report.h"
#include "deform/strain.h"
#include "deform/warp_edge.h"
#include "stream/envelope.h"

/* Shares of the tolerance. Faces and edges are fitted apart, so their errors add up to the gap between them,
 * which Boolean operations want small. What the faces leave is for the stretched error of the input. */
#define FACE_SHARE 0.1
#define EDGE_SHARE 0.02
#define PCURVE_SHARE 0.005
#define INPUT_SHARE 0.88
/* In cells after the map: the shares are of this at most, so that thin walls and slivers keep their shape. */
#define LARGEST_AIM 3e-4

typedef struct {
    StreamWriter *writer;
    Mapping mapping;
    Strain strain;
    FaceWarp faces;
    EdgeWarp edges;
    double tolerance, face_error, wall_error, edge_error;
    IntList loop_sizes, uses;
    LIST(Curve) pcurves; /* what the slots after the first hold; the first is for edges */
} Warper;

static bool put_body(void *context, const Body *body, Error *error) {
    return stream_put(((Warper *)context)->writer, &BODY, body, error);
}

static bool put_shell(void *context, const Shell *shell, Error *error) {
    return stream_put(((Warper *)context)->writer, &SHELL, shell, error);
}

static bool put_vertex(void *context, const Vertex *vertex, Error *error) {
    Warper *warper = context;
    Vertex moved = {vertex->id, mapping_point(&warper->mapping, vertex->point)};
    return stream_put(warper->writer, &VERTEX, &moved, error);
}

static bool put_edge(void *context, const Edge *edge, Error *error) {
    Warper *warper = context;
    if (!warp_edge(&warper->edges, edge, error))
        return false;
    warper->edge_error = fmax(warper->edge_error, warper->edges.error);
    EdgeRecord record = {edge->id, edge->start, edge->end, .uses = edge->uses};
    return stream_put(warper->writer, &CURVE, &(CurveRecord){0, warper->edges.path}, error) &&
           stream_put(warper->writer, &EDGE, &record, error);
}

static bool is_same_curve(const Curve *a, const Curve *b) {
    bool same = a->points && basis_equal(&a->basis, &b->basis);
    for (int k = 0; same && k < a->basis.count * a->dimension; k++)
        same = a->points[k] == b->points[k];
    return same;
}

/* Use k of a face has slot k + 1, which often holds the right curve already. */
static bool put_pcurve(Warper *warper, const Face *face, int k, Error *error) {
    Box box = surface_box(&warper->faces.support.spline);
    /* A surface bent into a ring is about four times as long as its box is wide. */
    double tolerance = PCURVE_SHARE * warper->tolerance / (4 * vec_distance(box.low, box.high));
    while (warper->pcurves.count <= (size_t)k)
        LIST_PUSH(warper->pcurves, (Curve){0});
    CurveRecord record = {k + 1, {PATH_SPLINE}};
    bool ok =
        (k + 1 < MAX_SLOTS ||
         FAIL(error, "face %d has too many edges to warp; the limit is %d", face->id, MAX_SLOTS - 1)) &&
        warp_pcurve(&warper->edges, &warper->faces, &face->uses[k], tolerance, &record.path.spline, error) &&
        (is_same_curve(&warper->pcurves.at[k], &record.path.spline) ||
         stream_put(warper->writer, &CURVE, &record, error));
    curve_free(&warper->pcurves.at[k]);
    warper->pcurves.at[k] = record.path.spline;
    return ok;
}

/* In a mirror the face would lie to the right of its loops, so they are turned round. */
static void list_uses(Warper *warper, const Face *face, bool with_pcurves) {
    bool mirrors = warper->strain.mirrors;
    warper->loop_sizes.count = warper->uses.count = 0;
    for (int loop = 0, first = 0; loop < face->loop_count; first += face->loop_sizes[loop++]) {
        LIST_PUSH(warper->loop_sizes, face->loop_sizes[loop]);
        for (int step = 0; step < face->loop_sizes[loop]; step++) {
            int k = first + (mirrors ? face->loop_sizes[loop] - 1 - step : step);
            LIST_PUSH(warper->uses, face->uses[k].edge->id);
            LIST_PUSH(warper->uses, face->uses[k].forward != mirrors);
            LIST_PUSH(warper->uses, with_pcurves ? k + 1 : -1);
        }
    }
}

static bool put_face(void *context, const Face *face, Error *error) {
    Warper *warper = context;
    Curve sides[4] = {0};
    bool sewn = face->role == ROLE_WALL && face_is_whole(face) && warp_sides(&warper->edges, face, sides);
    bool ok = warp_face(&warper->faces, face, sewn ? sides : NULL, error);
    for (int side = 0; side < 4; side++)
        curve_free(&sides[side]);
    bool is_spline = warper->faces.support.type == SUPPORT_SPLINE;
    for (int k = 0; ok && is_spline && k < face->use_count; k++)
        ok = put_pcurve(warper, face, k, error);
    warp_release(&warper->edges, face);
    warper->face_error = fmax(warper->face_error, warper->faces.error);
    if (face->role == ROLE_WALL)
        warper->wall_error = fmax(warper->wall_error, warper->faces.error);
    list_uses(warper, face, is_spline);
    FaceRecord record = {face->id,
                         face->shell,
                         0,
                         face->same_sense != warper->strain.mirrors,
                         face->role,
                         face->patch,
                         face->wall,
                         face->loop_count,
                         face->use_count,
                         warper->loop_sizes.at,
                         .uses = warper->uses.at};
    report_progress("warping", face->id + 1, warper->strain.summary.faces);
    return ok && stream_put(warper->writer, &SURFACE, &(SurfaceRecord){0, warper->faces.support}, error) &&
           stream_put(warper->writer, &FACE, &record, error);
}

/* The part no longer fills its block, so that record goes. */
static bool put_other(void *context, const Record *record, Error *error) {
    Warper *warper = context;
    if (record_is(record, &BLOCK) || record_is(record, &ENVELOPE) || record_is(record, &ACCURACY))
        return true;
    if (!record_is(record, &THICKNESS))
        return stream_pass(warper->writer, record, error);
    Thickness thickness;
    const double *across = warper->strain.across;
    return record_decode(record, &THICKNESS, &thickness, error) &&
           (across[0] > across[1] ||
            stream_put(warper->writer, &THICKNESS,
                       &(Thickness){thickness.least * across[0], thickness.greatest * across[1]}, error));
}

static bool write_advice(const char *path, double upstream, double final, Error *error) {
    char exact[NUMBER_SIZE];
    number_format(exact, final);
    FILE *file = fopen(path, "w");
    bool ok = file && fprintf(file, "%.2g %s\n", upstream, exact) > 0;
    if ((file && fclose(file) != 0) || !ok)
        return FAIL(error, "cannot write %s: %s", path, strerror(errno));
    return FAIL(error, "%s", "");
}

static bool check_tolerance(const Warper *warper, const Model *model, const char *advice, Error *error) {
    const Strain *strain = &warper->strain;
    double incoming =
        fmax(fmax(strain->summary.accuracy.bound, strain->summary.accuracy.gap), strain->clip_error);
    if (strain->stretch * incoming <= INPUT_SHARE * warper->tolerance)
        return true;
    double limit = INPUT_SHARE * warper->tolerance / strain->stretch,
           least = MIN_TOLERANCE * model_scale(model);
    double unit = pow(10, floor(log10(limit)) - 1), upstream = floor(limit / unit) * unit;
    if (upstream < least)
        return FAIL(
            error,
            "the map stretches lengths by up to %.3g, so a tolerance of %g mm is out of reach; ask for "
            "%.2g mm or more",
            strain->stretch, warper->tolerance, 1.2 * least * strain->stretch / INPUT_SHARE);
    if (advice)
        return write_advice(advice, upstream, warper->tolerance, error);
    return FAIL(
        error,
        "the map stretches the input's error of %.2g mm by up to %.3g, which leaves no room within the "
        "tolerance of %g mm; run t2s-sample with --tolerance %.2g, and t2s-warp with --tolerance %g",
        incoming, strain->stretch, warper->tolerance, upstream, warper->tolerance);
}

static bool write_tail(const Warper *warper, bool was_warped, Error *error) {
    const BrepSummary *summary = &warper->strain.summary;
    double stretch = warper->strain.stretch;
    Accuracy accuracy = {summary->accuracy.basis == BOUND_POINTS ? BOUND_POINTS : BOUND_ESTIMATED,
                         stretch * summary->accuracy.bound + warper->wall_error,
                         stretch * summary->accuracy.gap + warper->face_error + warper->edge_error};
    Envelope envelope = {summary->has_block && !was_warped ? strain_volume(&warper->mapping, &summary->block)
                                                           : NAN};
    return stream_put(warper->writer, &ACCURACY, &accuracy, error) &&
           (!(envelope.volume > 0 && isfinite(envelope.volume)) ||
            stream_put(warper->writer, &ENVELOPE, &envelope, error));
}

static bool run(Warper *warper, StreamReader *reader, const WarpOptions *options, Error *error) {
    Header header = *stream_header(reader);
    const Model *model = &stream_header(reader)->model;
    double scale = model_scale(model);
    warper->tolerance = options->tolerance > 0 ? options->tolerance : model->tolerance;
    warper->mapping = (Mapping){options->formula, scale, .slack = model->tolerance};
    if (warper->tolerance > MAX_CELL_SIZE)
        return FAIL_USAGE(error, "--tolerance can be at most %g mm", MAX_CELL_SIZE);
    if (!stream_keep(reader, error) || !strain_measure(reader, &warper->mapping, &warper->strain, error) ||
        !check_tolerance(warper, model, options->advice, error))
        return false;
    double aim = fmin(warper->tolerance, LARGEST_AIM * scale * warper->strain.squeeze);
    warper->faces = (FaceWarp){&warper->mapping, .allowed = FACE_SHARE * aim};
    warper->edges = (EdgeWarp){&warper->mapping, .allowed = EDGE_SHARE * aim};
    header.model.warped = 1;
    header.model.tolerance = warper->tolerance;
    bool was_warped = model->warped;
    BrepSummary summary;
    BrepVisitor visitor = {warper, put_body, put_shell, put_vertex, put_edge, put_face, .other = put_other};
    return stream_begin(warper->writer, &header, error) && stream_rewind(reader, error) &&
           brep_read(reader, &visitor, &summary, error) && write_tail(warper, was_warped, error);
}

bool warp(StreamReader *reader, const WarpOptions *options, StreamWriter *writer, Error *error) {
    Warper warper = {.writer = writer};
    bool ok = run(&warper, reader, options, error);
    face_warp_free(&warper.faces);
    edge_warp_free(&warper.edges);
    for (size_t k = 0; k < warper.pcurves.count; k++)
        curve_free(&warper.pcurves.at[k]);
    LIST_FREE(warper.pcurves);
    LIST_FREE(warper.loop_sizes);
    LIST_FREE(warper.uses);
    return ok;
}
