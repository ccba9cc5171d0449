/* The one-dimensional operations act on arrays whose items are `width` numbers each. */
#include "patch/axis.h"

#include "base/memory.h"

/* A pivot below this share of its diagonal entry means that the samples do not settle a control point. */
#define LEAST_PIVOT 1e-9

static double site_of(const double *sites, int count, int i) {
    return sites ? sites[i] : (double)i / (count - 1);
}

Axis axis_make(const Basis *basis, int count, const double *sites) {
    Axis axis = {.sites = count, .functions = basis->count, .order = basis->degree + 1};
    axis.first = NEW(int, count);
    axis.values = memory_zeroed((size_t)count, sizeof *axis.values);
    for (int i = 0; i < count; i++)
        axis.first[i] = basis_evaluate(basis, site_of(sites, count, i), 0, &axis.values[i]);
    return axis;
}

void axis_free(Axis *axis) {
    free(axis->first);
    free(axis->values);
    free(axis->weights);
    free(axis->gram);
    free(axis->factor);
    *axis = (Axis){0};
}

static inline void evaluate(const Axis *axis, const double *net, int width, double *grid) {
    memset(grid, 0, (size_t)axis->sites * width * sizeof *grid);
    for (int i = 0; i < axis->sites; i++)
        for (int k = 0; k < axis->order; k++)
            add_scaled(grid + i * width, axis->values[i][k], net + (axis->first[i] + k) * width, width);
}

static inline void scatter(const Axis *axis, int site, double weight, const double *item, int width,
                           double *net) {
    for (int k = 0; k < axis->order; k++)
        add_scaled(net + (axis->first[site] + k) * width, weight * axis->values[site][k], item, width);
}

static inline void gather(const Axis *axis, const double *grid, int width, double *net) {
    static const double SLOPE[3] = {-1.5, 2, -0.5};
    int last = axis->sites - 1;
    memset(net, 0, (size_t)axis->functions * width * sizeof *net);
    for (int i = 0; i <= last; i++)
        scatter(axis, i, axis->weights[i], grid + i * width, width, net);
    for (int a = 0; a < 3 && axis->slope_weight > 0; a++)
        for (int b = 0; b < 3; b++) {
            double weight = axis->slope_weight * last * last * SLOPE[a] * SLOPE[b];
            scatter(axis, a, weight, grid + b * width, width, net);
            scatter(axis, last - a, weight, grid + (last - b) * width, width, net);
        }
}

static inline void multiply(const Axis *axis, const double *net, int width, double *out) {
    int n = axis->functions;
    memset(out, 0, (size_t)n * width * sizeof *out);
    for (int i = 0; i < n; i++)
        for (int k = 0; k < n; k++)
            if (axis->gram[i * n + k] != 0)
                add_scaled(out + i * width, axis->gram[i * n + k], net + k * width, width);
}

/* Row i of a triangular solve, where entry k of the row is row[k * stride]. */
static inline void substitute(const double *row, int stride, int i, int from, int to, int width,
                              double *net) {
    for (int k = from; k < to; k++)
        if (row[k * stride] != 0)
            add_scaled(net + i * width, -row[k * stride], net + k * width, width);
    double inverse = 1 / row[i * stride];
    for (int k = 0; k < width; k++)
        net[i * width + k] *= inverse;
}

static inline void solve(const Axis *axis, int width, double *net) {
    int n = axis->functions;
    for (int i = 0; i < n; i++)
        substitute(axis->factor + i * n, 1, i, 0, i, width, net);
    for (int i = n - 1; i >= 0; i--)
        substitute(axis->factor + i, n, i, i + 1, n, width, net);
}

static bool factorise(Axis *axis) {
    int n = axis->functions;
    double *factor = axis->factor = NEW(double, n *n);
    for (int i = 0; i < n; i++)
        for (int k = 0; k <= i; k++) {
            double rest = axis->gram[i * n + k] - dot_product(factor + i * n, factor + k * n, k);
            if (k == i && !(rest > LEAST_PIVOT * axis->gram[i * n + i]))
                return false;
            factor[i * n + k] = k < i ? rest / factor[k * n + k] : sqrt(rest);
        }
    return true;
}

bool axis_weigh(Axis *axis, const double *sites, double slope_weight) {
    int count = axis->sites, n = axis->functions;
    axis->slope_weight = count >= 3 ? slope_weight : 0;
    axis->weights = NEW(double, count);
    double before = -0.5;
    for (int i = 0; i < count; i++) {
        double upto =
            i + 1 < count ? asin(site_of(sites, count, i) + site_of(sites, count, i + 1) - 1) / PI : 0.5;
        axis->weights[i] = upto - before;
        before = upto;
    }
    double *functions = NEW(double, count *n);
    for (int i = 0; i < count; i++)
        memcpy(functions + i * n + axis->first[i], axis->values[i], (size_t)axis->order * sizeof(double));
    axis->gram = NEW(double, n *n);
    gather(axis, functions, n, axis->gram);
    free(functions);
    return factorise(axis);
}

/* Room for a net in u whose rows have `columns` points. */
static double *rows_of(const Axis axes[2], int columns) {
    return memory_resize(NULL, (size_t)axes[0].functions * columns, 3 * sizeof(double));
}

void axes_evaluate(const Axis axes[2], const double *net, double *grid) {
    int width = 3 * axes[1].sites;
    double *rows = rows_of(axes, axes[1].sites);
    for (int i = 0; i < axes[0].functions; i++)
        evaluate(&axes[1], net + 3 * i * axes[1].functions, 3, rows + i * width);
    evaluate(&axes[0], rows, width, grid);
    free(rows);
}

void axes_gather(const Axis axes[2], const double *grid, double *net) {
    int width = 3 * axes[1].sites;
    double *rows = rows_of(axes, axes[1].sites);
    gather(&axes[0], grid, width, rows);
    for (int i = 0; i < axes[0].functions; i++)
        gather(&axes[1], rows + i * width, 3, net + 3 * i * axes[1].functions);
    free(rows);
}

void axes_gram(const Axis axes[2], const double *net, double *out) {
    int width = 3 * axes[1].functions;
    double *rows = rows_of(axes, axes[1].functions);
    multiply(&axes[0], net, width, rows);
    for (int i = 0; i < axes[0].functions; i++)
        multiply(&axes[1], rows + i * width, 3, out + i * width);
    free(rows);
}

void axes_solve(const Axis axes[2], double *net) {
    int width = 3 * axes[1].functions;
    solve(&axes[0], width, net);
    for (int i = 0; i < axes[0].functions; i++)
        solve(&axes[1], 3, net + i * width);
}
