#include "spline/collocation.h"

#include <assert.h>

#include "base/memory.h"
#include "spline/band.h"

/* Of its diagonal entry: a smaller pivot means that the sites do not determine a control point. */
#define LEAST_PIVOT 1e-9

/* The one-sided difference that gives the slope at the first of three even sites. */
static const double SLOPE[3] = {-1.5, 2, -0.5};

Collocation *collocation_at(const Basis *basis, int count, const double *sites) {
    Collocation *matrix = NEW(Collocation, 1);
    *matrix = (Collocation){basis_copy(basis), count, NEW(double, count), .rows = NEW(CollocationRow, count)};
    for (int k = 0; k < count; k++) {
        matrix->sites[k] = sites ? sites[k] : (double)k / (count - 1);
        matrix->rows[k].first =
            basis_evaluate(basis, matrix->sites[k], basis->degree > 0, matrix->rows[k].values);
    }
    return matrix;
}

void collocation_free(const Collocation *matrix) {
    if (!matrix || matrix->kept)
        return;
    free(matrix->basis.knots);
    free(matrix->sites);
    free(matrix->rows);
    free(matrix->transpose);
    free(matrix->gram);
    for (int held = 0; held <= MOST_HELD; held++) {
        free(matrix->forward[held]);
        free(matrix->back[held]);
    }
    free((Collocation *)matrix);
}

int nearest_site(const Collocation *matrix, double t) {
    int k = 0;
    while (k + 1 < matrix->count && matrix->sites[k] + matrix->sites[k + 1] < 2 * t)
        k++;
    return k;
}

/* Empty rows, in one block with room for their entries. */
static SparseRow *sparse_make(int count, int entries) {
    SparseRow *rows = memory_zeroed(1, (size_t)count * sizeof *rows + (size_t)entries * sizeof(double));
    rows->values = (double *)(rows + count);
    return rows;
}

/* Gives row a, after all earlier ones, the columns from `first` up to `end`. Returns its entries by column.
 */
static double *sparse_row(SparseRow *rows, int a, int first, int end) {
    rows[a] = (SparseRow){first, end - first, a ? rows[a - 1].values + rows[a - 1].count : rows->values};
    return rows[a].values - first;
}

static double entry(const Collocation *matrix, int site, int function) {
    int k = function - matrix->rows[site].first;
    return k >= 0 && k <= matrix->basis.degree ? matrix->rows[site].values[0][k] : 0;
}

/* Adds to a row of B' W the part of W that charges the slope at the end where `site` lies. */
static void add_slope(const Collocation *matrix, int function, int site, double weight, double *row) {
    int step = site ? -1 : 1;
    double slope = 0;
    for (int k = 0; k < 3; k++)
        slope += SLOPE[k] * entry(matrix, site + k * step, function);
    for (int k = 0; k < 3; k++)
        row[site + k * step] += weight * slope * SLOPE[k];
}

/* Makes B' W. NULL weights are all 1. */
static void make_transpose(Collocation *matrix, const double *weights, double slope_weight) {
    int degree = matrix->basis.degree, count = matrix->count;
    matrix->transpose = sparse_make(matrix->basis.count, count * (degree + 1) + 6 * matrix->basis.count);
    for (int a = 0, first = 0, end = 0; a < matrix->basis.count; a++) {
        while (first < count && matrix->rows[first].first + degree < a)
            first++;
        while (end < count && matrix->rows[end].first <= a)
            end++;
        bool head = slope_weight > 0 && first <= 2, tail = slope_weight > 0 && end >= count - 2;
        int from = tail && first > count - 3 ? count - 3 : first, to = head && end < 3 ? 3 : end;
        double *row = sparse_row(matrix->transpose, a, head ? 0 : from, tail ? count : to);
        for (int k = first; k < end; k++)
            row[k] = (weights ? weights[k] : 1) * entry(matrix, k, a);
        if (head)
            add_slope(matrix, a, 0, slope_weight, row);
        if (tail)
            add_slope(matrix, a, count - 1, slope_weight, row);
    }
}

