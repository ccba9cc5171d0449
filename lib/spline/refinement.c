#include "spline/refinement.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "spline/interpolate.h"

/* One more degree seldom divides the error by more than this. */
#define GAIN_OF_A_DEGREE 30
enum { FEW_SPANS = 2, NEIGHBOURS = 3 };

static const struct {
    int single, least, per_point; /* sites of a single span, of several, and for each control point */
    double shortest_span;         /* a feature that needs shorter spans is a jump */
} SAMPLINGS[] = {[SAMPLING_FACE] = {15, 15, 2, 0x1p-14},
                 [SAMPLING_ROUGH_FACE] = {41, 41, 2, 0x1p-14},
                 [SAMPLING_CURVE] = {31, 121, 4, 0x1p-14},
                 [SAMPLING_SHARP_CURVE] = {31, 31, 4, 1e-10}};

/* Single spans are sampled at Chebyshev's extrema, with which least squares come close to the least maximum
 * error, and several spans at Greville's abscissae and between them. Degree 0 has one site. */
static Collocation *prepared(const Basis *basis, Sampling sampling) {
    RealList sites = {0};
    LIST_RESERVE(sites, SAMPLINGS[sampling].single);
    bool single = basis->count == basis->degree + 1;
    if (single && basis->degree) {
        sites.count = (size_t)SAMPLINGS[sampling].single - 1;
        basis_sites(&(Basis){(int)sites.count, (int)sites.count + 1, NULL}, sites.at);
    }
    for (int i = 0; !single && i + 1 < basis->count; i++) {
        double from = basis_greville(basis, i), gap = basis_greville(basis, i + 1) - from;
        int steps = (int)fmax(SAMPLINGS[sampling].per_point, ceil(gap * (SAMPLINGS[sampling].least - 1)));
        for (int k = 0; k < steps; k++)
            LIST_PUSH(sites, from + gap * k / steps);
    }
    LIST_PUSH(sites, basis->degree > 0);
    Collocation *matrix = collocation_at(basis, (int)sites.count, sites.at);
    matrix->sampling = (int)sampling;
    matrix->shared = single;
    collocation_prepare(matrix);
    LIST_FREE(sites);
    return matrix;
}

/* Most fits need only simple knots at eighths, so those matrices are made once. They are found by a bit for
 * each such knot. */
const Collocation *collocation_make(Basis basis, Sampling sampling) {
    static _Atomic(Collocation *) kept[SAMPLING_COUNT][MAX_ORDER][1 << 8];
    int bits = 0;
    for (int k = basis.degree + 1; k < basis.count && bits >= 0; k++) {
        double eighths = 8 * basis.knots[k];
        bits =
            eighths == floor(eighths) && basis.knots[k] > basis.knots[k - 1] ? bits | 1 << (int)eighths : -1;
    }
    _Atomic(Collocation *) *place = bits >= 0 ? &kept[sampling][basis.degree][bits] : NULL;
    Collocation *known = place ? atomic_load(place) : NULL, *made = known ? NULL : prepared(&basis, sampling);
    basis_free(&basis);
    if (made && place) {
        made->kept = true;
        if (!atomic_compare_exchange_strong(place, &known, made)) {
            made->kept = false;
            collocation_free(made);
        }
    }
    return known ? known : made;
}

const Collocation *collocation_like(const Collocation *matrix, const Basis *basis) {
    if (matrix->shared && basis->count == basis->degree + 1)
        return collocation_make(basis_copy(basis), (Sampling)matrix->sampling);
    return collocation_at(basis, matrix->count, matrix->sites);
}

const Collocation *collocation_constant(void) {
    return collocation_make(basis_make(0, 1, NULL, 1), SAMPLING_CURVE);
}

/* Knot insertion. Longer spans nearby are halved too, since a function of high degree is only as narrow as
 * all its spans. */
static bool halve_spans(const Collocation *matrix, const double *needs, double least, Basis *finer) {
    const Basis *basis = &matrix->basis;
    const double *knots = basis->knots;
    bool *halve = NEW(bool, basis->count), ok = true;
    for (int k = 0; k < matrix->count; k++) {
        if (!(needs[k] > least))
            continue;
        int span = matrix->rows[k].first + basis->degree;
        double length = knots[span + 1] - knots[span];
        ok = ok && length > SAMPLINGS[matrix->sampling].shortest_span;
        for (int s = span - NEIGHBOURS; s <= span + NEIGHBOURS; s++)
            if (s >= basis->degree && s < basis->count)
                halve[s] = halve[s] || s == span || knots[s + 1] - knots[s] > 1.5 * length;
    }
    RealList list = {0};
    LIST_RESERVE(list, basis_knot_count(basis));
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
    *matrix = collocation_make(finer, (Sampling)old->sampling);
    collocation_free(old);
    return true;
}
