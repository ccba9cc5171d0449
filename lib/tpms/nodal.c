#include "tpms/nodal.h"

#include "base/memory.h"
#include "spline/spline.h"
#include "tpms/minimal.h"
#include "tpms/nodal_data.h"

#include <pthread.h>

/* In cells. Newton's method converges quadratically, so a step this small leaves only rounding. */
static const double LAST_STEP = 1e-9;
enum { MAX_STEPS = 40 };

typedef struct Nodal {
    Tpms tpms;
    const NodalSurface *surface;
    const Tpms *minimal; /* the cage, if the surface has no nets */
    int highest_wave;
    double share_at_zero;
    struct Nodal *next;
} Nodal;

/* A function of one coordinate. */
typedef struct {
    double value, slope;
} Factor;

/* Fills factors[-highest] to factors[highest], by wave. */
static void fill_factors(double x, int highest, Factor *factors) {
    double angle = 2 * PI * x, cosine = cos(angle), sine = sin(angle), c = cosine, s = sine;
    factors[0] = (Factor){1, 0};
    for (int k = 1; k <= highest; k++) {
        double rate = 2 * PI * k;
        factors[k] = (Factor){c, -rate * s};
        factors[-k] = (Factor){s, rate * c};
        c = factors[k].value * cosine - factors[-k].value * sine;
        s = factors[-k].value * cosine + factors[k].value * sine;
    }
}

double nodal_evaluate(const Tpms *tpms, Vec3 p, Vec3 *gradient) {
    const Nodal *nodal = tpms->data;
    Factor factors[3][2 * NODAL_MAX_WAVE + 1];
    for (int k = 0; k < 3; k++)
        fill_factors(p.at[k], nodal->highest_wave, factors[k] + NODAL_MAX_WAVE);
    double value = 0;
    Vec3 slope = vec3(0, 0, 0);
    for (int t = 0; t < nodal->surface->term_count; t++) {
        const NodalTerm *term = &nodal->surface->terms[t];
        Factor x = factors[0][NODAL_MAX_WAVE + term->wave[0]];
        Factor y = factors[1][NODAL_MAX_WAVE + term->wave[1]];
        Factor z = factors[2][NODAL_MAX_WAVE + term->wave[2]];
        double yz = y.value * z.value, zx = z.value * x.value, xy = x.value * y.value;
        value += term->weight * x.value * yz;
        slope = vec_step(slope, term->weight, vec3(x.slope * yz, y.slope * zx, z.slope * xy));
    }
    if (gradient)
        *gradient = slope;
    return value;
}

static double stage_of(const NodalSurface *surface, double level) {
    Range range = surface->levels;
    return asin(clamp((2 * level - (range.low + range.high)) / (range.high - range.low), -1, 1)) * (2 / PI);
}

static Vec3 net_point(const NodalNet *net, double stage, double u, double v) {
    static double knots[2 * NODAL_ORDER] = {[NODAL_ORDER] = 1, 1, 1, 1, 1};
    static const Basis BEZIER = {NODAL_ORDER - 1, NODAL_ORDER, knots};
    double along_u[MAX_ORDER], along_v[MAX_ORDER], path[NODAL_POWERS][3] = {{0}};
    basis_evaluate(&BEZIER, u, 0, &along_u);
    basis_evaluate(&BEZIER, v, 0, &along_v);
    for (int i = 0; i < NODAL_ORDER; i++)
        for (int j = 0; j < NODAL_ORDER; j++)
            for (int k = 0; k < NODAL_POWERS; k++)
                for (int axis = 0; axis < 3; axis++)
                    path[k][axis] += along_u[i] * along_v[j] * (*net)[i][j][k][axis];
    Vec3 point = vec3(0, 0, 0);
    for (int k = NODAL_POWERS - 1; k >= 0; k--)
        point = vec_step(vec_load(path[k]), stage, point);
    return vec_scale(point, 1.0 / NODAL_UNIT);
}

/* A point near the level: on the quad's net, or some steps of Newton's method along the normal of the minimal
 * surface. Either way it respects the symmetries, and is the same for two quads along their shared side. */
static Vec3 cage_point(const Nodal *nodal, int quad, double level, double u, double v) {
    if (!nodal->minimal)
        return net_point(&nodal->surface->nets[quad], stage_of(nodal->surface, level), u, v);
    WallPoint at = nodal->minimal->wall(nodal->minimal, quad, WALL_OFFSET, 0, u, v);
    for (int count = 0; count < nodal->surface->minimal_steps; count++) {
        Vec3 gradient;
        double value = nodal_evaluate(&nodal->tpms, at.point, &gradient);
        at.point = vec_step(at.point, (level - value) / vec_dot(gradient, at.normal), at.normal);
    }
    return at.point;
}

