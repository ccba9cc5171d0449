/* R(t) = (1 - 14 t^4 + t^8)^(-1/2) is infinite at the patch's corners, so all is evaluated in w, the integral
 * of R dt. There t'' = 4 t^7 - 28 t^3, which gives power series in w^4 that converge for |w| < 0.849:
 *     t = w A(w^4),    integral of t^2 = w^3 B(w^4),    integral of 2 t = w^2 C(w^4).
 *
 * The chart w(u, v) is a polynomial, which follows the graph of the diamond patch to rounding. With x = 2u -
 * 1 and y = 2v - 1, it is (1 - i) (a(x, y) + i a(y, x)), where a(x, y) = sum of chart[j][k] T_2j+1(x)
 * T_2k(y). */
#include "tpms/weierstrass.h"

#include <pthread.h>

enum {
    TERMS = 56,       /* the rest is below 1e-16 on the patch, and 1e-9 within its margin */
    CHART_TERMS = 20, /* even; j + k stays below it, and later coefficients are below 1e-14 */
    CHART_DEGREES = 2 * CHART_TERMS,
    ORDERS = 5 /* of a Taylor series up to the fourth derivative */
};

static double series[TERMS][3]; /* A, B, C */
static double chart[CHART_TERMS][CHART_TERMS];
static pthread_once_t once = PTHREAD_ONCE_INIT;

/* Coefficient n of the product of two series. */
static double convolve(const double *a, const double *b, int n) {
    double sum = 0;
    for (int k = 0; k <= n; k++)
        sum += a[k] * b[n - k];
    return sum;
}

static void make_series(void) {
    double a[TERMS + 1] = {1}, a2[TERMS], a3[TERMS], a4[TERMS], a7[TERMS];
    for (int n = 0; n < TERMS; n++) {
        a2[n] = convolve(a, a, n);
        a3[n] = convolve(a2, a, n);
        a4[n] = convolve(a2, a2, n);
        a7[n] = convolve(a4, a3, n);
        a[n + 1] = ((n ? 4 * a7[n - 1] : 0) - 28 * a3[n]) / ((4 * n + 4) * (4 * n + 5));
        series[n][0] = a[n];
        series[n][1] = a2[n] / (4 * n + 3);
        series[n][2] = a[n] / (2 * n + 1);
    }
}

/* A real polynomial at a complex q is its remainder by the real quadratic that has the root q. */
static Weierstrass evaluate(double complex w) {
    double complex w2 = w * w, q = w2 * w2, sums[3];
    double trace = 2 * creal(q), norm = creal(q) * creal(q) + cimag(q) * cimag(q);
    double a0 = 0, a1 = 0, b0 = 0, b1 = 0, c0 = 0, c1 = 0;
    /* Terms fall like (|q| / 0.52)^n, so most points need far fewer than the corners. */
    int pairs = (int)fmin(TERMS / 2.0, 2 + 35 / log(0.27 / fmin(norm + 1e-30, 0.2)));
    for (int n = 2 * pairs - 1; n > 0; n -= 2) {
        a1 = series[n][0] - norm * a1 + trace * a0, a0 = series[n - 1][0] - norm * a0 + trace * a1;
        b1 = series[n][1] - norm * b1 + trace * b0, b0 = series[n - 1][1] - norm * b0 + trace * b1;
        c1 = series[n][2] - norm * c1 + trace * c0, c0 = series[n - 1][2] - norm * c0 + trace * c1;
    }
    sums[0] = w * (a0 - a1 * conj(q));
    sums[1] = w * w2 * (b0 - b1 * conj(q));
    sums[2] = w2 * (c0 - c1 * conj(q));
    return (Weierstrass){sums[0], {w - sums[1], I * (w + sums[1]), sums[2]}};
}

/* The first two real parts of the integral are z = conj(w) - integral of t^2, as a complex number. Newton's
 * method finds the w above (x, y) from a nearby one. */
