#include "warp/warp.h"

#include "base/report.h"
#include "stream/envelope.h"
#include "warp/advice.h"
#include "warp/batch.h"
#include "warp/partition_read.h"

/* Shares of the tolerance, of which the input leaves 1 - INPUT_SHARE. Faces and edges are fitted apart, so
 * their errors add up to the gap between them, which Boolean operations want small. */
#define FACE_SHARE 0.1
#define EDGE_SHARE 0.02
#define PCURVE_SHARE 0.005
#define CUT_SHARE 1e-4 /* for the edges that split a face, before they are refitted */

/* In cells after the map: the shares are of this at most, so that thin walls and slivers keep their shape. */
#define LARGEST_AIM 3e-4

typedef struct {
    StreamWriter *writer;
    Mapping mapping;
    Strain strain;
    Partition partition;
    WarpBatch *batch;
    double tolerance;
} Warper;

static bool put_body(void *context, const Body *body, Error *error) {
    Warper *warper = context;
    return warp_batch_flush(warper->batch, error) && stream_put(warper->writer, &BODY, body, error);
}

static bool put_shell(void *context, const Shell *shell, Error *error) {
    Warper *warper = context;
    return warp_batch_flush(warper->batch, error) && stream_put(warper->writer, &SHELL, shell, error);
}

static bool put_vertex(void *context, const Vertex *vertex, Error *error) {
    Warper *warper = context;
    Vertex moved = {vertex->id, mapping_point(&warper->mapping, vertex->point)};
    return stream_put(warper->writer, &VERTEX, &moved, error);
}

static bool put_edge(void *context, const Edge *edge, Error *error) {
    (void)error;
    warp_batch_edge(((Warper *)context)->batch, edge);
    return true;
}

static bool put_face(void *context, const Face *face, Error *error) {
    Warper *warper = context;
    report_progress("warping", face->id + 1, warper->strain.summary.faces + warper->partition.added_faces);
    return warp_batch_face(warper->batch, face, error);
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

static bool write_tail(const Warper *warper, bool was_warped, Error *error) {
    const BrepSummary *summary = &warper->strain.summary;
    double stretch = warper->strain.stretch;
    WarpErrors errors = warp_batch_errors(warper->batch);
    Accuracy accuracy = {summary->accuracy.basis == BOUND_POINTS ? BOUND_POINTS : BOUND_ESTIMATED,
                         stretch * summary->accuracy.bound + errors.face,
                         stretch * summary->accuracy.gap + errors.face + errors.edge + errors.pcurve};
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
        !advice_check(&warper->strain, model, warper->tolerance, options->advice, error))
        return false;
    double aim = fmin(warper->tolerance, LARGEST_AIM * scale * warper->strain.squeeze);
    WarpErrors allowed = {FACE_SHARE * aim, EDGE_SHARE * aim, PCURVE_SHARE * aim,
                          advice_normal_error(&warper->strain)};
    warper->batch = warp_batch_make(&warper->mapping, warper->strain.mirrors, allowed, warper->writer);
    header.model.warped = 1;
    header.model.tolerance = warper->tolerance;
    bool was_warped = model->warped;
    Turning turning = {&warper->mapping, &warper->strain};
    BrepVisitor visitor = {warper, put_body, put_shell, put_vertex, put_edge, put_face, .other = put_other};
    return partition_plan(reader, &turning, CUT_SHARE * aim / warper->strain.stretch, &warper->partition,
                          error) &&
           stream_begin(warper->writer, &header, error) && stream_rewind(reader, error) &&
           partition_read(reader, &warper->partition, &visitor, error) &&
           warp_batch_flush(warper->batch, error) && write_tail(warper, was_warped, error);
}

bool warp(StreamReader *reader, const WarpOptions *options, StreamWriter *writer, Error *error) {
    Warper warper = {.writer = writer};
    bool ok = run(&warper, reader, options, error);
    warp_batch_free(warper.batch);
    partition_free(&warper.partition);
    return ok;
}
