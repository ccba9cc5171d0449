/* How many decimals each coordinate gets: as few as keep seams smooth, gaps small and walls in tolerance. */
#ifndef STEP_ROUNDING_H
#define STEP_ROUNDING_H

#include "spline/spline.h"
#include "stream/model.h"

/* Decimals that depend on the model alone, so that translates are rounded alike. */
typedef struct {
    int vertex;  /* and the frames of circles, planes, cylinders and spheres */
    int curve;   /* and the fewest for any point that an edge depends on */
    int fewest;  /* for any point */
    double cell; /* mm, as are the next two */
    double same; /* points this close are one */
    double gap;  /* the most that rounding adds to a gap */
} Rounding;

/* For a net's two outer rows, which set the normals along its sides, and for the rows within. */
typedef struct {
    int outer, inner;
} NetDecimals;

Rounding rounding_for_model(const Model *model);
/* For a curve with points of its own, whose ends are this far apart. */
int rounding_for_curve(const Rounding *rounding, double chord);
NetDecimals rounding_for_net(const Rounding *rounding, const Surface *surface);
/* The distance between neighbouring numbers, in mm. */
double rounding_step(int decimals);

#endif
