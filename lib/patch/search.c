/* The degree rises first, in a single span, and then the number of spans. */
#include "patch/search.h"

#include "patch/bound.h"

enum {
    LEAST_COUNT = 4,   /* control points along a side: a cubic */
    MOST_COUNT = 100,  /* past this, more control points do not help a smooth wall */
    SPANS_DEGREE = 7,  /* of nets with several spans, unless the goal fixes the degree */
    LEAST_THINNED = 48 /* intervals */
};

/* A third of the samples are left over, and the degree stays below twice their root, so that least squares
 * cannot swing between them. */
static Basis basis_for(int count, int samples, const Goal *goal) {
    int most = samples <= LEAST_COUNT ? samples : (int)fmax(LEAST_COUNT, 2 * samples / 3.0);
    count = count < most ? count : most;
    int degree = goal->degree ? goal->degree : count <= MAX_ORDER ? count - 1 : SPANS_DEGREE;
    degree = (int)fmin(degree, goal->degree ? count - 1 : fmin(count - 1, 2 * sqrt(samples)));
    return basis_make(degree, count - degree, NULL, 1);
}

/* The patches of a wall share one basis, as their seams require. */
static void set_spaces(PatchComplex *complex, int count, const int samples[2], const Goal *goal) {
    for (size_t p = 0; p < complex->patches.count; p++)
        for (int k = 0; k < 2; k++) {
            basis_free(&complex->patches.at[p].space[k]);
            complex->patches.at[p].space[k] = basis_for(count, samples[k], goal);
        }
}

static void count_samples(const PatchComplex *complex, int samples[2]) {
    samples[0] = samples[1] = MAX_SAMPLES;
    for (size_t p = 0; p < complex->patches.count; p++)
        for (int k = 0; k < 2; k++)
            samples[k] = (int)fmin(samples[k], grid_count(&complex->patches.at[p].grid, k));
    if (complex->seams.count || complex->likenesses.count)
        samples[0] = samples[1] = (int)fmin(samples[0], samples[1]);
}

static bool can_thin(const PatchComplex *complex, int stride, int count) {
    for (size_t p = 0; p < complex->patches.count; p++)
        for (int k = 0; k < 2; k++) {
            int intervals = grid_count(&complex->patches.at[p].grid, k) - 1;
            if (complex->patches.at[p].sites[k] || intervals % stride ||
                intervals < stride * fmax(LEAST_THINNED, 4 * count))
                return false;
        }
    return true;
}

/* Large grids are tried on a part of their samples first, which rules out most spaces cheaply. */
static bool try_space(PatchComplex *complex, int count, const int samples[2], const Goal *goal,
                      Attempt *attempt, Error *error) {
    int stride = 8;
    while (stride > 1 && !can_thin(complex, stride, count))
        stride /= 2;
    if (stride > 1) {
        PatchComplex thin = complex_thinned(complex, stride);
        for (size_t p = 0; p < thin.patches.count; p++)
            thin.patches.at[p].grid.basis = BOUND_POINTS;
        set_spaces(&thin, count, samples, goal);
        bool ok = attempt_approximate(&thin, goal, attempt, error);
        attempt->row *= stride, attempt->column *= stride;
        complex_free(&thin);
        if (!ok || attempt->fault)
            return ok;
    }
    set_spaces(complex, count, samples, goal);
    return attempt_approximate(complex, goal, attempt, error);
}

/* Skips sizes that cannot succeed: even the error of a smooth wall falls no faster than a power of the count.
 */
static int next_count(int count, const Attempt *attempt, const Goal *goal) {
    double excess = fmax(attempt->error / goal->bound, attempt->angle / goal->angle);
    double growth = pow(fmin(excess, 1e6), goal->degree ? 0.5 / (goal->degree + 1) : 1.0 / 24);
    return (int)fmax(count + 1, count * fmax(growth, 1.1));
}

static bool climb(PatchComplex *complex, const Goal *goal, Attempt *attempt, Error *error) {
    int samples[2];
    count_samples(complex, samples);
    complex_set_glue(complex, GLUE_CLOSED);
    int most = (int)clamp(2 * fmax(samples[0], samples[1]) / 3, LEAST_COUNT, MOST_COUNT);
    for (int count = goal->degree ? goal->degree + 1 : LEAST_COUNT;;) {
        if (!try_space(complex, count, samples, goal, attempt, error))
            return false;
        if (!attempt->fault || attempt->fault == FAULT_GAP)
            return true;
        /* A sharp bend in the middle of a side needs a knot there, so one span less can fit far better. */
        if (count >= most)
            return most < MOST_COUNT || try_space(complex, most - 1, samples, goal, attempt, error);
        count = (int)fmin(most, next_count(count, attempt, goal));
    }
}

bool search_space(PatchComplex *complex, const Goal *goal, Attempt *attempt, Error *error) {
    Goal wish = *goal;
    wish.angle = goal->wished_angle;
    return climb(complex, &wish, attempt, error) &&
           (attempt->fault != FAULT_ANGLE || wish.angle >= goal->angle ||
            climb(complex, goal, attempt, error));
}