static double complex solve_graph(double x, double y, double complex w) {
    double complex target = ((x + y) + I * (x - y)) * (ELLIPTIC_K / 4 / sqrt(2));
    for (int count = 0; count < 20; count++) {
        Weierstrass at = evaluate(w);
        double complex miss = target - (creal(at.integral[0]) + I * creal(at.integral[1])), t2 = at.t * at.t;
        double complex step = (conj(miss) + conj(t2) * miss) / (1 - creal(t2 * conj(t2)));
        w += step;
        if (creal(step * conj(step)) < 1e-18) /* what remains is its square */
            break;
    }
    return w;
}

/* The same work on x and on y, side by side. */
typedef double Pair __attribute__((vector_size(2 * sizeof(double))));

/* T_2k and T_2k+1, as two chains of the recurrence in T_2. */
static void chebyshev(Pair x, Pair *even, Pair *odd) {
    Pair twice = 4 * x * x - 2;
    even[0] = (Pair){1, 1}, even[1] = twice / 2;
    odd[0] = x, odd[1] = x * (twice - 1);
    for (int k = 2; k < CHART_TERMS; k++) {
        even[k] = twice * even[k - 1] - even[k - 2];
        odd[k] = twice * odd[k - 1] - odd[k - 2];
    }
}

/* Interpolates at the Chebyshev points, of which symmetry leaves an eighth to solve for. */
static void make_chart(void) {
    double cosine[4 * CHART_DEGREES], value[CHART_TERMS][CHART_TERMS], half[CHART_TERMS][CHART_TERMS] = {{0}};
    for (int k = 0; k < 4 * CHART_DEGREES; k++)
        cosine[k] = cos(k * PI / (2 * CHART_DEGREES));
    double complex start = 0;
    for (int i = CHART_TERMS - 1; i >= 0; i--) {
        double complex w = start;
        for (int j = CHART_TERMS - 1; j >= i; j--) {
            w = solve_graph(cosine[2 * i + 1], cosine[2 * j + 1], w);
            start = j == CHART_TERMS - 1 ? w : start;
            value[i][j] = (creal(w) - cimag(w)) / 2;
            value[j][i] = (creal(w) + cimag(w)) / 2;
        }
    }
    for (int j = 0; j < CHART_TERMS; j++)
        for (int i = 0; i < CHART_TERMS; i++)
            for (int m = 0; m < CHART_TERMS; m++)
                half[j][m] += value[i][m] * cosine[(2 * j + 1) * (2 * i + 1) % (4 * CHART_DEGREES)];
    for (int j = 0; j < CHART_TERMS; j++)
        for (int k = 0; j + k < CHART_TERMS; k++) {
            for (int m = 0; m < CHART_TERMS; m++)
                chart[j][k] += half[j][m] * cosine[2 * k * (2 * m + 1) % (4 * CHART_DEGREES)];
            chart[j][k] *= (k ? 4.0 : 2.0) / (CHART_TERMS * CHART_TERMS);
        }
}

static void prepare(void) {
    make_series();
    make_chart();
}

Weierstrass weierstrass_at(double u, double v) {
    pthread_once(&once, prepare);
    Pair even[CHART_TERMS], odd[CHART_TERMS], a = {0, 0}; /* a(x, y) and a(y, x) */
    chebyshev((Pair){2 * u - 1, 2 * v - 1}, even, odd);
    for (int j = CHART_TERMS - 2; j >= 0; j -= 2) {
        Pair row = {0, 0}, next = {0, 0};
        for (int k = 0; j + k < CHART_TERMS; k += 2) {
            row += chart[j][k] * even[k] + chart[j][k + 1] * even[k + 1];
            next += chart[j + 1][k] * even[k] + chart[j + 1][k + 1] * even[k + 1];
        }
        a += (Pair){row[1], row[0]} * odd[j] + (Pair){next[1], next[0]} * odd[j + 1];
    }
    return evaluate((a[0] + a[1]) + I * (a[1] - a[0]));
}

