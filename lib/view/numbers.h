/* The numbers of a shape's faces, written on a picture. */
#ifndef VIEW_NUMBERS_H
#define VIEW_NUMBERS_H

#include "view/canvas.h"
#include "view/picture.h"

/* The canvas fills the picture, and the `value` of each sample is the number of its face. A number stands
 * where its face is widest, or else next to that place with a line to it. One that finds no room is left out.
 */
void numbers_draw(const Canvas *canvas, Picture *picture);

#endif
