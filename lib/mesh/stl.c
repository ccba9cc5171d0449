/* STL begins with the count of its triangles, so those of one instance wait in a scratch file.
 *
 * Coordinates are whole multiples of a unit, the step of single precision at the largest of them. Parts that
 * share a wall, and instances that share a cap, must not share vertices, or a reader would join them into
 * edges of four triangles. So they are rounded to a grid of two or four units, each with an offset of its
 * own.
 */
#include "mesh/stl.h"

#include <errno.h>
#include <float.h>
#include <unistd.h>

#include "mesh/weld.h"

#define DEFAULT_CHORD 1e-3 /* cells */
#define BULGE 1.25         /* room in the grid for faces that reach past the sampled extent */
enum {
    ROUNDING_STEPS = 4,     /* of the grid: how far rounding and making room can move a point */
    LEAST_CHORD_STEPS = 16, /* so that most of the tolerance is left for the triangles */
    HEADER_BYTES = 80,
    FACET_BYTES = 50,
    BATCH = 4096 /* triangles read back at one time */
};
static const char SCRATCH_NAME[] = "a scratch file in TMPDIR";

typedef struct {
    const Model *model;
    Instances instances;
    long copies;
    double unit;  /* mm */
    int stride;   /* units in a step of the grid */
    IntList axes; /* by body: the axis along which its part is offset, or -1 */
    Welder welder;
    Output *scratch;
    uint64_t count; /* of triangles in one instance */
} Stl;

static void choose_grid(Stl *stl, const BrepExtent *extent) {
    const Instances *instances = &extent->summary.instances;
    double reach = MIN_CELL_SIZE;
    stl->instances = *instances;
    stl->copies = 1;
    for (int k = 0; k < 3; k++) {
        double own = fmax(fabs(extent->box.low.at[k]), fabs(extent->box.high.at[k]));
        reach = fmax(reach, own + (instances->count[k] - 1) * fabs(instances->step.at[k]));
        stl->copies *= instances->count[k];
    }
    stl->unit = ldexp(1, ilogb(BULGE * reach) + 1 - FLT_MANT_DIG);
    stl->stride = (stl->copies > 1 ? 2 : 1) * (stl->model->part_count > 1 ? 2 : 1);
    stl->welder.spacing = stl->stride * stl->unit;
    const BrepSummary *summary = &extent->summary;
    stl->welder.solids_touch = summary->bodies > stl->model->part_count &&
                               (!summary->has_block || summary->block.clip == CLIP_SHAPE);
    stl->welder.most = (1 << FLT_MANT_DIG) / stl->stride - LEAST_CHORD_STEPS;
}

static bool choose_chord(const Stl *stl, const BrepExtent *extent, double *chord, Error *error) {
    double scale = model_scale(stl->model), spacing = stl->welder.spacing;
    double least = fmax(LEAST_CHORD_STEPS * spacing, MIN_TOLERANCE * scale);
    if (*chord > 0 && *chord < least)
        return FAIL_USAGE(error,
                          "--chord %g mm is too fine for the single precision of STL; this model allows %.3g "
                          "mm or more",
                          *chord, 1.005 * least);
    *chord = fmin(*chord > 0 ? *chord : DEFAULT_CHORD * scale, extent->widest_chord);
    *chord = fmax(*chord, least) - ROUNDING_STEPS * spacing;
    return true;
}

static bool on_body(void *context, const Body *body, Error *error) {
    (void)error;
    Stl *stl = context;
    int axis = -1;
    for (int k = 0; k < stl->model->part_count; k++)
        axis = stl->model->parts[k] == body->part ? k - 1 : axis;
    LIST_PUSH(stl->axes, axis);
    return true;
}

static bool on_face(void *context, const Face *face, const FaceMesh *mesh, Error *error) {
    Stl *stl = context;
    if (!weld_face(&stl->welder, face, mesh, error))
        return false;
    GridTriangle *triangles = stl->welder.triangles.at;
    size_t count = stl->welder.triangles.count;
    for (size_t i = 0; i < count && stl->stride > 1; i++)
        for (int corner = 0; corner < 3; corner++)
            for (int k = 0; k < 3; k++) {
                int *at = &triangles[i].corners[corner].at[k];
                *at = *at * stl->stride + (k == stl->axes.at[face->body] ? stl->stride / 2 : 0);
            }
    stl->count += count;
    if (stl->count * (uint64_t)stl->copies > UINT32_MAX)
        return FAIL(error, "the mesh has more than the %lu triangles that STL can hold; widen --chord",
                    (unsigned long)UINT32_MAX);
    return output_write(stl->scratch, triangles, count * sizeof *triangles, error);
}

