/* Grids on the true walls of a model. A chart is a spline that reparametrises a quad. Symmetric samples are
 * copied, not evaluated again. */
#ifndef SAMPLE_SAMPLER_H
#define SAMPLE_SAMPLER_H

#include "patch/complex.h"
#include "tpms/layout.h"

/* The maps of the layout are in millimetres. */
typedef struct {
    const Tpms *tpms;
    const Model *model;
    CellLayout layout;
} WallSampler;

/* Free it also after a failure. */
bool sampler_make(const Tpms *tpms, const Model *model, WallSampler *sampler, Error *error);
void sampler_free(WallSampler *sampler);

/* A supported number of intervals along a grid's side: about `wanted`, and not below it unless that is too
 * many. */
int sampler_intervals(const WallSampler *sampler, double wanted);

/* Replaces the points of the complex, whose patches are the quads, by `count` x `count` points of a wall. For
 * a single quad, `parameters` may give (u, v, 0) of each, and `normals` receive the normals up to their sign.
 * False if the surface cannot be evaluated there. */
bool sampler_points(const WallSampler *sampler, int wall, int count, const double *parameters, Vec3 *normals,
                    PatchComplex *complex);
/* Even grids with their bounds. For a single quad, `chart` may map the grid's parameters to (u, v, 0). */
bool sampler_grids(const WallSampler *sampler, int wall, int intervals, const Surface *chart,
                   PatchComplex *complex, Error *error);

/* Bounds how far a chart leaves [0, 1]. */
double chart_overshoot(const Surface *chart);

/* Whether a symmetry carries the first wall onto the second. */
bool sampler_has_twins(const WallSampler *sampler);
/* Then this gives the second wall the images of the first one's grids, and its spaces. */
void sampler_copy_twin(const WallSampler *sampler, const PatchComplex *first, PatchComplex *second);

#endif
