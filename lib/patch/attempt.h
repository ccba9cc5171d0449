/* One fit of a complex, and the verdict on it. t2s-refine tries exactly the fit that t2s-fit repeats. */
#ifndef PATCH_ATTEMPT_H
#define PATCH_ATTEMPT_H

#include "patch/cpia.h"
#include "patch/goal.h"

/* Why a fit misses its goal. */
typedef enum { FAULT_NONE, FAULT_SAMPLES, FAULT_BOUND, FAULT_FOLD, FAULT_GAP, FAULT_ANGLE } Fault;

/* Empty when zeroed. Lengths are in the cubic cell, but for those of the seams. */
typedef struct {
    Fault fault;
    Nets nets;
    double *bounds;      /* of each net */
    Residual *residuals; /* of each seam, unless the fault comes before FAULT_GAP */
    double bound, gap, angle;
    double error;           /* the largest at any sample, which is */
    int patch, row, column; /* this one */
    bool tracing;           /* set by the caller */
    FitTrace trace;
} Attempt;

/* Each replaces what the attempt holds. They fail only if the constraints are malformed. */
/* Least squares in the patches' spaces. */
bool attempt_approximate(const PatchComplex *complex, const Goal *goal, Attempt *attempt, Error *error);
/* Bicubic with one control point for each sample. Sets the spaces, and gives up G1 and G2 seams. */
bool attempt_interpolate(PatchComplex *complex, const Goal *goal, Attempt *attempt, Error *error);

void attempt_free(Attempt *attempt);
/* Says what is wrong with a fit, followed by the advice. */
bool attempt_fail(const Attempt *attempt, const Goal *goal, const char *advice, Error *error);

#endif
