#include "warp/advice.h"

#include <errno.h>
#include <stdio.h>

#include "base/number.h"
#include "base/report.h"
#include "spline/boundary.h"

/* Of the jump at a seam: the most that the input may take, and what a tighter input is asked to aim at. */
#define INPUT_JUMP 0.75
#define ASKED_JUMP 0.4
/* Of the jump at a seam: the least and the most that each of its two new faces takes. */
#define LEAST_FACE_JUMP 0.12
#define MOST_FACE_JUMP 0.4

double advice_normal_error(const Strain *strain) {
    return clamp((SEAM_JUMP - strain->seam_jump) / 2, LEAST_FACE_JUMP * SEAM_JUMP,
                 MOST_FACE_JUMP * SEAM_JUMP);
}

/* To two digits, by floor or ceil. */
static double rounded(double (*direction)(double), double value) {
    double unit = pow(10, floor(log10(value)) - 1);
    return direction(value / unit) * unit;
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

/* The tolerance at which earlier stages make their seams smooth enough. */
static double tolerance_for_seams(const Strain *strain, const Model *model) {
    double scale = model_scale(model), now = fmin(model->tolerance, SEAM_TOLERANCE * scale);
    return fmax(now * ASKED_JUMP * SEAM_JUMP / strain->seam_jump, 1.1 * MIN_TOLERANCE * scale);
}

typedef struct {
    char text[128];
} Remedy;

static Remedy run_again(double upstream, double final) {
    Remedy remedy;
    (void)snprintf(remedy.text, sizeof remedy.text,
                   "run t2s-sample with --tolerance %.2g, and t2s-warp with --tolerance %g", upstream, final);
    return remedy;
}

/* A caller that takes advice from a file sets the tolerance of the input itself. */
static bool out_of_reach(double stretch, double tolerance, double least, bool has_caller, Error *error) {
    double upstream = rounded(ceil, 1.1 * least),
           final = rounded(ceil, 1.05 * upstream * stretch / INPUT_SHARE);
    Remedy remedy = run_again(upstream, final);
    if (has_caller)
        (void)snprintf(remedy.text, sizeof remedy.text, "ask for %g mm or more", final);
    return FAIL(error, "the map stretches lengths by up to %.3g, so a tolerance of %g mm is out of reach; %s",
                stretch, tolerance, remedy.text);
}

bool advice_check(const Strain *strain, const Model *model, double tolerance, const char *path,
                  Error *error) {
    /* The gaps of a user's shape are no error of the walls, and no tolerance makes them smaller. After an
     * earlier warp, they are known by their size. */
    const Accuracy *accuracy = &strain->summary.accuracy;
    bool own_gaps = mapping_has_shape(strain->mapping) || (model->warped && accuracy->gap > model->tolerance);
    double incoming = fmax(fmax(accuracy->bound, own_gaps ? 0 : accuracy->gap), strain->clip_error);
    bool coarse = strain->stretch * incoming > INPUT_SHARE * tolerance;
    bool rough = strain->seam_jump > INPUT_JUMP * SEAM_JUMP;
    if (!coarse && !rough)
        return true;
    double limit = INPUT_SHARE * tolerance / strain->stretch, least = MIN_TOLERANCE * model_scale(model);
    /* The next fit may have rougher seams than this one happens to have. */
    bool inexact = strain->seam_jump > LEAST_FACE_JUMP * SEAM_JUMP;
    double upstream = rounded(floor, inexact ? fmin(limit, tolerance_for_seams(strain, model)) : limit);
    if (coarse && upstream < least && !model->warped)
        return out_of_reach(strain->stretch, tolerance, least, path != NULL, error);
    if (path && upstream >= least)
        return write_advice(path, upstream, tolerance, error);
    Remedy remedy = run_again(upstream, tolerance);
    /* An earlier warp adds errors of its own, whatever t2s-sample is asked for. */
    if (model->warped)
        (void)snprintf(remedy.text, sizeof remedy.text,
                       "ask for %g mm or more, or join the maps of both warps into one",
                       rounded(ceil, 1.01 * strain->stretch * incoming / INPUT_SHARE));
    if (coarse)
        return FAIL(
            error,
            "the map stretches the input's error of %.2g mm by up to %.3g, which leaves no room within the "
            "tolerance of %g mm; %s",
            incoming, strain->stretch, tolerance, remedy.text);
    bool helps = !model->warped && upstream >= least && upstream < model->tolerance / 2;
    if (strain->seam_jump > SEAM_JUMP)
        report("after this map, normals jump by up to %.2g rad at seams%s%s", strain->seam_jump,
               helps ? "; for smoother ones, " : "", helps ? remedy.text : "");
    return true;
}
