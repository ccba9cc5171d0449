/* A first pass over a B-rep, which finds how a map strains it, and refuses a map that cannot be used. */
#ifndef WARP_STRAIN_H
#define WARP_STRAIN_H

#include "brep/reader.h"
#include "warp/mapping.h"

typedef struct {
    const Mapping *mapping;
    BrepSummary summary;
    bool mirrors;
    double squeeze, stretch;  /* the least and the greatest factor on any length */
    double turn_rate;         /* how fast the image of an axis turns at most, in radians per mm */
    double turn_range;        /* a bound on the chord between its unit vectors at any two points */
    double seam_jump;         /* of the normals of the input, after the map, in radians */
    double clip_error;        /* how far caps lie from the clip shape, which t2s-assemble may have moved */
    double across[2];         /* the least and the greatest factor on a wall's thickness */
    double volume_factors[2]; /* and on a volume */
} Strain;

/* Reads the stream to its end, and sets the mapping's centre and clip. A shape's gaps are added to its slack.
 */
bool strain_measure(StreamReader *reader, Mapping *mapping, Strain *strain, Error *error);
/* The volume of the block's clip shape after the map. Not finite if the map is not, nor for a user's shape
 * unless the map scales all volumes alike. */
double strain_volume(const Strain *strain);

#endif
