/* A z-buffer: what is nearest to the eye at each of several samples in a pixel. Lengths count samples: x runs
 * to the right, y upward and z towards the eye. */
#ifndef VIEW_CANVAS_H
#define VIEW_CANVAS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/vec.h"

enum { NORMAL_SCALE = 32767 };
enum { COAT_NONE, COAT_WALL, COAT_BACK, COAT_CAP }; /* COAT_BACK is the far side of an open shell */

typedef struct {
    float z, value;
    int16_t normal[2]; /* x and y, times NORMAL_SCALE */
    uint16_t face;     /* differs between neighbours */
    uint8_t coat, hue;
} CanvasSample;

typedef struct {
    int width, height, per_pixel; /* samples across, upward, and along a pixel's side */
    CanvasSample *samples;        /* row by row, from the bottom */
} Canvas;

/* Values over the unit square: that of (i, j) / steps is at i * (steps + 1) + j. */
typedef struct {
    int steps;
    float values[];
} Texture;

typedef struct {
    Vec3 p, normal;
    double uv[2];
} Corner;

typedef struct {
    uint16_t face;
    uint8_t coat, hue;
    bool two_sided;
    const Texture *texture; /* may be NULL */
    float factor;           /* on its values */
    float value;            /* where there is no texture */
} Brush;

/* For a picture of so many pixels. Release the samples with free(). */
Canvas canvas_make(int width, int height);
/* The corners run anticlockwise as seen from the front. */
void canvas_draw(Canvas *canvas, const Corner corners[3], const Brush *brush);

/* NULL outside the canvas, and where nothing was drawn. */
static inline const CanvasSample *canvas_at(const Canvas *canvas, int x, int y) {
    if (x < 0 || y < 0 || x >= canvas->width || y >= canvas->height)
        return NULL;
    const CanvasSample *sample = &canvas->samples[(size_t)y * (size_t)canvas->width + (size_t)x];
    return sample->coat ? sample : NULL;
}

static inline Vec3 sample_normal(const CanvasSample *sample) {
    double x = sample->normal[0] / (double)NORMAL_SCALE, y = sample->normal[1] / (double)NORMAL_SCALE;
    return vec3(x, y, sqrt(clamp(1 - x * x - y * y, 0, 1)));
}

#endif
