#include "import/contact.h"

#include <string.h>

/* A triangle's section is clipped three times, and a clip at most doubles its points. */
enum { MOST_POINTS = 24 };

/* Keeps the part of a convex polygon, segment or point in front of a plane. Returns its number of points. */
static int clip(Vec3 *points, int count, Vec3 origin, Vec3 normal, double margin) {
    Vec3 kept[MOST_POINTS];
    int size = 0;
    for (int k = 0; k < count; k++) {
        Vec3 a = points[k], b = points[(k + 1) % count];
        double from = vec_dot(vec_sub(a, origin), normal) - margin,
               to = vec_dot(vec_sub(b, origin), normal) - margin;
        if (from > 0)
            kept[size++] = a;
        if ((from > 0) != (to > 0))
            kept[size++] = vec_step(a, from / (from - to), vec_sub(b, a));
    }
    memcpy(points, kept, (size_t)size * sizeof *kept);
    return size;
}

int triangle_contact(const Vec3 a[3], const Vec3 b[3], double tolerance, Vec3 *place) {
    Vec3 normal = triangle_area(b[0], b[1], b[2]), section[MOST_POINTS];
    double heights[3], area = vec_norm(normal);
    int above = 0, below = 0, count = 0;
    for (int k = 0; k < 3; k++) {
        heights[k] = vec_dot(vec_sub(a[k], b[0]), normal);
        heights[k] = fabs(heights[k]) > tolerance * area ? heights[k] : 0;
        above += heights[k] > 0;
        below += heights[k] < 0;
    }
    if (above == 3 || below == 3 || !(area > 0))
        return APART;
    for (int k = 0; k < 3; k++) {
        int next = (k + 1) % 3;
        if (heights[k] == 0)
            section[count++] = a[k];
        else if (heights[k] * heights[next] < 0)
            section[count++] =
                vec_step(a[k], heights[k] / (heights[k] - heights[next]), vec_sub(a[next], a[k]));
    }
    for (int k = 0; k < 3 && count; k++) {
        Vec3 inward = vec_cross(normal, vec_sub(b[(k + 1) % 3], b[k]));
        count = clip(section, count, b[k], inward, tolerance * vec_norm(inward));
    }
    if (!count)
        return APART;
    *place = vec_scale(vec_add(section[0], section[count / 2]), 0.5);
    bool flush = !above && !below && vec_dot(triangle_area(a[0], a[1], a[2]), normal) > 0;
    return (above && below) || flush ? CROSSING : TOUCHING;
}
