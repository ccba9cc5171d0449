#include "spline/collocation.h"

#include <pthread.h>

#include "base/memory.h"
#include "spline/approximate.h"
#include "spline/band.h"

/* As a share of the parameter range: a feature that needs shorter spans is a jump. */
#define SHORTEST_SPAN 0x1p-14
/* One more degree seldom divides the error by more than this. */
#define GAIN_OF_A_DEGREE 30
enum { FEW_SPANS = 2, NEIGHBOURS = 3 };

static const struct {
    int single, least, per_point; /* sites of a single span, of several, and for each control point */
} SITES[] = {
    [SAMPLING_FACE] = {15, 15, 2}, [SAMPLING_ROUGH_FACE] = {41, 41, 2}, [SAMPLING_CURVE] = {31, 121, 4}};

static Collocation *tabulate(Basis basis, int count, double *sites) {
    Collocation *matrix = NEW(Collocation, 1);
    *matrix = (Collocation){.basis = basis, .count = count, .at = NEW(RulerSite, count)};
    matrix->sites = sites;
    for (int k = 0; k < count; k++)
        matrix->at[k].first = basis_evaluate(&basis, sites[k], basis.degree > 0, matrix->at[k].values);
    return matrix;
}

/* Row a of a factor has entry (a, b) at index b - a + MAX_DEGREE, and its transpose right of the diagonal. */
static void factorise(Collocation *matrix, int held) {
    int degree = matrix->basis.degree, count = matrix->basis.count, free_count = count - 2 * held;
    matrix->factors[held] = memory_zeroed((size_t)count, sizeof *matrix->factors[held]);
    if (free_count <= 0)
        return;
    Band band = band_make(free_count, degree);
    for (const RulerSite *at = matrix->at; at < matrix->at + matrix->count; at++)
        for (int i = 0, a = at->first - held; i <= degree && a < free_count; i++, a++)
            for (int j = i, b = a; j >= 0 && b >= 0; j--, b--)
                band_row(&band, a)[b] += at->values[0][i] * at->values[0][j];
    band_factorise(&band);
    for (int a = 0; a < free_count; a++)
        for (int b = a; b >= 0 && b >= a - degree; b--)
            matrix->factors[held][held + a][b - a + MAX_DEGREE] =
                matrix->factors[held][held + b][a - b + MAX_DEGREE] = band_row(&band, a)[b];
    band_free(&band);
}

static Collocation *prepare(Collocation *matrix) {
    int degree = matrix->basis.degree;
    matrix->columns = NEW(RulerColumn, matrix->basis.count);
    double *next = matrix->column_values = NEW(double, matrix->count *(degree + 1));
    for (int a = 0, first = 0; a < matrix->basis.count; a++) {
        while (first < matrix->count && matrix->at[first].first + degree < a)
            first++;
        RulerColumn *column = &matrix->columns[a];
        *column = (RulerColumn){first, 0, next};
        for (int k = first; k < matrix->count && matrix->at[k].first <= a; k++, column->count++)
            *next++ = matrix->at[k].values[0][a - matrix->at[k].first];
    }
    for (int held = 0; held <= MOST_HELD; held++)
        factorise(matrix, held);
    return matrix;
}

static Collocation *single_spans[SAMPLING_COUNT][MAX_ORDER], *point;
static pthread_once_t shared_once = PTHREAD_ONCE_INIT;

/* Single spans are sampled at Chebyshev's extrema, with which least squares come close to the least maximum
 * error. */
static void make_shared(void) {
    point = prepare(tabulate(basis_make(0, 1, NULL, 1), 1, NEW(double, 1)));
    point->shared = true;
    for (int sampling = 0; sampling < SAMPLING_COUNT; sampling++)
        for (int degree = 1; degree <= MAX_DEGREE; degree++) {
            int count = SITES[sampling].single;
            double *sites = NEW(double, count);
            basis_sites(&(Basis){count - 1, count, NULL}, sites);
            Collocation *matrix = prepare(tabulate(basis_make(degree, 1, NULL, 1), count, sites));
            matrix->sampling = (Sampling)sampling;
            matrix->shared = true;
            single_spans[sampling][degree] = matrix;
        }
}

static const Collocation *single_span(int degree, Sampling sampling) {
    pthread_once(&shared_once, make_shared);
    return single_spans[sampling][degree];
}

