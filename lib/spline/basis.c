/* Knot vectors and their B-spline functions. */
#include "base/memory.h"
#include "spline/spline.h"

/* Knots closer than this are one knot that was mirrored or rescaled with rounding. */
#define SAME_KNOT 1e-13

Basis basis_make(int degree, int spans, const double *breaks, int multiplicity) {
    Basis basis = {degree, degree + 1 + (spans - 1) * multiplicity, NULL};
    basis.knots = NEW(double, basis_knot_count(&basis));
    double *next = basis.knots + degree + 1;
    for (int k = 1; k < spans; k++)
        for (int m = 0; m < multiplicity; m++)
            *next++ = breaks ? breaks[k] : (double)k / spans;
    for (int m = 0; m <= degree; m++)
        *next++ = 1;
    return basis;
}

Basis basis_copy(const Basis *basis) {
    return (Basis){basis->degree, basis->count,
                   memory_copy(basis->knots, basis_knot_count(basis), sizeof(double))};
}

/* Takes the inner knots at `knot`, and returns how many of them a basis of `degree` needs instead. */
static int take_knots(const Basis *basis, int *next, double knot, int degree) {
    int taken = 0;
    for (; *next < basis->count && basis->knots[*next] <= knot + SAME_KNOT; ++*next)
        taken++;
    return taken ? taken + degree - basis->degree : 0;
}

/* At a knot of multiplicity m, splines of degree p have p - m continuous derivatives. The union has the
 * higher degree, and at each knot the lower continuity. */
Basis basis_union(const Basis *a, const Basis *b) {
    int degree = a->degree > b->degree ? a->degree : b->degree;
    RealList knots = {0};
    for (int m = 0; m <= degree; m++)
        LIST_PUSH(knots, 0);
    for (int i = a->degree + 1, j = b->degree + 1; i < a->count || j < b->count;) {
        double knot = fmin(a->knots[i], b->knots[j]);
        int from_a = take_knots(a, &i, knot, degree), from_b = take_knots(b, &j, knot, degree);
        for (int m = 0; m < degree && (m < from_a || m < from_b); m++)
            LIST_PUSH(knots, knot);
    }
    int count = (int)knots.count;
    for (int m = 0; m <= degree; m++)
        LIST_PUSH(knots, 1);
    return (Basis){degree, count, knots.at};
}

void basis_free(Basis *basis) {
    free(basis->knots);
    *basis = (Basis){0};
}

bool basis_equal(const Basis *a, const Basis *b) {
    if (a->degree != b->degree || a->count != b->count)
        return false;
    for (int i = a->degree + 1; i < a->count; i++)
        if (!(fabs(a->knots[i] - b->knots[i]) <= SAME_KNOT))
            return false;
    return true;
}

bool basis_valid(const Basis *basis) {
    int degree = basis->degree, count = basis->count;
    if (degree < 1 || degree > MAX_DEGREE || count <= degree)
        return false;
    const double *knots = basis->knots;
    for (int m = 0; m <= degree; m++)
        if (knots[m] != 0 || knots[count + m] != 1)
            return false;
    for (int i = degree + 1; i <= count; i++)
        if (!(knots[i] == knots[i - 1] || knots[i] > knots[i - 1] + SAME_KNOT))
            return false;
    for (int i = 1; i < count; i++)
        if (!(knots[i + degree] > knots[i]))
            return false;
    return knots[degree + 1] > 0 && knots[count - 1] < 1;
}

int basis_span(const Basis *basis, double t) {
    int low = basis->degree, high = basis->count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (basis->knots[middle] <= t)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* Cox and de Boor's recurrence. From the q functions of degree q - 1 on a span, it gives the q + 1 functions
 * of degree q; from any derivative of them, it gives the next derivative. `knots` starts at the span. */
static inline void raise_degree(const double *knots, int q, double t, int derivatives,
                                double values[][MAX_ORDER]) {
    double carried[3] = {0};
    for (int k = 0; k < q; k++) {
        double inverse = 1 / (knots[k + 1] - knots[k + 1 - q]), value = values[0][k];
        for (int d = derivatives; d > 0; d--) {
            double slope = q * inverse * values[d - 1][k];
            values[d][k] = carried[d] - slope;
            carried[d] = slope;
        }
        double rise = (t - knots[k + 1 - q]) * inverse * value;
        values[0][k] = carried[0] + (value - rise);
        carried[0] = rise;
    }
    for (int d = 0; d <= derivatives; d++)
        values[d][q] = carried[d];
}

/* The Bernstein polynomials, from powers of t and 1 - t. */
static inline void bernstein(int degree, double t, double *row) {
    static const double BINOMIALS[MAX_ORDER][MAX_ORDER] = {{1},
                                                           {1, 1},
                                                           {1, 2, 1},
                                                           {1, 3, 3, 1},
                                                           {1, 4, 6, 4, 1},
                                                           {1, 5, 10, 10, 5, 1},
                                                           {1, 6, 15, 20, 15, 6, 1},
                                                           {1, 7, 21, 35, 35, 21, 7, 1},
                                                           {1, 8, 28, 56, 70, 56, 28, 8, 1},
                                                           {1, 9, 36, 84, 126, 126, 84, 36, 9, 1}};
    double power = 1;
    for (int k = 0; k <= degree; k++) {
        row[k] = BINOMIALS[degree][k] * power;
        power *= t;
    }
    power = 1;
    for (int k = degree; k >= 0; k--) {
        row[k] *= power;
        power *= 1 - t;
    }
}

/* A single span starts from the highest degree that no derivative needs. */
int basis_evaluate(const Basis *basis, double t, int order, double values[][MAX_ORDER]) {
    int degree = basis->degree, span = degree, plain = degree > order ? degree - order : 0;
    if (basis->count == degree + 1)
        bernstein(plain, t, values[0]);
    else {
        span = basis_span(basis, t);
        values[0][0] = 1;
        for (int q = 1; q <= plain; q++)
            raise_degree(basis->knots + span, q, t, 0, values);
    }
    if (order > 0)
        raise_degree(basis->knots + span, plain + 1, t, 1, values);
    if (order > 1 && degree > 1)
        raise_degree(basis->knots + span, degree, t, 2, values);
    else if (order > 1)
        values[2][0] = values[2][1] = 0;
    return span - degree;
}

double basis_greville(const Basis *basis, int i) {
    double sum = 0;
    for (int k = 1; k <= basis->degree; k++)
        sum += basis->knots[i + k];
    return sum / basis->degree;
}

/* The derivative has the control points p (P[i + 1] - P[i]) / (t[i + p + 1] - t[i + 1]). */
double end_step(const Basis *basis, int end, int depth) {
    return (end ? 1 - basis->knots[basis->count - 1 - depth] : basis->knots[basis->degree + 1 + depth]) /
           basis->degree;
}

double basis_spread(const Basis *basis, double share) {
    if (basis->count == basis->degree + 1)
        return share;
    double place = share * (basis->count - 1);
    int i = (int)fmin(place, basis->count - 2);
    return (i + 1 - place) * basis_greville(basis, i) + (place - i) * basis_greville(basis, i + 1);
}
