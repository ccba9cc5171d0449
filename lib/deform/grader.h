/* What the seams and the tiles of one graded block share. */
#ifndef DEFORM_GRADER_H
#define DEFORM_GRADER_H

#include "deform/family.h"
#include "deform/hem.h"
#include "deform/survey.h"

typedef struct {
    Spots spots;
    Field field;
    Survey survey;
    Family family;
    double allowed; /* the error of a fit: what the family leaves of the tolerance, or less for thin walls */
    double seam_error; /* see Hem */
    double loose;      /* see Fitting */
    double reach;      /* no wall lies further from the mid-surface */
    /* While set, a fit gives up early on a feature outside the part. */
    bool on_trial;
    bool faithful; /* whether walls that reach in from outside the part follow the formula */
} Grader;

/* Given the spots, the field and its survey, prepares the rest, anew if need be. See survey_ranges. */
bool grader_prepare(Grader *grader, double tolerance, bool cautious, Error *error);
void grader_free(Grader *grader);

/* Fills in a sample of the walls: its values, and the error that it is allowed inside the part. */
void grader_sample(const Grader *grader, const double *station, double value, const Affine *map,
                   Fitting *grid, int sample);
/* Loosens the samples that lie outside the part by more than `steps` times the distance to a neighbour.
 * Nearer ones may miss by as much as their values were eased off. Returns the least distance of a sample from
 * the part, less that margin. */
double grader_loosen(const Grader *grader, const double *values, double steps, Fitting *grid);
/* Gives the grid more room, or fails with the place where it could not follow the walls. */
bool grader_refine(const Grader *grader, Fitting *grid, Error *error);

#endif
