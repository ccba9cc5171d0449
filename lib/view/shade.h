/* Lights the samples of a canvas, and averages them into pixels. */
#ifndef VIEW_SHADE_H
#define VIEW_SHADE_H

#include "view/legend.h"
#include "view/view.h"

enum { HUES = 12 }; /* the first ones belong to the parts, by PART_... */

/* The canvas fills the top of the picture. `cell` is the size of a cell in samples, and `scale` is needed
 * where numbers are shown. */
void shade(const Canvas *canvas, const ViewOptions *options, const Scale *scale, double cell,
           Picture *picture);

#endif