/* Makes B' W B, and returns how far its entries lie from its diagonal. */
static int make_gram(Collocation *matrix) {
    int functions = matrix->basis.count, degree = matrix->basis.degree, reach = degree;
    for (int a = 0; a < functions; a++) {
        int first = matrix->transpose[a].first, last = first + matrix->transpose[a].count - 1;
        if (first <= last)
            reach =
                (int)fmax(reach, fmax(a - matrix->rows[first].first, matrix->rows[last].first + degree - a));
    }
    matrix->gram = sparse_make(functions, functions * (2 * reach + 1));
    for (int a = 0; a < functions; a++) {
        const SparseRow *weighted = &matrix->transpose[a];
        double *row = sparse_row(matrix->gram, a, a > reach ? a - reach : 0,
                                 a + reach < functions ? a + reach + 1 : functions);
        for (int k = 0; k < weighted->count; k++) {
            const CollocationRow *site = &matrix->rows[weighted->first + k];
            add_scaled(row + site->first, weighted->values[k], site->values[0], degree + 1);
        }
    }
    return reach;
}

/* Factorises B' W B = L L' for the free control points, and stores both substitutions as sparse rows. Held
 * rows stay empty, and so solve to zero. Returns the least pivot, as band_factorise does. */
static double factorise(Collocation *matrix, int reach, int held) {
    int functions = matrix->basis.count, end = functions - held;
    Band band = band_make(end > held ? end - held : 0, reach);
    for (int a = held; a < end; a++)
        for (int b = a; b >= held && b >= a - reach; b--)
            band_row(&band, a - held)[b - held] = matrix->gram[a].values[b - matrix->gram[a].first];
    double pivot = band_factorise(&band);
    matrix->forward[held] = sparse_make(functions, functions * (reach + 1));
    matrix->back[held] = sparse_make(functions, functions * (reach + 1));
    for (int a = 0; a < functions; a++) {
        bool is_free = a >= held && a < end;
        int first = a - reach > held ? a - reach : held, last = a + reach < end ? a + reach : end - 1;
        double *forward = sparse_row(matrix->forward[held], a, is_free ? first : a, a + is_free);
        double *back = sparse_row(matrix->back[held], a, a, is_free ? last + 1 : a);
        if (!is_free)
            continue;
        double scale = forward[a] = back[a] = 1 / band_row(&band, a - held)[a - held];
        for (int b = first; b < a; b++)
            forward[b] = -scale * band_row(&band, a - held)[b - held];
        for (int b = a + 1; b <= last; b++)
            back[b] = -scale * band_row(&band, b - held)[a - held];
    }
    band_free(&band);
    return pivot;
}

void collocation_prepare(Collocation *matrix) {
    make_transpose(matrix, NULL, 0);
    for (int held = 0, reach = make_gram(matrix); held <= MOST_HELD; held++)
        factorise(matrix, reach, held);
}

/* A site weighs the integral of 1 / (pi sqrt(t (1 - t))) between the midpoints to its neighbours. */
static bool weigh(Collocation *matrix, double slope_weight) {
    int last = matrix->count - 1;
    double *weights = NEW(double, matrix->count), before = -0.5;
    for (int k = 0; k <= last; k++) {
        double upto = k < last ? asin(matrix->sites[k] + matrix->sites[k + 1] - 1) / PI : 0.5;
        weights[k] = upto - before;
        before = upto;
    }
    make_transpose(matrix, weights, last >= 2 ? slope_weight * last * last : 0);
    free(weights);
    return factorise(matrix, make_gram(matrix), 0) > LEAST_PIVOT;
}

TensorProduct tensor_make(const Basis bases[2], const int counts[2], const double *const sites[2]) {
    size_t room = (size_t)bases[0].count * (size_t)(counts[1] > bases[1].count ? counts[1] : bases[1].count);
    return (TensorProduct){collocation_at(&bases[0], counts[0], sites[0]),
                           collocation_at(&bases[1], counts[1], sites[1]), 3,
                           memory_resize(NULL, room, 3 * sizeof(double))};
}

