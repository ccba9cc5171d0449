/* The three surfaces are Re(e^(i theta) integral) / a for one Weierstrass integral. Each is moved so that it
 * has the symmetries, and the sides, of the trigonometric surface of its name. */
#include "tpms/minimal.h"

#include <pthread.h>

#include "base/memory.h"
#include "tpms/motion.h"
#include "tpms/weierstrass.h"

#define K ELLIPTIC_K
#define KP ELLIPTIC_K_PRIME

typedef struct {
    const char *name;
    int euler;
    double bonnet[2]; /* e^(i theta) / a */
    double centre[3]; /* of the patch, in eighths of a cell */
    bool mirrored;    /* whether the frame turns y round */
    Motion generators[5];
    int generator_count;
} Minimal;

static const Minimal SURFACES[] = {
    {"gyroid",
     -8,
     {1 / (2 * K), 1 / (2 * KP)},
     {0, 2, 3},
     true,
     {{{2, 3, 1}, {0, 0, 0}, 1},
      {{-1, -2, -3}, {0, 0, 0}, -1},
      {{1, -2, 3}, {4, 0, 0}, -1},
      {{2, 1, 3}, {2, 2, 2}, -1}},
     4},
    {"diamond",
     -16,
     {1 / (2 * K), 0},
     {1, 1, 3},
     false,
     {{{2, 3, 1}, {0, 0, 0}, 1},
      {{2, 1, 3}, {0, 0, 0}, 1},
      {{-1, -2, -3}, {0, 0, 0}, -1},
      {{1, 2, 3}, {4, 0, 0}, -1},
      {{-1, -2, 3}, {2, 2, 0}, 1}},
     5},
    {"primitive",
     -4,
     {0, 1 / KP},
     {0, 4, 2},
     false,
     {{{2, 3, 1}, {0, 0, 0}, 1},
      {{2, 1, 3}, {0, 0, 0}, 1},
      {{-1, 2, 3}, {0, 0, 0}, 1},
      {{1, 2, 3}, {4, 4, 4}, -1}},
     4},
};

static Tpms built[COUNT_OF(SURFACES)];
static pthread_once_t once = PTHREAD_ONCE_INIT;

/* 1 / a */
static double scale_of(const Minimal *minimal) {
    return hypot(minimal->bonnet[0], minimal->bonnet[1]);
}

static Vec3 into_frame(const Minimal *minimal, Vec3 p) {
    return vec3((p.x + p.y) * sqrt(0.5), (minimal->mirrored ? p.y - p.x : p.x - p.y) * sqrt(0.5), p.z);
}

static WallPoint wall(const Tpms *tpms, int quad, int kind, double value, double u, double v) {
    (void)quad, (void)kind;
    const Minimal *minimal = tpms->data;
    /* Unless mirrored, the frame is left-handed, and u and v change places to keep S_u x S_v on the normal.
     */
    Weierstrass at = minimal->mirrored ? weierstrass_at(u, v) : weierstrass_at(v, u);
    double re = creal(at.t), im = cimag(at.t), square = re * re + im * im;
    Vec3 point, normal = into_frame(minimal, vec_scale(vec3(2 * re, 2 * im, square - 1), 1 / (1 + square)));
    for (int k = 0; k < 3; k++)
        point.at[k] = minimal->bonnet[0] * creal(at.integral[k]) - minimal->bonnet[1] * cimag(at.integral[k]);
    point = vec_step(into_frame(minimal, point), 0.125, vec_load(minimal->centre));
    return (WallPoint){vec_step(point, value, normal), normal};
}

static double fourth_bound(const Tpms *tpms, double offset, const CurveBounds *curves) {
    double integral, normal;
    weierstrass_bounds(curves, &integral, &normal);
    return scale_of(tpms->data) * integral + fabs(offset) * normal;
}

/* Steiner's formula for a surface without mean curvature. */
static double share_below(const Tpms *tpms, int kind, double value) {
    (void)kind;
    double scale = scale_of(tpms->data), area = -0.75 * tpms->euler * K * KP * scale * scale;
    return 0.5 + value * (area + 2 * PI / 3 * tpms->euler * value * value);
}

static void build(void) {
    for (int i = 0; i < COUNT_OF(SURFACES); i++) {
        const Minimal *minimal = &SURFACES[i];
        double fold = scale_of(minimal) / 2; /* the radius of curvature at the patch's centre */
        built[i] = (Tpms){.name = minimal->name,
                          .formula = "Enneper-Weierstrass",
                          .form = FORM_MINIMAL,
                          .euler = minimal->euler,
                          .quad_count = 1,
                          .exact_seams = true,
                          .range = {[WALL_OFFSET] = {-fold, fold}},
                          .wall = wall,
                          .share_below = share_below,
                          .fourth_bound = fourth_bound,
                          .data = minimal};
        built[i].symmetries =
            motion_group(minimal->generators, minimal->generator_count, &built[i].symmetry_count);
    }
}

const Tpms *minimal_find(const char *name) {
    for (int i = 0; i < COUNT_OF(SURFACES); i++)
        if (strcmp(SURFACES[i].name, name) == 0) {
            pthread_once(&once, build);
            return &built[i];
        }
    return NULL;
}
