/* The few characters that a legend needs, drawn as strokes, so that a picture depends on no font. */
#ifndef VIEW_LETTERING_H
#define VIEW_LETTERING_H

#include "view/picture.h"

/* Stands for the Greek mu. */
#define LETTER_MICRO "\xb5"

/* `size` is the height of a digit, in pixels. */
double lettering_width(const char *text, double size);
/* From (x, y), the left end of the baseline. An unknown character leaves a gap. */
void lettering_draw(Picture *picture, const char *text, double x, double y, double size, Vec3 colour);

#endif
