#include "warp/samples.h"

/* Of the window: far above rounding, and far below the step between samples. */
#define INSET 1e-7

Jet warp_source(const FaceWarp *warp, const double at[2]) {
    const FaceOutline *outline = &warp->outline;
    Jet jet =
        face_evaluate(warp->face, outline_parameter(outline, 0, at[0]), outline_parameter(outline, 1, at[1]));
    return (Jet){jet.p, vec_scale(jet.u, outline->width[0]), .v = vec_scale(jet.v, outline->width[1])};
}

static const Collocation *source_collocation(const FaceWarp *warp, int direction) {
    const Collocation *matrix = direction ? warp->grid.v : warp->grid.u;
    const Basis *basis = surface_basis(&warp->face->surface->spline, direction);
    if (warp->outline.width[direction] == 1)
        return collocation_like(matrix, basis);
    double *sites = warp->grid.work[0];
    for (int k = 0; k < matrix->count; k++)
        sites[k] = outline_parameter(&warp->outline, direction, matrix->sites[k]);
    return collocation_at(basis, matrix->count, sites);
}

static void sample_spline(FaceWarp *warp) {
    const Surface *surface = &warp->face->surface->spline;
    const Collocation *u = source_collocation(warp, 0), *v = source_collocation(warp, 1);
    int count = fitting_samples(&warp->grid);
    double *work = NEW(double, 3 * surface->u.count * v->count);
    for (int kind = 0; kind < 3; kind++)
        tensor_evaluate(&(TensorProduct){u, v, 3, work}, kind == 1, kind == 2, surface->points,
                        warp_source_at(warp, kind, 0));
    for (int sample = 0; sample < count; sample++)
        vec_store(warp_source_at(warp, 0, sample),
                  vec_add(vec_load(warp_source_at(warp, 0, sample)), warp->face->shift));
    free(work);
    collocation_free(u);
    collocation_free(v);
}

bool warp_sample(FaceWarp *warp) {
    Fitting *grid = &warp->grid;
    fitting_prepare(grid);
    int count = fitting_samples(grid);
    bool finite = true, is_spline = warp->face->surface->type == SURFACE_SPLINE;
    LIST_RESERVE(warp->sources, 9 * count);
    if (is_spline)
        sample_spline(warp);
    for (int sample = 0; sample < count; sample++) {
        if (!is_spline) {
            double at[2] = {grid->u->sites[sample / grid->v->count], grid->v->sites[sample % grid->v->count]};
            vec_store(warp_source_at(warp, 0, sample), warp_source(warp, at).p);
        }
        Vec3 image = formula_point(warp->mapping->formula, vec_load(warp_source_at(warp, 0, sample)));
        vec_store(grid->values + 3 * sample, image);
        grid->allowed[sample] = warp->allowed;
        finite = finite && vec_is_finite(image);
    }
    return finite;
}

/* The border of the window is tested just inside, since edges may run along it. */
void warp_mask(FaceWarp *warp) {
    const Collocation *u = warp->grid.u, *v = warp->grid.v;
    const FaceOutline *outline = &warp->outline;
    LIST_RESERVE(warp->inside, u->count * v->count);
    double *sites = warp->grid.work[0];
    for (int j = 0; j < v->count; j++)
        sites[j] = clamp(v->sites[j], INSET, 1 - INSET);
    for (int i = 0; i < u->count; i++)
        outline_classify(outline, clamp(u->sites[i], INSET, 1 - INSET), sites, v->count,
                         warp->inside.at + i * v->count);
}
