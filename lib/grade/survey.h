/* A look at a grading formula over the whole block, before anything is fitted or written. */
#ifndef GRADE_SURVEY_H
#define GRADE_SURVEY_H

#include "base/map.h"
#include "grade/field.h"

typedef struct {
    Range inside; /* of the values on the mid-surface inside the part */
    Range rim;    /* and of the valid ones on the part's boundary close to it, where a sliver may hide */
    Range collar; /* of those inside, and those outside from which a wall may reach in */
    Range seen;   /* and of those on all tiles near the part */
    double fall;  /* per millimetre: the steepest drop from the part's boundary to a value that is too low */
    /* Whether the formula breaks down, or has a kink, where walls reach into the part from outside. */
    bool wild_border;
    Map rough; /* by grid_patch_key: tiles on which the formula has a kink or a narrow feature */
} FieldSurvey;

/* Sets the field's ranges. A cautious field continues the values inside the part, all round it. */
void survey_ranges(const FieldSurvey *survey, bool cautious, Field *field);

/* How far outside the part the two walls of a sheet may cross, in millimetres; infinite if they do not. */
double survey_crossing(const FieldSurvey *survey, const Profile *profile);

/* Fails, with the place, where a value inside the part is not valid. `tolerance` is in millimetres. The
 * caller frees the map, also on failure. */
bool survey_make(FieldSurvey *survey, const Field *field, double tolerance);

#endif
