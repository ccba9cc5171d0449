#include "base/gauss.h"

#include <pthread.h>

#include "base/vec.h"

enum { NEWTON_STEPS = 6 }; /* the first guess has two digits, and each step doubles them */

static GaussRule rules[MAX_GAUSS_POINTS];

/* P_n(x), by the three-term recurrence, and its derivative. */
static double legendre(int n, double x, double *slope) {
    double before = 1, value = x;
    for (int k = 2; k <= n; k++) {
        double next = ((2 * k - 1) * x * value - (k - 1) * before) / k;
        before = value;
        value = next;
    }
    *slope = n * (x * value - before) / (x * x - 1);
    return value;
}

/* On [-1, 1], the nodes are the zeros of P_n, and the weights 2 / ((1 - x^2) P_n'^2). */
static void make_rules(void) {
    for (int n = 1; n <= MAX_GAUSS_POINTS; n++) {
        GaussRule *rule = &rules[n - 1];
        rule->count = n;
        for (int i = 0; i < n; i++) {
            double x = -cos(PI * (i + 0.75) / (n + 0.5)), slope = 0;
            for (int step = 0; step < NEWTON_STEPS; step++) {
                double value = legendre(n, x, &slope);
                x -= value / slope;
            }
            rule->nodes[i] = (1 + x) / 2;
            rule->weights[i] = 1 / ((1 - x * x) * slope * slope);
        }
    }
}

const GaussRule *gauss_rule(int count) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, make_rules);
    return &rules[count - 1];
}
