#include "fit/points.h"

#include "patch/search.h"

/* Of the mean step: rows that lie closer together, or coincide, still get parameters of their own. */
#define LEAST_STEP 1e-2

/* Chord-length parameters: in proportion to the summed distances between neighbouring rows, or columns. */
static double *chord_length_sites(const Grid *grid, int direction) {
    int count = grid_count(grid, direction);
    double *sites = NEW(double, count), total = 0;
    for (int i = !direction; i < grid->rows; i++)
        for (int j = direction; j < grid->columns; j++) {
            double step =
                vec_distance(grid_point(grid, i, j), grid_point(grid, i - !direction, j - direction));
            sites[direction ? j : i] += step;
            total += step;
        }
    for (int k = 1; k < count; k++)
        sites[k] = sites[k - 1] + fmax(sites[k], LEAST_STEP * total / (count - 1));
    for (int k = 1; k < count; k++)
        sites[k] /= sites[count - 1];
    return sites;
}

static void use_chords(SampledPatch *patch, bool chords) {
    for (int k = 0; k < 2; k++) {
        free(patch->sites[k]);
        patch->sites[k] = chords ? chord_length_sites(&patch->grid, k) : NULL;
    }
}

/* Even parameters suit points that were computed from a formula, and chords suit those that are unevenly
 * spaced. */
bool points_fit(PatchComplex *complex, const Goal *goal, bool interpolate, Attempt *attempt, Error *error) {
    Attempt other = {.tracing = attempt->tracing};
    bool ok = interpolate || search_space(complex, goal, attempt, error);
    use_chords(complex->patches.at, true);
    ok = ok && (interpolate || search_space(complex, goal, &other, error));
    if (ok && !interpolate && !other.fault && (attempt->fault || other.nets.size < attempt->nets.size)) {
        attempt_free(attempt);
        *attempt = other;
        return true;
    }
    attempt_free(&other);
    return ok && ((!interpolate && !attempt->fault) || attempt_interpolate(complex, goal, attempt, error));
}
