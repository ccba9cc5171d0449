/* Constrained progressive iterative approximation: the control points start as samples, and each step moves
 * them by the errors at the samples, projected onto the constraints. */
#ifndef PATCH_CPIA_H
#define PATCH_CPIA_H

#include "patch/constraints.h"
#include "spline/collocation.h"

/* The state after a step, in the cubic cell; step 0 is the start, before the constraints are met. */
typedef struct {
    int iteration;
    double error, rms_error; /* at the samples */
    double seam_residual;    /* the largest change of a coordinate that meeting the constraints would take */
} FitStep;

typedef LIST(FitStep) FitTrace;

typedef struct {
    const PatchComplex *complex;
    Nets nets;
    TensorProduct *tensors; /* of each patch */
    Constraints constraints;
    FitTrace *trace; /* if set, gains every step */
    /* If set, for each sample of a single patch the symmetric matrix M by which its error e counts as e' M e.
     */
    const Affine *weights;
} Cpia;

/* Starts in the patches' spaces. Free it also after a failure. */
bool cpia_make(const PatchComplex *complex, Cpia *cpia, Error *error);
void cpia_free(Cpia *cpia);
/* Needed for least squares; see tensor_weigh. */
bool cpia_weigh(Cpia *cpia, double slope_weight);

/* Iterates from the present nets until they are within `accuracy` of the constrained least-squares fit, in
 * the mean over the patches. */
void cpia_approximate(Cpia *cpia, double accuracy);
/* With one control point for each sample: iterates until no step is longer than `accuracy`. */
void cpia_interpolate(Cpia *cpia, double accuracy);

/* The samples of a patch minus its net's points there, laid out like the grid. The caller frees them. */
double *cpia_errors(const Cpia *cpia, int patch);

#endif
