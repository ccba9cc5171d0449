#include "drive/shapes.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/output.h"
#include "drive/make.h"
#include "drive/plan.h"
#include "drive/process.h"

/* The job's t2s-shape command as a key, or NULL if the options are at fault. Each word has its length in
 * front, so that different commands never give the same text. */
static char *command_of(const JobSpec *job) {
    Pipeline pipeline = pipeline_empty();
    CharList text = {0};
    if (plan_shape(job, &pipeline, &(Error){0})) {
        const Command *command = pipeline.commands;
        for (size_t k = 0; k < command->options.count; k++)
            chars_printf(&text, "%zu:%s", strlen(command->options.at[k]), command->options.at[k]);
        chars_printf(&text, ";%s", command->operand ? command->operand : "");
    }
    pipeline_free(&pipeline);
    return text.at;
}

static void shared_shape_free(SharedShape *shape) {
    free(shape->command);
    process_close(&shape->stream);
    process_close(&shape->outcome);
}

const SharedShape *shapes_reserve(SharedShapes *shapes, const JobSpec *job) {
    SharedShape shape = {plan_has_shape(job) ? command_of(job) : NULL, -1, -1};
    if (!shape.command)
        return NULL;
    int place = 0;
    while (place < shapes->count && strcmp(shapes->at[place].command, shape.command) != 0)
        place++;
    if (place < shapes->count) {
        free(shape.command);
        shape = shapes->at[place];
    } else if ((shape.stream = scratch_file(&(Error){0})) < 0 ||
               (shape.outcome = scratch_file(&(Error){0})) < 0) {
        shared_shape_free(&shape);
        return NULL;
    } else if (place == KEPT_SHAPES) {
        shared_shape_free(&shapes->at[--place]);
    } else {
        shapes->count++;
    }
    memmove(shapes->at + 1, shapes->at, (size_t)place * sizeof shape);
    shapes->at[0] = shape;
    return shapes->at;
}

static bool set_lock(int descriptor, short type) {
    struct flock lock = {.l_type = type, .l_whence = SEEK_SET};
    while (fcntl(descriptor, F_SETLKW, &lock) != 0)
        if (errno != EINTR)
            return false;
    return true;
}

/* A worker that was killed on the way leaves no outcome, so the next one starts afresh. */
bool shapes_obtain(const SharedShape *shape, const JobSpec *job, Error *outcome) {
    if (!set_lock(shape->outcome, F_WRLCK))
        return FAIL(outcome, "cannot lock a scratch file in TMPDIR: %s", strerror(errno));
    if (pread(shape->outcome, outcome, sizeof *outcome, 0) != sizeof *outcome) {
        TextList warnings = {0};
        *outcome = (Error){0};
        if (make_shape(job, shape->stream, &warnings, outcome))
            remarks_join(&warnings, outcome->message, sizeof outcome->message);
        text_list_free(&warnings);
        if (pwrite(shape->outcome, outcome, sizeof *outcome, 0) != sizeof *outcome)
            error_set(outcome, STATUS_DATA, "cannot write a scratch file in TMPDIR: %s", strerror(errno));
    }
    set_lock(shape->outcome, F_UNLCK);
    return !outcome->status;
}

void shapes_free(SharedShapes *shapes) {
    while (shapes->count)
        shared_shape_free(&shapes->at[--shapes->count]);
}
