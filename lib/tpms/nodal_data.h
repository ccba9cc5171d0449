/* What describes a trigonometric surface. `make cages` derives all of it from the formula, and writes
 * nodal_data.c. */
#ifndef TPMS_NODAL_DATA_H
#define TPMS_NODAL_DATA_H

#include "tpms/motion.h"

enum {
    NODAL_MAX_WAVE = 8,  /* periods in a cell, along one axis */
    NODAL_UNIT = 100000, /* nets are integers in 1 / NODAL_UNIT of a cell, so that symmetries hold exactly */
    NODAL_ORDER = 5,     /* control points along a side of a net */
    NODAL_POWERS = 5,    /* coefficients of a control point's path */
    NODAL_SHARE_TERMS = 20
};

/* The weight times one factor for each axis: cos(2 pi k x) for a wave k >= 0, and sin(2 pi k x) for -k. */
typedef struct {
    double weight;
    int wave[3];
} NodalTerm;

/* A Bezier patch that stays close to the level as the level changes: control point (i, j), with i along u, is
 * the sum over k of net[i][j][k] s^k.
 *
 * The stage s in (-1, 1) stands for the level middle + half sin(pi s / 2) of the range middle +- half. A neck
 * that closes at an end of the range shrinks like a square root of the level, but evenly in s. */
typedef int NodalNet[NODAL_ORDER][NODAL_ORDER][NODAL_POWERS][3];

typedef struct {
    const char *name, *formula;
    int term_count, generator_count;
    const NodalTerm *terms;
    const Motion *generators;
    int quad_count; /* 0 if the patch of the minimal surface of this name is the cage */
    const NodalNet *nets;
    int minimal_steps; /* of Newton's method from that patch along its normal */
    int euler;
    Range offsets, levels;
    double area, bending;            /* of level 0: the integrals of 1 and of the mean curvature */
    double share[NODAL_SHARE_TERMS]; /* of the cell below a level, as a Chebyshev series in the stage */
} NodalSurface;

/* Ends in NULL. */
extern const NodalSurface *const NODAL_SURFACES[];

#endif
