#include "deform/grade.h"

#include <stdio.h>

#include "base/report.h"
#include "deform/tile.h"
#include "stream/samples.h"
#include "tpms/thickness.h"

/* In cells: t2s-assemble may move the clip shape by half the tolerance, and needs the tiles that it touches.
 */
#define NEAR 0.01
/* In cells: every point has a wall this close. */
#define WIDEST_PORE 0.7

typedef struct {
    Grader grader;
    TileFit fit;
    LIST(Record) records; /* to pass on */
    RealList points;
    StreamWriter *writer;
    Error *error;
    double from, to; /* tiles at a distance from the part above `from`, and up to `to`, are written */
    bool met_part;   /* whether a wall was seen inside the part */
    double bound;
} Job;

/* Records about uniform walls do not hold for graded ones. */
static bool is_dropped(const Record *record) {
    const Kind *const dropped[] = {&PATCH,    &GRID, &SEAM,     &LIKENESS,  &SPACE,
                                   &RESIDUAL, &NET,  &ACCURACY, &THICKNESS, &BLOCK};
    for (int k = 0; k < COUNT_OF(dropped); k++)
        if (record_is(record, dropped[k]))
            return true;
    return false;
}

static bool read_cell(Job *job, StreamReader *reader) {
    Cell *cell = &job->grader.spots.cell;
    const Record *record;
    bool ok = true;
    while (ok && (record = stream_next(reader, job->error))) {
        Place place;
        Link link;
        if (record_is(record, &PLACE))
            ok =
                record_decode(record, &PLACE, &place, job->error) && cell_add_place(cell, &place, job->error);
        else if (record_is(record, &LINK))
            ok = record_decode(record, &LINK, &link, job->error) && cell_add_link(cell, &link, job->error);
        else if (is_dropped(record))
            continue;
        LIST_PUSH(job->records, record_copy(record));
    }
    return !job->error->status;
}

/* The model whose walls have one value everywhere. */
static Model uniform_model(const Profile *profile, const Model *source, double value) {
    Model model = *source;
    model.wall_kind = profile->rule.kind;
    model.wall_count = profile->rule.wall_count;
    profile_walls(profile, value, model.walls);
    for (int wall = 0; wall < 2 && model.wall_kind == WALL_OFFSET; wall++)
        model.walls[wall] *= profile->scale;
    return model;
}

static bool write_head(Job *job, const Header *source) {
    const Grader *grader = &job->grader;
    const Profile *profile = &grader->field.profile;
    Header header = *source;
    header.stage = STAGE_TILES;
    header.model = uniform_model(profile, &source->model, grader->survey.inside.low);
    Model high = uniform_model(profile, &source->model, grader->survey.inside.high);
    header.model.graded = 1;
    header.model.walls[0] = fmin(header.model.walls[0], high.walls[0]);
    header.model.walls[1] = fmax(header.model.walls[1], high.walls[1]);
    bool ok = stream_begin(job->writer, &header, job->error);
    int quads = profile->rule.tpms->quad_count;
    for (int id = 0; ok && id < profile->rule.wall_count * quads; id++) {
        char name[SURFACE_NAME_SIZE + 32];
        Patch patch = {id, id / quads, id % quads, name};
        (void)snprintf(name, sizeof name, "%s-w%d-q%d", profile->rule.tpms->name, patch.wall, patch.quad);
        ok = stream_put(job->writer, &PATCH, &patch, job->error);
    }
    for (size_t k = 0; ok && k < job->records.count; k++)
        ok = stream_pass(job->writer, &job->records.at[k], job->error);
    return ok && stream_put(job->writer, &BLOCK, &grader->spots.block, job->error);
}

static bool try_tile(void *context, const Spot *spot) {
    Job *job = context;
    return spots_holds(&job->grader.spots, spot, 0) || tile_begin(&job->fit, &job->grader, spot) > job->to ||
           tile_finish(&job->fit, &job->grader, spot, job->grader.field.error);
}

/* Walls reach into the part from mid-surface points outside it. They follow the formula there, unless a trial
 * shows that they cannot. */
static bool settle_border(Job *job, double tolerance) {
    Grader *grader = &job->grader;
    Error trial = {0};
    bool ok = grader_prepare(grader, tolerance, false, &trial);
    if (ok && !grader->survey.wild_border)
        return true;
    grader->on_trial = true;
    grader->field.error = &trial;
    ok = ok && spots_visit(&grader->spots, job->to + grader->reach, "checking", try_tile, job);
    grader->field.error = job->error;
    grader->on_trial = false;
    seam_cache_free(&job->fit.seams);
    return ok || grader_prepare(grader, tolerance, true, job->error);
}