bool tensor_weigh(TensorProduct *tensor, double slope_weight) {
    return weigh((Collocation *)tensor->u, slope_weight) && weigh((Collocation *)tensor->v, slope_weight);
}

void tensor_free(TensorProduct *tensor) {
    collocation_free(tensor->u);
    collocation_free(tensor->v);
    free(tensor->work);
    *tensor = (TensorProduct){0};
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
    assert(width % 3 == 0);
    int k = 0;
    for (; k + 12 <= width; k += 12)
        combine_12(rows + k, (size_t)width, weights, count, sum + k);
    for (; k + 6 <= width; k += 6)
        combine_6(rows + k, (size_t)width, weights, count, sum + k);
    if (k < width)
        combine_3(rows + k, (size_t)width, weights, count, sum + k);
}

/* Spares single points the call. */
static inline void combine(const double *rows, int width, const double *weights, int count, double *sum) {
    if (width == 3)
        combine_3(rows, 3, weights, count, sum);
    else if (width == 6)
        combine_6(rows, 6, weights, count, sum);
    else
        rows_combine(rows, width, weights, count, sum);
}

void collocation_evaluate(const Collocation *matrix, int derivative, int width, const double *points,
                          double *samples) {
    for (const CollocationRow *row = matrix->rows; row < matrix->rows + matrix->count;
         row++, samples += width)
        combine(points + row->first * width, width, row->values[derivative], matrix->basis.degree + 1,
                samples);
}

/* In place, this is forward substitution. */
static void multiply(const SparseRow *rows, int count, int width, const double *in, double *out) {
    for (int a = 0; a < count; a++)
        combine(in + rows[a].first * width, width, rows[a].values, rows[a].count, out + a * width);
}

static void solve(const Collocation *matrix, int held, int width, double *points) {
    const SparseRow *back = matrix->back[held];
    assert(back);
    multiply(matrix->forward[held], matrix->basis.count, width, points, points);
    for (int a = matrix->basis.count - 1; a >= 0; a--)
        combine(points + a * width, width, back[a].values, back[a].count, points + a * width);
}

/* The second direction of a curve has one constant function, and needs no work. */
static bool is_curve(const TensorProduct *tensor) {
    return tensor->v->basis.count == 1;
}

void tensor_evaluate(const TensorProduct *tensor, int du, int dv, const double *points, double *samples) {
    int dimension = tensor->dimension, row = tensor->v->count * dimension;
    for (int a = 0; a < tensor->u->basis.count && !is_curve(tensor); a++)
        collocation_evaluate(tensor->v, dv, dimension, points + a * tensor->v->basis.count * dimension,
                             tensor->work + a * row);
    collocation_evaluate(tensor->u, du, row, is_curve(tensor) ? points : tensor->work, samples);
}

/* Multiplies by one matrix along u and another along v, where the input has `columns` points. */
static void multiply_both(const TensorProduct *tensor, const SparseRow *u, const SparseRow *v, int columns,
                          const double *in, double *out) {
    int dimension = tensor->dimension, row = columns * dimension, functions = tensor->v->basis.count;
    multiply(u, tensor->u->basis.count, row, in, is_curve(tensor) ? out : tensor->work);
    for (int a = 0; a < tensor->u->basis.count && !is_curve(tensor); a++)
        multiply(v, functions, dimension, tensor->work + a * row, out + a * functions * dimension);
}

void tensor_gather(const TensorProduct *tensor, const double *samples, double *points) {
    multiply_both(tensor, tensor->u->transpose, tensor->v->transpose, tensor->v->count, samples, points);
}

void tensor_gram(const TensorProduct *tensor, const double *points, double *out) {
    multiply_both(tensor, tensor->u->gram, tensor->v->gram, tensor->v->basis.count, points, out);
}

void tensor_solve(const TensorProduct *tensor, int held, double *points) {
    int row = tensor->v->basis.count * tensor->dimension;
    solve(tensor->u, held, row, points);
    for (int a = held; a < tensor->u->basis.count - held && !is_curve(tensor); a++)
        solve(tensor->v, held, tensor->dimension, points + a * row);
}