/* Like the binary stream, this needs a little-endian machine. */
static void encode(const GridTriangle *triangle, const double shift[3], double unit, unsigned char *bytes) {
    Vec3 normal = vec_unit(grid_triangle_area(triangle));
    float numbers[4][3];
    for (int k = 0; k < 3; k++) {
        numbers[0][k] = (float)(normal.at[k] + 0.0); /* never -0 */
        for (int corner = 0; corner < 3; corner++)
            numbers[1 + corner][k] = (float)((triangle->corners[corner].at[k] + shift[k]) * unit);
    }
    memcpy(bytes, numbers, sizeof numbers);
    memset(bytes + sizeof numbers, 0, FACET_BYTES - sizeof numbers);
}

static bool write_instance(const Stl *stl, long copy, int scratch, Output *output, Error *error) {
    double shift[3]; /* in units */
    for (int k = 0; k < 3; k++) {
        long index = copy % stl->instances.count[k];
        shift[k] = stl->stride * rint((double)index * stl->instances.step.at[k] / stl->welder.spacing) +
                   (double)(index % 2);
        copy /= stl->instances.count[k];
    }
    GridTriangle *triangles = NEW(GridTriangle, BATCH);
    unsigned char *bytes = NEW(unsigned char, (size_t)BATCH *FACET_BYTES);
    bool ok = true;
    for (uint64_t done = 0; ok && done < stl->count; done += BATCH) {
        size_t count = stl->count - done < BATCH ? (size_t)(stl->count - done) : BATCH;
        size_t size = count * sizeof *triangles;
        ok = pread(scratch, triangles, size, (off_t)(done * sizeof *triangles)) == (ssize_t)size ||
             FAIL(error, "cannot read %s: %s", SCRATCH_NAME, strerror(errno));
        for (size_t i = 0; ok && i < count; i++)
            encode(&triangles[i], shift, stl->unit, bytes + i * FACET_BYTES);
        ok = ok && output_write(output, bytes, count * FACET_BYTES, error);
    }
    free(triangles);
    free(bytes);
    return ok;
}

static bool write_all(const Stl *stl, int scratch, Output *output, Error *error) {
    /* A header that began with "solid" would pass for the text form. */
    static const char HEADER[HEADER_BYTES] = "Binary STL from tpms2step, in millimetres";
    uint32_t count = (uint32_t)(stl->count * (uint64_t)stl->copies);
    bool ok = output_write(output, HEADER, sizeof HEADER, error) && output_write(output, &count, 4, error);
    for (long copy = 0; ok && copy < stl->copies; copy++)
        ok = write_instance(stl, copy, scratch, output, error);
    return ok;
}

static bool mesh_into(Stl *stl, BrepSource *source, double chord, int scratch, Error *error) {
    int twin = dup(scratch);
    if (twin < 0)
        return FAIL(error, "cannot open %s: %s", SCRATCH_NAME, strerror(errno));
    stl->scratch = output_adopt(twin, SCRATCH_NAME);
    Tessellation job = {.chord = chord, .manifold = true, .context = stl, .body = on_body, .face = on_face};
    return output_close(stl->scratch, tessellate(source, &job, error), error);
}

static bool write_source(BrepSource *source, double chord, Output *output, Error *error) {
    Stl stl = {.model = &source->model};
    Affine axes = affine_identity();
    BrepExtent extent;
    if (!tessellate_extent(source, &axes, &extent, error))
        return false;
    choose_grid(&stl, &extent);
    int scratch = choose_chord(&stl, &extent, &chord, error) ? scratch_file(error) : -1;
    if (scratch < 0)
        return false;
    bool ok = mesh_into(&stl, source, chord, scratch, error) && write_all(&stl, scratch, output, error);
    (void)close(scratch);
    welder_free(&stl.welder);
    LIST_FREE(stl.axes);
    return ok;
}

bool stl_write(StreamReader *reader, double chord, Output *output, Error *error) {
    BrepSource source;
    bool ok = brep_source_open(&source, reader, true, error) && write_source(&source, chord, output, error);
    brep_source_close(&source);
    return ok;
}
