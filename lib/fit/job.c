#include "fit/job.h"

#include "fit/bound.h"
#include "stream/cell.h"

enum {
    MAX_KEPT_BYTES = 32 * 1048576, /* of the records beside the grids */
    MAX_SPACE = 256                /* control points along a side */
};

/* Where a patch of the stream went. */
typedef struct {
    bool known;
    int quilt, piece;
} Home;

typedef struct {
    Job *job;
    Home homes[MAX_PATCHES];
    size_t samples, bytes;
} Reading;

static Piece *find_piece(const Reading *reading, const Record *record, int patch, Error *error) {
    const Home *home = &reading->homes[patch];
    if (home->known)
        return &reading->job->quilts.at[home->quilt].pieces.at[home->piece];
    error_set(error, STATUS_DATA, "a %s record names patch %d, which no record before it declares",
              record->kind, patch);
    return NULL;
}

static bool read_patch(Reading *reading, const Record *record, Error *error) {
    Job *job = reading->job;
    Patch patch;
    if (!record_decode(record, &PATCH, &patch, error))
        return false;
    if (reading->homes[patch.id].known || patch.wall >= job->header.model.wall_count)
        return FAIL(error, "patch %d is declared twice, or on a wall that the model lacks", patch.id);
    size_t index = job->header.model.form == FORM_TABLE ? job->quilts.count : (size_t)patch.wall;
    while (job->quilts.count <= index)
        LIST_PUSH(job->quilts, (Quilt){0});
    Quilt *quilt = &job->quilts.at[index];
    reading->homes[patch.id] = (Home){true, (int)index, (int)quilt->pieces.count};
    LIST_PUSH(quilt->pieces, (Piece){.grid.patch = patch.id});
    return true;
}

static bool read_grid(Reading *reading, const Record *record, Error *error) {
    Grid grid;
    Piece *piece =
        record_decode(record, &GRID, &grid, error) ? find_piece(reading, record, grid.patch, error) : NULL;
    if (!piece)
        return false;
    size_t count = (size_t)grid.rows * (size_t)grid.columns;
    if (piece->grid.points)
        return FAIL(error, "patch %d has two grids", grid.patch);
    if (grid.rows > MAX_SIDE || grid.columns > MAX_SIDE)
        return FAIL(error, "the grid of patch %d has more than %d rows or columns", grid.patch, MAX_SIDE);
    if ((reading->samples += count) > MAX_STREAM_SAMPLES)
        return FAIL(error, "the stream has more than %d samples", MAX_STREAM_SAMPLES);
    piece->grid = grid;
    piece->grid.points = memory_copy(grid.points, count, 3 * sizeof(double));
    return true;
}

static bool read_space(Reading *reading, const Record *record, Error *error) {
    Space space;
    Piece *piece =
        record_decode(record, &SPACE, &space, error) ? find_piece(reading, record, space.patch, error) : NULL;
    if (!piece)
        return false;
    if (piece->space[0].knots || !piece->grid.points)
        return FAIL(error, "patch %d has two spaces, or its space before its grid", space.patch);
    for (int k = 0; k < 2; k++) {
        const Basis *basis = k ? &space.v : &space.u;
        if (!basis_is_c1(basis) || basis->count > MAX_SPACE || basis->count > grid_count(&piece->grid, k))
            return FAIL(
                error,
                "the space of patch %d must be C1, of degree 3 or more, with no more control points along a "
                "side than %d or its samples",
                space.patch, MAX_SPACE);
        piece->space[k] = basis_copy(basis);
    }
    return true;
}

/* Turns the two patches of a constraint into pieces of one quilt. */
static Quilt *find_quilt(const Reading *reading, const Record *record, int patches[2], Error *error) {
    if (!find_piece(reading, record, patches[0], error) || !find_piece(reading, record, patches[1], error))
        return NULL;
    const Home *first = &reading->homes[patches[0]], *second = &reading->homes[patches[1]];
    if (first->quilt != second->quilt) {
        error_set(error, STATUS_DATA, "a %s record joins patches %d and %d of different walls", record->kind,
                  patches[0], patches[1]);
        return NULL;
    }
    patches[0] = first->piece;
    patches[1] = second->piece;
    return &reading->job->quilts.at[first->quilt];
}

static bool read_seam(Reading *reading, const Record *record, Error *error) {
    Seam seam;
    Quilt *quilt =
        record_decode(record, &SEAM, &seam, error) ? find_quilt(reading, record, seam.patch, error) : NULL;
    if (!quilt)
        return false;
    LIST_PUSH(quilt->seams, seam);
    return quilt->seams.count <= 4 * quilt->pieces.count ||
           FAIL(error, "there are more seams than sides of patches");
}

static bool read_likeness(Reading *reading, const Record *record, Error *error) {
    Likeness likeness;
    Quilt *quilt = record_decode(record, &LIKENESS, &likeness, error)
                       ? find_quilt(reading, record, likeness.patch, error)
                       : NULL;
    if (!quilt)
        return false;
    LIST_PUSH(quilt->likenesses, likeness);
    return quilt->likenesses.count <= 2 * (size_t)TURN_COUNT * quilt->pieces.count ||
           FAIL(error, "there are more than %d likenesses for each patch", 2 * TURN_COUNT);
}

