#include "spline/approximate.h"

#include "spline/fitting.h"

/* The fit works on whole points in space, so the function's coordinates are padded with zeros. Each of those
 * points gets an equal share of the squared tolerance. */
bool curve_approximate(CurveFunction *function, void *context, int dimension, double tolerance,
                       Curve *curve) {
    int points = (dimension + 2) / 3;
    Fitting fit = {collocation_make(basis_make(1, 1, NULL, 1), SAMPLING_SHARP_CURVE), collocation_constant(),
                   .dimension = 3 * points, .loose = INFINITY};
    bool fresh = true, finite = true;
    do {
        fitting_prepare(&fit);
        for (int k = 0; (fresh || !fit.u->shared) && k < fit.u->count; k++) {
            double *value = memset(fit.values + k * fit.dimension, 0, (size_t)fit.dimension * sizeof *value);
            function(context, fit.u->sites[k], value);
            for (int i = 0; i < dimension; i++)
                finite = finite && isfinite(value[i]);
            fit.allowed[k] = tolerance / sqrt(points);
        }
        fresh = false;
        fitting_hold_ends(&fit);
        fitting_solve(&fit, 1);
    } while (finite && fit.worst > 1 && fitting_refine(&fit));
    *curve = curve_select(&(Curve){fit.u->basis, fit.dimension, fit.points}, 0, dimension);
    fitting_free(&fit);
    return finite && fit.worst <= 1;
}
