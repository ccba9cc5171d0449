/* Points, vectors, boxes and affine maps in three dimensions. */
#ifndef BASE_VEC_H
#define BASE_VEC_H

#include <math.h>
#include <stdbool.h>

#define PI 3.14159265358979323846

typedef union {
    struct {
        double x, y, z;
    };
    double at[3];
} Vec3;

typedef struct {
    Vec3 low, high;
} Box;

/* p -> (row[0].p, row[1].p, row[2].p) + shift */
typedef struct {
    Vec3 row[3], shift;
} Affine;

static inline Vec3 vec3(double x, double y, double z) {
    return (Vec3){{x, y, z}};
}
static inline Vec3 vec_load(const double *p) {
    return vec3(p[0], p[1], p[2]);
}
static inline void vec_store(double *p, Vec3 a) {
    p[0] = a.x, p[1] = a.y, p[2] = a.z;
}
static inline Vec3 vec_add(Vec3 a, Vec3 b) {
    return vec3(a.x + b.x, a.y + b.y, a.z + b.z);
}
static inline Vec3 vec_sub(Vec3 a, Vec3 b) {
    return vec3(a.x - b.x, a.y - b.y, a.z - b.z);
}
static inline Vec3 vec_scale(Vec3 a, double s) {
    return vec3(a.x * s, a.y * s, a.z * s);
}
/* Coordinate by coordinate. */
static inline Vec3 vec_times(Vec3 a, Vec3 b) {
    return vec3(a.x * b.x, a.y * b.y, a.z * b.z);
}
static inline Vec3 vec_round(Vec3 a) {
    return vec3(round(a.x), round(a.y), round(a.z));
}
static inline double vec_largest(Vec3 a) {
    return fmax(a.x, fmax(a.y, a.z));
}
static inline double vec_least(Vec3 a) {
    return fmin(a.x, fmin(a.y, a.z));
}
/* a + s b */
static inline Vec3 vec_step(Vec3 a, double s, Vec3 b) {
    return vec_add(a, vec_scale(b, s));
}
static inline double vec_dot(Vec3 a, Vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
static inline Vec3 vec_cross(Vec3 a, Vec3 b) {
    return vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}
static inline double vec_norm(Vec3 a) {
    return sqrt(vec_dot(a, a));
}
static inline double vec_distance(Vec3 a, Vec3 b) {
    return vec_norm(vec_sub(a, b));
}
static inline Vec3 vec_unit(Vec3 a) {
    return vec_scale(a, 1 / vec_norm(a));
}
static inline bool vec_equal(Vec3 a, Vec3 b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}
/* Some vector at a right angle to a, and of about its length. */
static inline Vec3 vec_square_to(Vec3 a) {
    return fabs(a.x) > fabs(a.z) ? vec3(-a.y, a.x, 0) : vec3(0, -a.z, a.y);
}

/* The unit normal of a triangle, times twice its area. */
static inline Vec3 triangle_area(Vec3 a, Vec3 b, Vec3 c) {
    return vec_cross(vec_sub(b, a), vec_sub(c, a));
}

static inline double clamp(double x, double low, double high) {
    return x < low ? low : x > high ? high : x;
}

/* For qsort, of reals or of structs that begin with one. */
static inline int compare_reals(const void *a, const void *b) {
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static inline Box box_empty(void) {
    return (Box){vec3(HUGE_VAL, HUGE_VAL, HUGE_VAL), vec3(-HUGE_VAL, -HUGE_VAL, -HUGE_VAL)};
}
static inline void box_add(Box *box, Vec3 p) {
    for (int k = 0; k < 3; k++) {
        box->low.at[k] = p.at[k] < box->low.at[k] ? p.at[k] : box->low.at[k];
        box->high.at[k] = p.at[k] > box->high.at[k] ? p.at[k] : box->high.at[k];
    }
}
/* `other` must not be empty. */
static inline void box_merge(Box *box, const Box *other) {
    box_add(box, other->low);
    box_add(box, other->high);
}
static inline Vec3 box_size(const Box *box) {
    return vec_sub(box->high, box->low);
}
static inline double box_diagonal(const Box *box) {
    return vec_distance(box->low, box->high);
}
static inline Vec3 box_centre(const Box *box) {
    return vec_scale(vec_add(box->low, box->high), 0.5);
}
static inline void box_pad(Box *box, double margin) {
    box->low = vec_sub(box->low, vec3(margin, margin, margin));
    box->high = vec_add(box->high, vec3(margin, margin, margin));
}
static inline bool boxes_meet(const Box *a, const Box *b) {
    return a->low.x <= b->high.x && b->low.x <= a->high.x && a->low.y <= b->high.y && b->low.y <= a->high.y &&
           a->low.z <= b->high.z && b->low.z <= a->high.z;
}
static inline bool box_holds(const Box *box, Vec3 p) {
    Box point = {p, p};
    return boxes_meet(box, &point);
}
static inline Vec3 box_nearest(const Box *box, Vec3 p) {
    return vec3(clamp(p.x, box->low.x, box->high.x), clamp(p.y, box->low.y, box->high.y),
                clamp(p.z, box->low.z, box->high.z));
}

static inline Affine affine_scaling(Vec3 factors) {
    return (Affine){{vec3(factors.x, 0, 0), vec3(0, factors.y, 0), vec3(0, 0, factors.z)}, vec3(0, 0, 0)};
}
static inline Affine affine_identity(void) {
    return affine_scaling(vec3(1, 1, 1));
}
static inline Vec3 affine_vector(const Affine *a, Vec3 v) {
    return vec3(vec_dot(a->row[0], v), vec_dot(a->row[1], v), vec_dot(a->row[2], v));
}
static inline Vec3 affine_point(const Affine *a, Vec3 p) {
    return vec_add(affine_vector(a, p), a->shift);
}
/* The box around the image of a box. */
static inline Box affine_box(const Affine *a, const Box *box) {
    Box image = box_empty();
    for (int k = 0; k < 8; k++)
        box_add(&image,
                affine_point(a, vec3(k & 1 ? box->high.x : box->low.x, k & 2 ? box->high.y : box->low.y,
                                     k & 4 ? box->high.z : box->low.z)));
    return image;
}
static inline double affine_determinant(const Affine *a) {
    return vec_dot(a->row[0], vec_cross(a->row[1], a->row[2]));
}
/* First b, then a. */
static inline Affine affine_compose(const Affine *a, const Affine *b) {
    Affine c = {{vec3(0, 0, 0), vec3(0, 0, 0), vec3(0, 0, 0)}, affine_point(a, b->shift)};
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            c.row[i] = vec_step(c.row[i], a->row[i].at[k], b->row[k]);
    return c;
}
static inline Affine affine_inverse(const Affine *a) {
    Affine inverse;
    double determinant = affine_determinant(a);
    for (int k = 0; k < 3; k++) {
        Vec3 column = vec_cross(a->row[(k + 1) % 3], a->row[(k + 2) % 3]);
        for (int i = 0; i < 3; i++)
            inverse.row[i].at[k] = column.at[i] / determinant;
    }
    inverse.shift = vec_scale(affine_vector(&inverse, a->shift), -1);
    return inverse;
}

#endif
