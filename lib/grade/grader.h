/* What the seams and the tiles of one graded block share. */
#ifndef GRADE_GRADER_H
#define GRADE_GRADER_H

#include "grade/series.h"
#include "grade/survey.h"
#include "spline/boundary.h"

/* In cells: whatever the tolerance, larger errors could close a narrow neck. */
#define LARGEST_ERROR 1e-3
/* In cells: t2s-assemble may move the clip shape or the lattice by half the tolerance, and needs the tiles
 * that then touch the part. */
#define NEAR 0.01

typedef struct {
    Tiling tiling;
    Field field;
    FieldSurvey survey;
    WallSeries series;
    double allowed; /* the error of a fit: what the series leaves of the tolerance */
    /* Where two walls are close it is less: in proportion to the value, down to that of the closest. */
    double allowed_per_value, least_allowed;
    double seam_error; /* in radians; see BoundaryRows */
    double loose;      /* see Fitting */
    double reach;      /* no wall lies further from the mid-surface */
    /* While set, a fit gives up early on a feature outside the part. */
    bool on_trial;
} Grader;

/* Given the tiling, the field and its survey, prepares the rest, anew if need be. See survey_ranges. */
bool grader_prepare(Grader *grader, double tolerance, bool cautious, Error *error);
void grader_free(Grader *grader);

/* Fills in a sample of the walls: its values, and the error that it is allowed inside the part. */
void grader_sample(const Grader *grader, const double *expansion, double value, const Affine *map,
                   Fitting *grid, int sample);
/* The derivative of the graded walls at a site, along the side or into the tile. The field's gradient is
 * found if it is NULL. */
void grader_slopes(const Grader *grader, const Affine *map, const double *expansions, int kind, double value,
                   const Vec3 *gradient, double *slopes);
/* Loosens the samples that lie outside the part by more than `steps` times the distance to a neighbour.
 * Returns the least distance of a sample from the part, less that margin; past NEAR, a lower bound. */
double grader_loosen(const Grader *grader, double steps, Fitting *grid);
/* Refines the bases, or fails with the place where it could not follow the walls. */
bool grader_refine(const Grader *grader, Fitting *grid, Error *error);

#endif
