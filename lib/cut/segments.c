/* Gives each segment its final curves. */

#include "clip/contour.h"
#include "cut/cut.h"
#include "spline/approximate.h"
#include "spline/project.h"

/* Of a segment's length: the most that its curve strays, so that the edges of a small face do not cross. */
#define SHARE_OF_LENGTH 1e-3
/* A curve misses its face by at most this many times the solid's gap and its own tolerance. */
#define MOST_MISS 3

/* A curve of a patch as it lies on a face, whose parameters are scaled to about millimetres. */
typedef struct {
    const FaceSurface *surface;
    const Curve *curve;
    Vec3 shift;
    double accuracy, allowed, start[2], uv[2], scales[2];
    bool is_lost; /* whether a point was further from the surface than allowed */
} FaceImage;

static void image_point(void *context, double t, double *point) {
    FaceImage *image = context;
    if (t == 0)
        memcpy(image->uv, image->start, sizeof image->uv);
    Vec3 p = vec_add(curve_point(image->curve, t), image->shift);
    Foot foot = surface_project(image->surface, p, 0, image->accuracy, image->uv);
    if (!(vec_distance(foot.point, p) <= image->allowed))
        foot = surface_nearest(&image->surface->spline, p, image->uv);
    image->is_lost |= !(vec_distance(foot.point, p) <= image->allowed);
    for (int k = 0; k < 2; k++)
        point[k] = image->uv[k] * image->scales[k];
}

/* Follows the marched curve from its start to the segment's. The parameters are scaled by their greatest
 * speed. */
static bool fit_pcurve(const WallCut *cut, CutSegment *segment, const MarchedPiece *piece, double tolerance) {
    enum { STEPS = 8 };
    FaceImage image = {&cut->cover->solid->faces.at[segment->face].surface,
                       piece->curve,
                       cut->patches.at[segment->patch].shift,
                       tolerance / 30,
                       MOST_MISS * (cut->cover->solid->gap + piece->tolerance),
                       .start = {piece->face_uv[0], piece->face_uv[1]}};
    double point[2];
    for (int k = 0; k <= STEPS * (piece->t[0] > 0); k++)
        image_point(&image, piece->t[0] * k / STEPS, point);
    memcpy(image.start, image.uv, sizeof image.uv);
    image.curve = &segment->curve;
    for (int k = 0; k <= STEPS; k++) {
        image_point(&image, (double)k / STEPS, point);
        Jet jet = face_surface_evaluate(image.surface, image.uv[0], image.uv[1], 1);
        image.scales[0] = fmax(image.scales[0], vec_norm(jet.u));
        image.scales[1] = fmax(image.scales[1], vec_norm(jet.v));
    }
    bool ok = !image.is_lost && curve_approximate(image_point, &image, 2, tolerance, &segment->pcurve) &&
              !image.is_lost;
    for (int k = 0; k < 2 * segment->pcurve.basis.count; k++)
        segment->pcurve.points[k] /= image.scales[k % 2];
    return ok;
}

bool segment_fit(WallCut *cut, CutSegment *segment, const MarchedPiece *piece) {
    const NearPatch *patch = &cut->patches.at[segment->patch];
    Vec3 start = curve_point(piece->curve, piece->t[0]);
    Vec3 middle = curve_point(piece->curve, (piece->t[0] + piece->t[1]) / 2);
    double length =
        vec_distance(start, middle) + vec_distance(middle, curve_point(piece->curve, piece->t[1]));
    double tolerance = fmin(piece->tolerance, fmax(SHARE_OF_LENGTH * length, 1e-9 * cut->goals.cell));
    bool ok =
        contour_approximate(piece->curve, piece->t, patch->tree->squares->radius, tolerance, &segment->curve);
    if (ok && cut->cover->solid->faces.at[segment->face].surface.type == SURFACE_SPLINE)
        ok = fit_pcurve(cut, segment, piece, tolerance);
    cut->error = fmax(cut->error, tolerance);
    return ok || cut_fail(cut, CUT_LOST, vec_add(start, patch->shift));
}

void segment_free(CutSegment *segment) {
    curve_free(&segment->curve);
    curve_free(&segment->pcurve);
}

void segment_outline(const WallCut *cut, const CutSegment *segment, bool forward, int fineness,
                     RealList *points) {
    const FaceSurface *surface = &cut->cover->solid->faces.at[segment->face].surface;
    const Curve *curve = segment->pcurve.points ? &segment->pcurve : &segment->curve;
    for (int k = 0, count = 2 * ((curve->basis.count + 1) / 2) * fineness; k < count; k++) {
        double xy[2], t = basis_spread(&curve->basis, (double)(forward ? k : count - k) / count);
        if (segment->pcurve.points)
            curve_evaluate(curve, t, 0, xy);
        else
            face_chart(surface, vec_add(curve_point(curve, t), cut->patches.at[segment->patch].shift), xy);
        LIST_PUSH(*points, xy[0]);
        LIST_PUSH(*points, xy[1]);
    }
}

void cut_free(WallCut *cut) {
    for (size_t k = 0; k < cut->segments.count; k++)
        segment_free(&cut->segments.at[k]);
    LIST_FREE(cut->patches);
    LIST_FREE(cut->piercings);
    LIST_FREE(cut->crossings);
    LIST_FREE(cut->segments);

    map_free(&cut->patch_of);
    map_free(&cut->first_crossing);
    free(cut->edge_matters);
    free(cut->last_on_face);
    free(cut->first_piercing);
    free(cut->lattice_classes);
    free(cut->components);
    free(cut->sides);
    *cut = (WallCut){0};
}
