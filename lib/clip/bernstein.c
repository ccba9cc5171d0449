#include "clip/bernstein.h"

enum { DEEPEST = 44 }; /* halvings, after which a cluster of roots is one */

static void binomials(int n, double *row) {
    row[0] = 1;
    for (int k = 1; k <= n; k++)
        row[k] = row[k - 1] * (n - k + 1) / k;
}

/* With coefficients scaled by their binomials, a product of Bernstein polynomials is a convolution. Each
 * axis adds d (square d + linear), and the constant comes last. */
static void compose_round(const Quadric *quadric, const double *points, int stride, int p, int q, Poly *out) {
    double in_u[POLY_ORDER], in_v[POLY_ORDER], left[MAX_ORDER][MAX_ORDER], right[MAX_ORDER][MAX_ORDER];
    int width = 2 * q + 1;
    out->p = 2 * p;
    out->q = 2 * q;
    memset(out->c, 0, (size_t)((2 * p + 1) * width) * sizeof(double));
    binomials(p, in_u);
    binomials(q, in_v);
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i <= p; i++)
            for (int j = 0; j <= q; j++) {
                double d = points[(i * (q + 1) + j) * stride + axis] - quadric->centre.at[axis];
                left[i][j] = in_u[i] * in_v[j] * d;
                right[i][j] = in_u[i] * in_v[j] * (quadric->square.at[axis] * d + quadric->linear.at[axis]);
            }
        for (int i = 0; i <= p; i++)
            for (int j = 0; j <= q; j++)
                for (int k = 0; k <= p; k++)
                    for (int l = 0; l <= q; l++)
                        out->c[(i + k) * width + j + l] += left[i][j] * right[k][l];
    }
    binomials(2 * p, in_u);
    binomials(2 * q, in_v);
    for (int i = 0; i <= 2 * p; i++)
        for (int j = 0; j < width; j++)
            out->c[i * width + j] = out->c[i * width + j] / (in_u[i] * in_v[j]) + quadric->constant;
}

void poly_compose(const Quadric *quadric, const double *points, int stride, int p, int q, Poly *out) {
    if (vec_dot(quadric->square, quadric->square) > 0) {
        compose_round(quadric, points, stride, p, q, out);
        return;
    }
    out->p = p;
    out->q = q;
    for (int k = 0; k < (p + 1) * (q + 1); k++, points += stride)
        out->c[k] = vec_dot(quadric->linear, vec_sub(vec_load(points), quadric->centre)) + quadric->constant;
}

double poly_clearance(const Poly *poly) {
    double low = INFINITY, high = -INFINITY;
    for (int k = 0; k < (poly->p + 1) * (poly->q + 1); k++) {
        low = poly->c[k] < low ? poly->c[k] : low;
        high = poly->c[k] > high ? poly->c[k] : high;
    }
    return low > 0 ? low : high < 0 ? -high : 0;
}

/* The coefficients as `lines` runs along an axis, each of degree + 1 numbers `step` apart. */
typedef struct {
    int degree, step, lines, line_step;
} Runs;

static Runs runs_along(const Poly *poly, int axis) {
    return axis ? (Runs){poly->q, 1, poly->p + 1, poly->q + 1} : (Runs){poly->p, poly->q + 1, poly->q + 1, 1};
}

bool poly_monotone(const Poly *poly, int axis) {
    Runs runs = runs_along(poly, axis);
    double sign = poly->c[runs.step] - poly->c[0];
    for (int line = 0; line < runs.lines; line++)
        for (int k = 0, at = line * runs.line_step; k < runs.degree; k++, at += runs.step)
            if (!((poly->c[at + runs.step] - poly->c[at]) * sign > 0))
                return false;
    return true;
}

/* De Casteljau's algorithm at 1/2, on numbers `step` apart. */
static void halve_run(const double *run, int degree, int step, double *low, double *high) {
    for (int k = 0; k <= degree; k++)
        high[k * step] = run[k * step];
    for (int level = 0; level <= degree; level++) {
        low[level * step] = high[0];
        for (int k = 0; k < degree - level; k++)
            high[k * step] = (high[k * step] + high[(k + 1) * step]) / 2;
    }
}

void poly_halve(const Poly *poly, int axis, Poly *low, Poly *high) {
    Runs runs = runs_along(poly, axis);
    low->p = high->p = poly->p;
    low->q = high->q = poly->q;
    for (int line = 0, at = 0; line < runs.lines; line++, at += runs.line_step)
        halve_run(poly->c + at, runs.degree, runs.step, low->c + at, high->c + at);
}

void poly_border(const Poly *poly, int axis, Poly *out) {
    Runs runs = runs_along(poly, 1 - axis);
    out->p = runs.degree;
    out->q = 0;
    for (int k = 0; k <= runs.degree; k++)
        out->c[k] = poly->c[k * runs.step];
}

void poly_differentiate(Poly *poly) {
    for (int k = 0; k < poly->p; k++)
        poly->c[k] = poly->p * (poly->c[k + 1] - poly->c[k]);
    poly->p--;
}

static double run_value(const double *run, int degree, double t, double *slope) {
    double work[POLY_ORDER] = {0};
    memcpy(work, run, (size_t)(degree + 1) * sizeof *run);
    for (int left = degree; left > 1; left--)
        for (int k = 0; k < left; k++)
            work[k] += t * (work[k + 1] - work[k]);
    *slope = degree * (work[1] - work[0]);
    return work[0] + t * (work[1] - work[0]);
}

/* Newton's method, kept inside a shrinking bracket. It starts where the coefficients change sign, and away
 * from the ends, since one of those may be zero but for rounding. */
static double lone_root(const double *run, int degree) {
    int before = 0;
    while (before + 1 < degree && (run[before + 1] < 0) == (run[0] < 0))
        before++;
    double low = 0, high = 1, t = (before + 0.5) / degree;
    for (int round = 0; round < 50; round++) {
        double slope, value = run_value(run, degree, t, &slope), next = t - value / slope;
        if (fabs(next - t) < 1e-14)
            break;
        *((value < 0) == (run[0] < 0) ? &low : &high) = t;
        t = next > low && next < high ? next : (low + high) / 2;
    }
    return t;
}

/* Zero counts as positive. By Descartes' rule, one change of sign among the coefficients is one root. */
static void run_roots(const double *run, int degree, double a, double b, int depth, RealList *roots) {
    int changes = 0;
    for (int k = 0; k < degree; k++)
        changes += (run[k] < 0) != (run[k + 1] < 0);
    if (changes == 1 || (depth == DEEPEST && changes % 2))
        LIST_PUSH(*roots, a + (b - a) * lone_root(run, degree));
    if (changes <= 1 || depth == DEEPEST)
        return;
    double low[POLY_ORDER], high[POLY_ORDER];
    halve_run(run, degree, 1, low, high);
    run_roots(low, degree, a, (a + b) / 2, depth + 1, roots);
    run_roots(high, degree, (a + b) / 2, b, depth + 1, roots);
}

void poly_roots(const Poly *poly, double a, double b, RealList *roots) {
    run_roots(poly->c, poly->p, a, b, 0, roots);
}

double poly_value(const Poly *poly, double t) {
    double slope;
    return run_value(poly->c, poly->p, t, &slope);
}