static bool keep(Reading *reading, const Record *record, Error *error) {
    reading->bytes +=
        4 * sizeof *record + record->int_count * sizeof(int) + record->real_count * sizeof(double);
    for (size_t k = 0; k < record->text_count; k++)
        reading->bytes += strlen(record->texts[k]) + 4 * sizeof(char *);
    if (reading->bytes > MAX_KEPT_BYTES)
        return FAIL(error, "the records beside the grids take more than %d MB", MAX_KEPT_BYTES / 1048576);
    LIST_PUSH(reading->job->records, record_copy(record));
    return true;
}

static bool read_record(Reading *reading, const Record *record, Error *error) {
    bool loose = reading->job->header.model.form == FORM_TABLE; /* its patches are fitted one by one */
    if (record_is(record, &GRID))
        return read_grid(reading, record, error);
    if (record_is(record, &SPACE))
        return read_space(reading, record, error);
    if (record_is(record, &SEAM))
        return loose || read_seam(reading, record, error);
    if (record_is(record, &LIKENESS))
        return loose || read_likeness(reading, record, error);
    if (record_is(record, &NET) || record_is(record, &RESIDUAL))
        return FAIL(error, "a stream of samples cannot hold a %s record", record->kind);
    if (record_is(record, &PATCH) && !read_patch(reading, record, error))
        return false;
    Thickness thickness;
    if (record_is(record, &THICKNESS)) {
        if (!record_decode(record, &THICKNESS, &thickness, error))
            return false;
        reading->job->thinnest = thickness.least;
    }
    return keep(reading, record, error);
}

static bool check_complete(const Job *job, Error *error) {
    for (size_t q = 0; q < job->quilts.count || q < (size_t)job->header.model.wall_count; q++) {
        if (q >= job->quilts.count || !job->quilts.at[q].pieces.count)
            return FAIL(error, "wall %zu has no patches", q);
        const Quilt *quilt = &job->quilts.at[q];
        for (size_t p = 0; p < quilt->pieces.count; p++) {
            const Piece *piece = &quilt->pieces.at[p];
            if (!piece->grid.points)
                return FAIL(error, "patch %d has no grid", piece->grid.patch);
            if (!piece->space[0].knots != !quilt->pieces.at[0].space[0].knots)
                return FAIL(error, "only some patches of wall %zu have a space", q);
        }
    }
    return true;
}

bool job_read(StreamReader *reader, Job *job, Error *error) {
    *job = (Job){.header = *stream_header(reader)};
    const Model *model = &job->header.model;
    if (model->tolerance < MIN_TOLERANCE / 2 * model_scale(model))
        return FAIL(error, "the stream's tolerance of %g mm is below the floor of %g mm", model->tolerance,
                    MIN_TOLERANCE * model_scale(model));
    Reading *reading = NEW(Reading, 1);
    reading->job = job;
    bool ok = true;
    for (const Record *record; ok && (record = stream_next(reader, error));)
        ok = read_record(reading, record, error);
    free(reading);
    return ok && !error->status && check_complete(job, error);
}

void job_add_record(Job *job, const Kind *kind, const void *value) {
    RecordBuffer buffer = {0};
    Record record = record_encode(&buffer, kind, value);
    LIST_PUSH(job->records, record_copy(&record));
    record_buffer_free(&buffer);
}

static bool write_constraints(const Quilt *quilt, StreamWriter *writer, Error *error) {
    bool ok = true;
    for (size_t i = 0; ok && i < quilt->seams.count; i++) {
        Seam seam = quilt->seams.at[i];
        for (int k = 0; k < 2; k++)
            seam.patch[k] = quilt->pieces.at[seam.patch[k]].grid.patch;
        ok = stream_put(writer, &SEAM, &seam, error);
    }
    for (size_t i = 0; ok && i < quilt->likenesses.count; i++) {
        Likeness likeness = quilt->likenesses.at[i];
        for (int k = 0; k < 2; k++)
            likeness.patch[k] = quilt->pieces.at[likeness.patch[k]].grid.patch;
        ok = stream_put(writer, &LIKENESS, &likeness, error);
    }
    return ok;
}

static bool write_piece(const Piece *piece, StreamWriter *writer, Error *error) {
    return stream_put(writer, &GRID, &piece->grid, error) &&
           (!piece->space[0].knots ||
            stream_put(writer, &SPACE, &(Space){piece->grid.patch, piece->space[0], piece->space[1]}, error));
}

bool job_write(const Job *job, Stage stage, StreamWriter *writer, Error *error) {
    Header header = job->header;
    header.stage = stage;
    bool ok = stream_begin(writer, &header, error);
    for (size_t i = 0; ok && i < job->records.count; i++)
        ok = stream_pass(writer, &job->records.at[i], error);
    for (size_t q = 0; ok && q < job->quilts.count; q++)
        ok = write_constraints(&job->quilts.at[q], writer, error);
    for (size_t q = 0; stage < STAGE_NETS && q < job->quilts.count; q++)
        for (size_t p = 0; ok && p < job->quilts.at[q].pieces.count; p++)
            ok = write_piece(&job->quilts.at[q].pieces.at[p], writer, error);
    return ok;
}

void job_free(Job *job) {
    for (size_t q = 0; q < job->quilts.count; q++)
        quilt_free(&job->quilts.at[q]);
    for (size_t i = 0; i < job->records.count; i++)
        record_free(&job->records.at[i]);
    LIST_FREE(job->quilts);
    LIST_FREE(job->records);
}
