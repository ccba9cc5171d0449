#include "view/canvas.h"

#include "base/memory.h"

enum { FINE_PIXELS = 1000000 }; /* up to here a pixel has 3 x 3 samples, and then 2 x 2 */
#define OVERLAP 1e-9            /* of a triangle, so that rounding leaves no sample between two */

Canvas canvas_make(int width, int height) {
    int per_pixel = width * height <= FINE_PIXELS ? 3 : 2;
    Canvas canvas = {width * per_pixel, height * per_pixel, per_pixel, NULL};
    canvas.samples = NEW(CanvasSample, (size_t)canvas.width * (size_t)canvas.height);
    return canvas;
}

static double texture_at(const Texture *texture, double u, double v) {
    int steps = texture->steps;
    int i = (int)clamp(u * steps, 0, steps - 1), j = (int)clamp(v * steps, 0, steps - 1);
    double s = u * steps - i, t = v * steps - j;
    const float *near = texture->values + (size_t)i * ((size_t)steps + 1) + j, *far = near + steps + 1;
    return (1 - s) * ((1 - t) * near[0] + t * near[1]) + s * ((1 - t) * far[0] + t * far[1]);
}

static void paint(CanvasSample *sample, const Corner corners[3], const double weights[3], const Brush *brush,
                  bool back) {
    Vec3 normal = {0};
    double u = 0, v = 0;
    for (int k = 0; k < 3; k++) {
        normal = vec_step(normal, weights[k], corners[k].normal);
        u += weights[k] * corners[k].uv[0];
        v += weights[k] * corners[k].uv[1];
    }
    double scale = (back ? -NORMAL_SCALE : NORMAL_SCALE) / (vec_norm(normal) + 1e-30);
    sample->normal[0] = (int16_t)(scale * normal.x);
    sample->normal[1] = (int16_t)(scale * normal.y);
    sample->value = brush->texture ? brush->factor * (float)texture_at(brush->texture, u, v) : brush->value;
    sample->face = brush->face;
    sample->coat = back ? COAT_BACK : brush->coat;
    sample->hue = brush->hue;
}

/* The samples, which lie at whole coordinates, that the corners span along an axis. */
static void span(const Corner corners[3], int axis, int size, int *first, int *last) {
    double a = corners[0].p.at[axis], b = corners[1].p.at[axis], c = corners[2].p.at[axis];
    double low = a < b ? a : b, high = a < b ? b : a;
    *first = (int)ceil(clamp(c < low ? c : low, 0, size));
    *last = (int)floor(clamp(c > high ? c : high, -1, size - 1));
}

void canvas_draw(Canvas *canvas, const Corner corners[3], const Brush *brush) {
    Vec3 a = corners[0].p, ab = vec_sub(corners[1].p, a), ac = vec_sub(corners[2].p, a);
    double area = ab.x * ac.y - ab.y * ac.x;
    if (!(area > 0 || (area < 0 && brush->two_sided)))
        return;
    int left, right, bottom, top;
    span(corners, 0, canvas->width, &left, &right);
    span(corners, 1, canvas->height, &bottom, &top);
    double inverse = 1 / area;
    for (int y = bottom; y <= top; y++)
        for (int x = left; x <= right; x++) {
            double s = ((x - a.x) * ac.y - (y - a.y) * ac.x) * inverse;
            double t = ((y - a.y) * ab.x - (x - a.x) * ab.y) * inverse;
            if (!(s >= -OVERLAP && t >= -OVERLAP && s + t <= 1 + OVERLAP))
                continue;
            CanvasSample *sample = &canvas->samples[(size_t)y * (size_t)canvas->width + (size_t)x];
            float z = (float)(a.z + s * ab.z + t * ac.z);
            if (sample->coat && z <= sample->z)
                continue;
            sample->z = z;
            paint(sample, corners, (double[]){1 - s - t, s, t}, brush, area < 0);
        }
}