/* The bounds work with majorants: Taylor series along the curve in (u, v), each of whose coefficients is at
 * least the size of the true one at any point. Sums, products and compositions of majorants are majorants. */
typedef struct {
    double at[ORDERS];
} Majorant;

static Majorant product(Majorant a, Majorant b) {
    Majorant c;
    for (int n = 0; n < ORDERS; n++)
        c.at[n] = convolve(a.at, b.at, n);
    return c;
}

/* a + s b */
static Majorant add(Majorant a, double s, Majorant b) {
    for (int n = 0; n < ORDERS; n++)
        a.at[n] += s * b.at[n];
    return a;
}

/* `outer` is a series in the increment of `inner`. */
static Majorant compose(Majorant outer, Majorant inner) {
    Majorant sum = {{0}};
    inner.at[0] = 0;
    for (int n = ORDERS - 1; n >= 0; n--) {
        sum = product(sum, inner);
        sum.at[0] += outer.at[n];
    }
    return sum;
}

/* Of T_n(2 p - 1) for every n, where p has the given derivatives. Each derivative of T_n is largest at the
 * end of an interval that holds [-1, 1]. */
static void chebyshev_majorants(const double derivatives[4], double overshoot, Majorant *majorants) {
    const Majorant end = {{1 + 2 * overshoot, 1}};
    const Majorant x = {{0, 2 * derivatives[0], derivatives[1], derivatives[2] / 3, derivatives[3] / 12}};
    Majorant before = end, now = {{1}};
    for (int n = 0; n < CHART_DEGREES; n++) {
        majorants[n] = compose(now, x);
        Majorant next = add(add((Majorant){{0}}, 2, product(end, now)), -1, before);
        before = now;
        now = next;
    }
}

static Majorant chart_majorant(const CurveBounds *curves) {
    Majorant x[CHART_DEGREES], y[CHART_DEGREES], a = {{0}}, b = {{0}}, w;
    chebyshev_majorants(curves->derivatives[0], curves->overshoot, x);
    chebyshev_majorants(curves->derivatives[1], curves->overshoot, y);
    for (int j = 0; j < CHART_TERMS; j++)
        for (int k = 0; j + k < CHART_TERMS; k++) {
            a = add(a, fabs(chart[j][k]), product(x[2 * j + 1], y[2 * k]));
            b = add(b, fabs(chart[j][k]), product(y[2 * j + 1], x[2 * k]));
        }
    for (int n = 0; n < ORDERS; n++)
        w.at[n] = sqrt(2) * hypot(a.at[n], b.at[n]);
    return w;
}

/* Of t in w, from t'^2 = 1 - 14 t^4 + t^8 and the differential equation. */
static Majorant gauss_majorant(void) {
    const double reach = WEIERSTRASS_REACH;
    Majorant t = {{reach, sqrt(1 + 14 * pow(reach, 4) + pow(reach, 8))}};
    for (int n = 0; n + 2 < ORDERS; n++) {
        Majorant t3 = product(t, product(t, t)), t7 = product(t, product(t3, t3));
        t.at[n + 2] = (4 * t7.at[n] + 28 * t3.at[n]) / ((n + 1) * (n + 2));
    }
    return t;
}

void weierstrass_bounds(const CurveBounds *curves, double *integral, double *normal) {
    pthread_once(&once, prepare);
    /* The normal is an inversion of t, whose Taylor coefficients along any line are at most 2. */
    const Majorant inversion = {{1, 2, 2, 2, 2}};
    Majorant w = chart_majorant(curves), t = gauss_majorant(), t2 = product(t, t),
             point = {{0, 1 + t2.at[0]}};
    for (int n = 1; n + 1 < ORDERS; n++)
        point.at[n + 1] = hypot(t2.at[n], 2 * t.at[n]) / (n + 1);
    *integral = 24 * compose(point, w).at[4];
    *normal = 24 * compose(inversion, compose(t, w)).at[4];
}