static bool write_tile(void *context, const Spot *spot) {
    Job *job = context;
    Grader *grader = &job->grader;
    const Fitting *grid = &job->fit.grid;
    double distance = tile_begin(&job->fit, grader, spot);
    if (distance <= job->from || distance > job->to)
        return !job->error->status;
    if (!tile_finish(&job->fit, grader, spot, job->error))
        return false;
    for (int k = 0; !job->met_part && k < fitting_samples(grid) * grid->dimension; k += 3)
        job->met_part = spots_distance(&grader->spots, vec_load(grid->values + k)) == 0;
    int count = grid->u->basis.count * grid->v->basis.count;
    LIST_RESERVE(job->points, 3 * count);
    Tile tile = {.place = spot->place,
                 .cell = {spot->cell[0], spot->cell[1], spot->cell[2]},
                 .bound = fitting_error(grid, grader->allowed) +
                          grader->family.error * spots_longest(&grader->spots),
                 .surface = {grid->u->basis, grid->v->basis, job->points.at}};
    job->bound = fmax(job->bound, tile.bound);
    for (; 3 * tile.wall < grid->dimension; tile.wall++) {
        for (int k = 0; k < count; k++)
            vec_store(job->points.at + 3 * k, vec_load(grid->points + k * grid->dimension + 3 * tile.wall));
        if (!stream_put(job->writer, &TILE, &tile, job->error))
            return false;
    }
    return true;
}

static bool write_tiles(Job *job) {
    const Spots *spots = &job->grader.spots;
    if (!spots_visit(spots, job->to + job->grader.reach, "grading", write_tile, job))
        return false;
    if (job->met_part)
        return true;
    /* The nearest walls tell whether the part lies in a pore or in the material. */
    job->from = job->to;
    job->to = WIDEST_PORE * spots_longest(spots);
    return spots_visit(spots, job->to, "grading", write_tile, job);
}

static bool write_tail(Job *job, const Model *model) {
    const Grader *grader = &job->grader;
    Accuracy accuracy = {BOUND_ESTIMATED, job->bound, 0};

    if (!grader->faithful)
        report("%s cannot be followed just outside the clip shape, so walls that reach in from there only "
               "continue its course inside",
               grader->field.profile.option);
    if (!stream_put(job->writer, &ACCURACY, &accuracy, job->error))
        return false;
    const Profile *profile = &grader->field.profile;
    if (profile->rule.wall_count == 1)
        return true;
    Model low = uniform_model(profile, model, grader->survey.inside.low);
    Model high = uniform_model(profile, model, grader->survey.inside.high);
    Thickness first = thickness_measure(profile->rule.tpms, &low),
              second = thickness_measure(profile->rule.tpms, &high);
    Thickness thickness = {fmin(first.least, second.least), fmax(first.greatest, second.greatest)};
    return stream_put(job->writer, &THICKNESS, &thickness, job->error);
}

static bool run(Job *job, StreamReader *reader, const GradeOptions *options) {
    const Header *header = stream_header(reader);
    const Model *model = &header->model;
    Grader *grader = &job->grader;
    if (model->form == FORM_TABLE)
        return FAIL(job->error, "patches from a table have no true surface to raise graded walls on");
    const Tpms *tpms = tpms_find(model->surface, model->form, job->error);
    if (!tpms || !block_check(&options->block, model, job->error) || !read_cell(job, reader))
        return false;
    grader->spots.block = options->block;
    grader->field = (Field){options->formula, &grader->spots, profile_make(tpms, model, options->by_density),
                            .error = job->error};
    if (!spots_finish(&grader->spots, tpms, model, job->error) ||
        !survey_make(&grader->survey, &grader->field, model->tolerance))
        return false;
    job->from = -INFINITY;
    job->to = NEAR * spots_longest(&grader->spots);
    return settle_border(job, model->tolerance) && write_head(job, header) && write_tiles(job) &&
           write_tail(job, model);
}

bool grade(StreamReader *reader, const GradeOptions *options, StreamWriter *writer, Error *error) {
    Job job = {.writer = writer, .error = error};
    bool ok = run(&job, reader, options);
    for (size_t k = 0; k < job.records.count; k++)
        record_free(&job.records.at[k]);
    LIST_FREE(job.records);
    LIST_FREE(job.points);
    tile_fit_free(&job.fit);
    grader_free(&job.grader);
    return ok;
}