/* Several spans are sampled at Greville's abscissae and between them. */
const Collocation *collocation_make(Basis basis, Sampling sampling) {
    int degree = basis.degree;
    if (basis.count == degree + 1) {
        basis_free(&basis);
        return single_span(degree, sampling);
    }
    RealList sites = {0};
    for (int i = 0; i + 1 < basis.count; i++) {
        double from = basis_greville(&basis, i), gap = basis_greville(&basis, i + 1) - from;
        int steps = (int)fmax(SITES[sampling].per_point, ceil(gap * (SITES[sampling].least - 1)));
        for (int k = 0; k < steps; k++)
            LIST_PUSH(sites, from + gap * k / steps);
    }
    LIST_PUSH(sites, 1);
    Collocation *matrix = prepare(tabulate(basis, (int)sites.count, sites.at));
    matrix->sampling = sampling;
    return matrix;
}

const Collocation *collocation_at(const Basis *basis, int count, const double *sites) {
    return tabulate(basis_copy(basis), count, memory_copy(sites, (size_t)count, sizeof *sites));
}

const Collocation *collocation_like(const Collocation *matrix, const Basis *basis) {
    if (matrix->shared && basis->count == basis->degree + 1)
        return single_span(basis->degree, matrix->sampling);
    return collocation_at(basis, matrix->count, matrix->sites);
}

const Collocation *collocation_constant(void) {
    pthread_once(&shared_once, make_shared);
    return point;
}

void collocation_free(const Collocation *matrix) {
    if (!matrix || matrix->shared)
        return;
    Collocation *own = (Collocation *)matrix;
    basis_free(&own->basis);
    free(own->sites);
    free(own->at);
    free(own->column_values);
    free(own->columns);
    for (int held = 0; held <= MOST_HELD; held++)
        free(own->factors[held]);
    free(own);
}

/* Nearly all the arithmetic of a fit happens here. Named sums, of a fixed number, are the form that
 * compilers keep in vector registers. */
static inline void combine_3(const double *rows, size_t stride, const double *weights, int count,
                             double *sum) {
    double a = 0, b = 0, c = 0;
    for (size_t i = 0, at = 0; i < (size_t)count; i++, at += stride)
        a += weights[i] * rows[at], b += weights[i] * rows[at + 1], c += weights[i] * rows[at + 2];
    sum[0] = a, sum[1] = b, sum[2] = c;
}

static inline void combine_6(const double *rows, size_t stride, const double *weights, int count,
                             double *sum) {
    double a = 0, b = 0, c = 0, d = 0, e = 0, f = 0;
    for (size_t i = 0, at = 0; i < (size_t)count; i++, at += stride) {
        double w = weights[i];
        a += w * rows[at], b += w * rows[at + 1], c += w * rows[at + 2];
        d += w * rows[at + 3], e += w * rows[at + 4], f += w * rows[at + 5];
    }
    sum[0] = a, sum[1] = b, sum[2] = c, sum[3] = d, sum[4] = e, sum[5] = f;
}

static inline void combine_12(const double *rows, size_t stride, const double *weights, int count,
                              double *sum) {
    double a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0, p = 0, q = 0, r = 0, s = 0;
    for (size_t i = 0, at = 0; i < (size_t)count; i++, at += stride) {
        double w = weights[i];
        a += w * rows[at], b += w * rows[at + 1], c += w * rows[at + 2], d += w * rows[at + 3];
        e += w * rows[at + 4], f += w * rows[at + 5], g += w * rows[at + 6], h += w * rows[at + 7];
        p += w * rows[at + 8], q += w * rows[at + 9], r += w * rows[at + 10], s += w * rows[at + 11];
    }
    sum[0] = a, sum[1] = b, sum[2] = c, sum[3] = d, sum[4] = e, sum[5] = f;
    sum[6] = g, sum[7] = h, sum[8] = p, sum[9] = q, sum[10] = r, sum[11] = s;
}

void rows_combine(const double *rows, int width, const double *weights, int count, double *sum) {
    int k = 0;
    for (; k + 12 <= width; k += 12)
        combine_12(rows + k, (size_t)width, weights, count, sum + k);
    for (; k + 6 <= width; k += 6)
        combine_6(rows + k, (size_t)width, weights, count, sum + k);
    if (k < width)
        combine_3(rows + k, (size_t)width, weights, count, sum + k);
}

