/* Pixels, and their way into a PNG file. A colour is red, green and blue as linear light, from 0 to 1. */
#ifndef VIEW_PICTURE_H
#define VIEW_PICTURE_H

#include "base/output.h"
#include "base/vec.h"

typedef struct {
    float light[3]; /* times the cover */
    float cover;
} Pixel;

typedef struct {
    int width, height;
    Pixel *pixels; /* row by row, from the bottom */
} Picture;

/* From sRGB written as 0xRRGGBB. */
Vec3 colour_of(unsigned code);
Vec3 colour_mix(Vec3 a, Vec3 b, double share_of_b);
/* Lays a colour over a share of a pixel, if the picture has that pixel. */
void picture_blend(Picture *picture, int x, int y, Vec3 colour, double cover);
/* What is not covered is white, or transparent. `description` is ASCII, and may be empty. */
bool picture_write(const Picture *picture, bool transparent, const char *description, Output *output,
                   Error *error);

#endif