/* Where the straight line along the gradient at a point meets the level; not a number if it misses. Following
 * the gradient itself would be slower, and would stretch the quads around a narrow neck. */
static WallPoint onto_level(const Tpms *tpms, Vec3 point, double level) {
    Vec3 gradient;
    double value = nodal_evaluate(tpms, point, &gradient);
    Vec3 way = vec_unit(gradient);
    for (int count = 0; count < MAX_STEPS && vec_dot(gradient, way) > 0; count++) {
        double step = (level - value) / vec_dot(gradient, way);
        point = vec_step(point, step, way);
        value = nodal_evaluate(tpms, point, &gradient);
        if (fabs(step) < LAST_STEP)
            return (WallPoint){point, vec_unit(gradient)};
    }
    return (WallPoint){vec3(NAN, NAN, NAN), vec3(NAN, NAN, NAN)};
}

static WallPoint wall(const Tpms *tpms, int quad, int kind, double value, double u, double v) {
    double level = kind == WALL_LEVEL ? value : 0;
    WallPoint at = onto_level(tpms, cage_point(tpms->data, quad, level, u, v), level);
    if (kind == WALL_OFFSET)
        at.point = vec_step(at.point, value, at.normal);
    return at;
}

/* Clenshaw's recurrence. */
static double share_below_level(const NodalSurface *surface, double level) {
    double stage = stage_of(surface, level), last = 0, before = 0;
    for (int k = NODAL_SHARE_TERMS - 1; k > 0; k--) {
        double next = surface->share[k] + 2 * stage * last - before;
        before = last;
        last = next;
    }
    return surface->share[0] + stage * last - before;
}

/* Between a surface and its offset d lies Steiner's volume: area d + bending d^2 + (2 pi / 3) euler d^3. */
static double share_below(const Tpms *tpms, int kind, double value) {
    const Nodal *nodal = tpms->data;
    const NodalSurface *surface = nodal->surface;
    if (kind == WALL_LEVEL)
        return share_below_level(surface, value);
    return nodal->share_at_zero +
           value * (surface->area + value * (surface->bending + value * (2 * PI / 3) * surface->euler));
}

static Nodal *build(const NodalSurface *surface, const Tpms *minimal) {
    Nodal *nodal = NEW(Nodal, 1);
    nodal->surface = surface;
    nodal->minimal = minimal;
    nodal->share_at_zero = share_below_level(surface, 0);
    for (int t = 0; t < surface->term_count; t++)
        for (int k = 0; k < 3; k++)
            if (abs(surface->terms[t].wave[k]) > nodal->highest_wave)
                nodal->highest_wave = abs(surface->terms[t].wave[k]);
    nodal->tpms = (Tpms){.name = surface->name,
                         .formula = surface->formula,
                         .form = FORM_NODAL,
                         .euler = surface->euler,
                         .quad_count = minimal ? minimal->quad_count : surface->quad_count,
                         .exact_seams = minimal != NULL,
                         .range = {[WALL_OFFSET] = surface->offsets, [WALL_LEVEL] = surface->levels},
                         .wall = wall,
                         .share_below = share_below,
                         .data = nodal};
    nodal->tpms.symmetries =
        motion_group(surface->generators, surface->generator_count, &nodal->tpms.symmetry_count);
    return nodal;
}

static const Tpms *build_once(const NodalSurface *surface, const Tpms *minimal) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static Nodal *built;
    pthread_mutex_lock(&lock);
    Nodal *nodal = built;
    while (nodal && nodal->surface != surface)
        nodal = nodal->next;
    if (!nodal) {
        nodal = build(surface, minimal);
        nodal->next = built;
        built = nodal;
    }
    pthread_mutex_unlock(&lock);
    return &nodal->tpms;
}

const char *nodal_name(int index) {
    for (int i = 0; NODAL_SURFACES[i]; i++)
        if (i == index)
            return NODAL_SURFACES[i]->name;
    return NULL;
}

const Tpms *nodal_find(const char *name) {
    for (const NodalSurface *const *surface = NODAL_SURFACES; *surface; surface++) {
        if (strcmp((*surface)->name, name) != 0)
            continue;
        if ((*surface)->quad_count > 0)
            return build_once(*surface, NULL);
        const Tpms *minimal = minimal_find(name);
        return minimal ? build_once(*surface, minimal) : NULL;
    }
    return NULL;
}