void collocation_evaluate(const Collocation *matrix, int derivative, int width, const double *points,
                          double *samples) {
    int order = matrix->basis.degree + 1;
    for (const RulerSite *at = matrix->at; at < matrix->at + matrix->count; at++, samples += width)
        if (width == 3)
            combine_3(points + at->first * 3, 3, at->values[derivative], order, samples);
        else if (width == 6)
            combine_6(points + at->first * 6, 6, at->values[derivative], order, samples);
        else
            rows_combine(points + at->first * width, width, at->values[derivative], order, samples);
}

/* Solves for row a, given the other rows from `first` to `last`. */
static void substitute(const double *factor, int a, int first, int last, int width, double *points) {
    double weights[MAX_ORDER], scale = 1 / factor[MAX_DEGREE];
    for (int b = first; b <= last; b++)
        weights[b - first] = b == a ? scale : -scale * factor[b - a + MAX_DEGREE];
    rows_combine(points + first * width, width, weights, last - first + 1, points + a * width);
}

void collocation_solve(const Collocation *matrix, int held, int width, const double *samples,
                       double *points) {
    int degree = matrix->basis.degree, last = matrix->basis.count - 1 - held;
    memset(points, 0, (size_t)(matrix->basis.count * width) * sizeof *points);
    for (int a = held; a <= last; a++) {
        const RulerColumn *column = &matrix->columns[a];
        rows_combine(samples + column->first * width, width, column->values, column->count,
                     points + a * width);
        substitute(matrix->factors[held][a], a, a - degree > held ? a - degree : held, a, width, points);
    }
    for (int a = last; a >= held; a--)
        substitute(matrix->factors[held][a], a, a, a + degree < last ? a + degree : last, width, points);
}

/* Longer spans nearby are halved too, since a function of high degree is only as narrow as all its spans. */
static bool halve_spans(const Collocation *matrix, const double *needs, double least, Basis *finer) {
    const Basis *basis = &matrix->basis;
    const double *knots = basis->knots;
    bool *halve = NEW(bool, basis->count), ok = true;
    for (int k = 0; k < matrix->count; k++) {
        if (!(needs[k] > least))
            continue;
        int span = matrix->at[k].first + basis->degree;
        double length = knots[span + 1] - knots[span];
        ok = ok && length > SHORTEST_SPAN;
        for (int s = span - NEIGHBOURS; s <= span + NEIGHBOURS; s++)
            if (s >= basis->degree && s < basis->count)
                halve[s] = halve[s] || s == span || knots[s + 1] - knots[s] > 1.5 * length;
    }
    RealList list = {0};
    for (int s = 0; s <= basis->count + basis->degree; s++) {
        LIST_PUSH(list, knots[s]);
        if (s < basis->count && halve[s])
            LIST_PUSH(list, (knots[s] + knots[s + 1]) / 2);
    }
    free(halve);
    *finer = (Basis){basis->degree, (int)list.count - basis->degree - 1, list.at};
    return ok;
}

static int span_count(const Basis *basis) {
    int count = 0;
    for (int s = basis->degree; s < basis->count; s++)
        count += basis->knots[s + 1] > basis->knots[s];
    return count;
}

bool collocation_refine(const Collocation **matrix, const double *needs, int most) {
    const Collocation *old = *matrix;
    double worst = 0;
    for (int k = 0; k < old->count; k++)
        worst = needs[k] > worst ? needs[k] : worst;
    if (worst <= 1)
        return true;
    Basis finer;
    int degree = old->basis.degree + 1;
    if (degree <= MAX_DEGREE && span_count(&old->basis) <= FEW_SPANS) {
        degree += degree > 3 && degree < MAX_DEGREE && worst > GAIN_OF_A_DEGREE;
        Basis higher = basis_make(degree, 1, NULL, 1);
        finer = basis_union(&old->basis, &higher);
        basis_free(&higher);
    } else if (!halve_spans(old, needs, fmax(1, fmin(worst, 1e300) / 3), &finer) || finer.count > most) {
        /* Errors of less than a third of the worst may be its echo, so they wait. */
        basis_free(&finer);
        return false;
    }
    *matrix = collocation_make(finer, old->sampling);
    collocation_free(old);
    return true;
}
