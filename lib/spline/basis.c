/* Knot vectors and their B-spline functions. */
#include "base/memory.h"
#include "spline/spline.h"

/* Knots closer than this are one knot that was mirrored or rescaled with rounding. */
#define SAME_KNOT 1e-13

static size_t knot_count(const Basis *basis) {
    return (size_t)basis->count + (size_t)basis->degree + 1;
}

Basis basis_make(int degree, int spans, const double *breaks, int multiplicity) {
    Basis basis = {degree, degree + 1 + (spans - 1) * multiplicity, NULL};
    basis.knots = NEW(double, knot_count(&basis));
    double *next = basis.knots + degree + 1;
    for (int k = 1; k < spans; k++)
        for (int m = 0; m < multiplicity; m++)
            *next++ = breaks ? breaks[k] : (double)k / spans;
    for (int m = 0; m <= degree; m++)
        *next++ = 1;
    return basis;
}

Basis basis_copy(const Basis *basis) {
    return (Basis){basis->degree, basis->count, memory_copy(basis->knots, knot_count(basis), sizeof(double))};
}

/* Takes the inner knots at `knot`, and returns how many of them a basis of `degree` needs instead. */
static int take_knots(const Basis *basis, int *next, double knot, int degree) {
    int taken = 0;
    for (; *next < basis->count && basis->knots[*next] <= knot + SAME_KNOT; ++*next)
        taken++;
    return taken ? taken + degree - basis->degree : 0;
}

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

/* Turns the q functions of degree q - 1 on a span, or their derivatives, into the next derivative of the
 * q + 1 functions of degree q. `knots` starts at the span. */
static void differentiate(const double *knots, int q, double *row) {
    double carried = 0;
    for (int k = 0; k < q; k++) {
        double slope = q * row[k] / (knots[k + 1] - knots[k + 1 - q]);
        row[k] = carried - slope;
        carried = slope;
    }
    row[q] = carried;
}

/* The same with Bernstein polynomials, whose knot differences are all 1. */
static void differentiate_bernstein(int q, double *row) {
    row[q] = q * row[q - 1];
    for (int k = q - 1; k > 0; k--)
        row[k] = q * (row[k - 1] - row[k]);
    row[0] *= -q;
}

/* Cox and de Boor's recurrence raises the degree from q - 1 to q. */
static void raise_degree(const double *knots, bool bernstein, int q, double t, double *row) {
    double carried = 0;
    for (int k = 0; k < q; k++) {
        double rise = bernstein ? t : (t - knots[k + 1 - q]) / (knots[k + 1] - knots[k + 1 - q]);
        double value = row[k];
        row[k] = carried + (1 - rise) * value;
        carried = rise * value;
    }
    row[q] = carried;
}

int basis_evaluate(const Basis *basis, double t, int order, double values[][MAX_ORDER]) {
    int degree = basis->degree, span = basis_span(basis, t);
    const double *knots = basis->knots + span;
    bool bernstein = basis->count == degree + 1;
    values[0][0] = 1;
    if (order > degree)
        values[2][0] = values[2][1] = 0;
    for (int q = 1; q <= degree; q++) {
        int starting = degree - q + 1; /* the derivative that starts from the functions of degree q - 1 */
        if (starting <= order)
            memcpy(values[starting], values[0], (size_t)q * sizeof(double));
        for (int d = starting; d <= order && d <= degree; d++)
            if (bernstein)
                differentiate_bernstein(q, values[d]);
            else
                differentiate(knots, q, values[d]);
        raise_degree(knots, bernstein, q, t, values[0]);
    }
    return span - degree;
}

double basis_greville(const Basis *basis, int i) {
    double sum = 0;
    for (int k = 1; k <= basis->degree; k++)
        sum += basis->knots[i + k];
    return sum / basis->degree;
}
