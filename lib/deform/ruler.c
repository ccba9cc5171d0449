#include "deform/ruler.h"

#include "base/memory.h"
#include "deform/band.h"
#include "spline/approximate.h"

/* As a share of the parameter range: a feature that needs shorter spans is a jump. */
#define SHORTEST_SPAN 0x1p-14
/* One more degree seldom divides the error by more than this. */
#define GAIN_OF_A_DEGREE 30
enum { FEW_SPANS = 2, NEIGHBOURS = 3 };

static const struct {
    int least, per_point; /* sites in all, and for each control point */
} SITES[] = {[SAMPLING_FACE] = {15, 2}, [SAMPLING_ROUGH_FACE] = {41, 2}, [SAMPLING_CURVE] = {31, 4}};

static Ruler *tabulate(Basis basis, int count, double *sites) {
    Ruler *ruler = NEW(Ruler, 1);
    *ruler = (Ruler){.basis = basis, .count = count, .at = NEW(RulerSite, count)};
    ruler->sites = sites;
    for (int k = 0; k < count; k++)
        ruler->at[k].first = basis_evaluate(&basis, sites[k], basis.degree > 0, ruler->at[k].values);
    return ruler;
}

/* Row a of a factor has entry (a, b) at index b - a + MAX_DEGREE, and its transpose right of the diagonal. */
static void factorise(Ruler *ruler, int held) {
    int degree = ruler->basis.degree, count = ruler->basis.count, free_count = count - 2 * held;
    ruler->factors[held] = memory_zeroed((size_t)count, sizeof *ruler->factors[held]);
    if (free_count <= 0)
        return;
    Band band = band_make(free_count, degree);
    for (const RulerSite *at = ruler->at; at < ruler->at + ruler->count; at++)
        for (int i = 0, a = at->first - held; i <= degree && a < free_count; i++, a++)
            for (int j = i, b = a; j >= 0 && b >= 0; j--, b--)
                band_row(&band, a)[b] += at->values[0][i] * at->values[0][j];
    band_factorise(&band);
    for (int a = 0; a < free_count; a++)
        for (int b = a; b >= 0 && b >= a - degree; b--)
            ruler->factors[held][held + a][b - a + MAX_DEGREE] =
                ruler->factors[held][held + b][a - b + MAX_DEGREE] = band_row(&band, a)[b];
    band_free(&band);
}

static Ruler *prepare(Ruler *ruler) {
    ruler->support = memory_zeroed((size_t)ruler->basis.count, sizeof *ruler->support);
    ruler->columns = NEW(double, ruler->basis.count * ruler->count);
    for (int k = 0; k < ruler->count; k++)
        for (int i = 0; i <= ruler->basis.degree; i++) {
            int a = ruler->at[k].first + i, *support = ruler->support[a];
            support[0] = support[1] ? support[0] : k;
            ruler->columns[a * ruler->count + support[1]++] = ruler->at[k].values[0][i];
        }
    for (int held = 0; held <= MOST_HELD; held++)
        factorise(ruler, held);
    return ruler;
}

/* Chebyshev's extrema, with which least squares come close to the least maximum error. */
static const Ruler *single_span(int degree, Sampling sampling) {
    static Ruler *known[SAMPLING_COUNT][MAX_ORDER];
    Ruler **ruler = &known[sampling][degree];
    if (!*ruler) {
        int count = SITES[sampling].least;
        double *sites = NEW(double, count);
        basis_sites(&(Basis){count - 1, count, NULL}, sites);
        *ruler = prepare(tabulate(basis_make(degree, 1, NULL, 1), count, sites));
        (*ruler)->sampling = sampling;
        (*ruler)->shared = true;
    }
    return *ruler;
}

/* Several spans are sampled at Greville's abscissae and between them. */
const Ruler *ruler_make(Basis basis, Sampling sampling) {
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
    Ruler *ruler = prepare(tabulate(basis, (int)sites.count, sites.at));
    ruler->sampling = sampling;
    return ruler;
}

const Ruler *ruler_at(const Basis *basis, int count, const double *sites) {
    return tabulate(basis_copy(basis), count, memory_copy(sites, (size_t)count, sizeof *sites));
}

const Ruler *ruler_alike(const Ruler *ruler, const Basis *basis) {
    if (ruler->shared && basis->count == basis->degree + 1)
        return single_span(basis->degree, ruler->sampling);
    return ruler_at(basis, ruler->count, ruler->sites);
}

