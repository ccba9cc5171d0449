#include "base/chars.h"
#include "stream/stream.h"

const char *const STAGE_NAMES[] = {"samples", "refined", "nets", "tiles", "brep", "shape", NULL};

static const struct {
    const char *content, *maker;
} STAGES[STAGE_COUNT] = {{"samples", "t2s-sample"},   {"refined samples", "t2s-refine"},
                         {"nets", "t2s-fit"},         {"graded tiles", "t2s-grade"},
                         {"a B-rep", "t2s-assemble"}, {"a shape", "t2s-shape"}};

/* "a, b or c" */
static void list_stages(CharList *text, unsigned stages) {
    chars_add(text, "");
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        if (!(stages & STAGE_BIT(stage)))
            continue;
        if (text->count)
            chars_add(text, stages >> stage == 1 ? " or " : ", ");
        chars_add(text, STAGES[stage].content);
    }
}

/* The programs that lead from a stage to the next accepted one. Grading is left out where it is optional. */
static void list_missing(CharList *text, Stage from, unsigned stages) {
    for (int stage = (int)from + 1; stages >> stage; stage++) {
        bool accepted = stages & STAGE_BIT(stage);
        if (stage == STAGE_TILES && !accepted)
            continue;
        chars_add(text, text->count ? " | " : "");
        chars_add(text, STAGES[stage].maker);
        if (accepted)
            break;
    }
}

bool stage_check(const char *name, Stage stage, unsigned stages, Error *error) {
    if (stages & STAGE_BIT(stage))
        return true;
    CharList accepted = {0}, missing = {0};
    list_stages(&accepted, stages);
    list_missing(&missing, stage, stages & ~STAGE_BIT(STAGE_SHAPE));
    if (stage == STAGE_SHAPE || stages == STAGE_BIT(STAGE_SHAPE))
        error_set(error, STATUS_DATA, "wrong stage: %s holds %s, not %s; %s", name, STAGES[stage].content,
                  accepted.at,
                  stage == STAGE_SHAPE ? "give it to t2s-assemble as --shape"
                                       : "t2s-shape makes one from a STEP or STL file");
    else
        error_set(error, STATUS_DATA, "wrong stage: %s holds %s, not %s; %s %s", name, STAGES[stage].content,
                  accepted.at, missing.at ? "pipe it first through" : "it has already been through",
                  missing.at ? missing.at : STAGES[stage].maker);
    free(accepted.at);
    free(missing.at);
    return false;
}
