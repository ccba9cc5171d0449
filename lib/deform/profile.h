/* What a value of a grading formula means: a thickness in millimetres, or a density. */
#ifndef DEFORM_PROFILE_H
#define DEFORM_PROFILE_H

#include "tpms/walls.h"

typedef struct {
    const char *option; /* for messages */
    bool by_density;
    DensityRule rule; /* its surface, wall kind and wall count hold for a thickness too */
    double scale;     /* of the cell, in millimetres */
    Range valid;      /* ends included */
    /* What the walls can be raised for. The walls of a sheet change places at negative values, which does no
     * harm outside the part. */
    Range possible;
} Profile;

Profile profile_make(const Tpms *tpms, const Model *model, bool by_density);
/* The offsets in cells, or the levels, for a possible value. A single wall fills both. */
void profile_walls(const Profile *profile, double value, double walls[2]);
/* The point of each wall, in cells. */
void profile_points(const Profile *profile, const double walls[2], int quad, double u, double v,
                    double *points);
/* Fails with the reason why the value, found at this place, is not valid. */
bool profile_refuse(const Profile *profile, double value, Vec3 place, Error *error);

/* False for NaN. */
static inline bool range_has(Range range, double value) {
    return value >= range.low && value <= range.high;
}

#endif