const Ruler *ruler_point(void) {
    static Ruler *point;
    if (!point) {
        point = prepare(tabulate(basis_make(0, 1, NULL, 1), 1, NEW(double, 1)));
        point->shared = true;
    }
    return point;
}

void ruler_free(const Ruler *ruler) {
    if (!ruler || ruler->shared)
        return;
    Ruler *own = (Ruler *)ruler;
    basis_free(&own->basis);
    free(own->sites);
    free(own->at);
    free(own->support);
    free(own->columns);
    for (int held = 0; held <= MOST_HELD; held++)
        free(own->factors[held]);
    free(own);
}

/* Nearly all the arithmetic of a fit happens here. Two points at a time, in named sums, is the form that
 * compilers keep in vector registers. */
void rows_combine(const double *rows, int width, const double *weights, int count, double *sum) {
    int k = 0;
    for (; k + 6 <= width; k += 6) {
        double a = 0, b = 0, c = 0, d = 0, e = 0, f = 0;
        const double *row = rows + k;
        for (int i = 0; i < count; i++, row += i < count ? width : 0) {
            double w = weights[i];
            a += w * row[0], b += w * row[1], c += w * row[2];
            d += w * row[3], e += w * row[4], f += w * row[5];
        }
        sum[k] = a, sum[k + 1] = b, sum[k + 2] = c, sum[k + 3] = d, sum[k + 4] = e, sum[k + 5] = f;
    }
    if (k < width) {
        Vec3 last = vec3(0, 0, 0);
        for (int i = 0; i < count; i++)
            last = vec_step(last, weights[i], vec_load(rows + i * width + k));
        vec_store(sum + k, last);
    }
}

void ruler_evaluate(const Ruler *ruler, int derivative, int width, const double *points, double *samples) {
    for (int k = 0; k < ruler->count; k++)
        rows_combine(points + ruler->at[k].first * width, width, ruler->at[k].values[derivative],
                     ruler->basis.degree + 1, samples + k * width);
}

/* Solves for row a, given the other rows from `first` to `last`. */
static void substitute(const double *factor, int a, int first, int last, int width, double *points) {
    double weights[MAX_ORDER], scale = 1 / factor[MAX_DEGREE];
    for (int b = first; b <= last; b++)
        weights[b - first] = b == a ? scale : -scale * factor[b - a + MAX_DEGREE];
    rows_combine(points + first * width, width, weights, last - first + 1, points + a * width);
}

void ruler_solve(const Ruler *ruler, int held, int width, const double *samples, double *points) {
    int degree = ruler->basis.degree, last = ruler->basis.count - 1 - held;
    memset(points, 0, (size_t)(ruler->basis.count * width) * sizeof *points);
    for (int a = held; a <= last; a++) {
        rows_combine(samples + ruler->support[a][0] * width, width, ruler->columns + a * ruler->count,
                     ruler->support[a][1], points + a * width);
        substitute(ruler->factors[held][a], a, a - degree > held ? a - degree : held, a, width, points);
    }
    for (int a = last; a >= held; a--)
        substitute(ruler->factors[held][a], a, a, a + degree < last ? a + degree : last, width, points);
}

/* Longer spans nearby are halved too, since a function of high degree is only as narrow as all its spans. */
static bool halve_spans(const Ruler *ruler, const double *needs, double least, Basis *finer) {
    const Basis *basis = &ruler->basis;
    const double *knots = basis->knots;
    bool *halve = NEW(bool, basis->count), ok = true;
    for (int k = 0; k < ruler->count; k++) {
        if (!(needs[k] > least))
            continue;
        int span = ruler->at[k].first + basis->degree;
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
    return ok && finer->count <= MOST_RULER_POINTS;
}

static int span_count(const Basis *basis) {
    int count = 0;
    for (int s = basis->degree; s < basis->count; s++)
        count += basis->knots[s + 1] > basis->knots[s];
    return count;
}

bool ruler_refine(const Ruler **ruler, const double *needs) {
    const Ruler *old = *ruler;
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
    } else if (!halve_spans(old, needs, fmax(1, fmin(worst, 1e300) / 3), &finer)) {
        /* Errors of less than a third of the worst may be its echo, so they wait. */
        basis_free(&finer);
        return false;
    }
    *ruler = ruler_make(finer, old->sampling);
    ruler_free(old);
    return true;
}
