#include "prepare.h"

#include "brep/zones.h"
#include "import/core.h"
#include "import/isolate.h"
#include "kernel.h"
#include "shape/primitives.h"
#include "shape/records.h"

/* About what a face takes in a STEP file. */
enum { FACE_BYTES = 1000 };

typedef struct {
    KernelSource shape, core;
    const Skin *skin;
} KernelJob;

static bool run_kernel(void *context, ZoneComplexes *solids, Error *error) {
    const KernelJob *job = context;
    return kernel_prepare(&job->shape, job->core.name ? &job->core : NULL, job->skin, solids, error);
}

static KernelSource kernel_source(const ShapeSource *source, size_t *bytes) {
    *bytes += source->step_bytes;
    for (size_t s = 0; s < source->solids.count; s++)
        *bytes += FACE_BYTES * source->solids.at[s].faces.count;
    return (KernelSource){source->name, source->step_path, source->step_path ? NULL : &source->solids};
}

static bool ask_kernel(ShapeSource *shape, const ShapeSource *core, const Skin *skin, Error *error) {
    size_t bytes = 0;
    KernelJob job = {.shape = kernel_source(shape, &bytes), .skin = skin};
    job.core = kernel_source(core, &bytes);
    ZoneComplexes solids = {0};
    const char *advice =
        skin->thickness > 0
            ? "if it reads without --skin, it cannot be offset: give the region of the lattice as --core FILE"
            : "export the shape again, more simply, or as STL";
    bool ok = isolate(run_kernel, &job, core->step_path && !shape->step_path ? core->name : shape->name,
                      advice, bytes, &solids, error);
    zone_complexes_free(&shape->solids);
    shape->solids = solids;
    return ok;
}

static bool insert_core(const ShapeRequest *request, ShapeSource *shape, ShapeSource *core) {
    if (!source_is_mesh(core) || request->skin.thickness > 0)
        return false;
    int *hosts = NEW(int, core->solids.count);
    bool inside = request->built_in
                      ? core_find_in_block(&core->mesh, &request->block, hosts)
                      : source_is_mesh(shape) && core_find_in_mesh(&core->mesh, &shape->mesh, hosts);
    if (inside)
        core_insert(&core->solids, hosts, &shape->solids);
    free(hosts);
    return inside;
}

static bool check_formats(const ShapeRequest *request, const ShapeSource *shape, const ShapeSource *core,
                          Error *error) {
    bool has_skin = request->skin.thickness > 0;
    if (request->unit > 0 && !source_is_mesh(shape) && !source_is_mesh(core))
        return FAIL_USAGE(error, "--shape-unit is for STL; %s has its own unit", shape->name);
    if (has_skin && source_is_mesh(shape))
        return FAIL_USAGE(
            error,
            "--skin cannot offset the triangles of %s; give the region of the lattice as --core FILE, "
            "or the shape as STEP",
            shape->name);
    if (!request->built_in && shape->format == SHAPE_STREAM && (has_skin || request->core))
        return FAIL_USAGE(error,
                          "%s is a shape stream, whose zones are fixed; give %s with the STEP or STL file",
                          shape->name, has_skin ? "--skin" : "--core");
    return !request->core || core->format != SHAPE_STREAM ||
           FAIL_USAGE(error, "--core %s is a t2s stream; give a STEP or STL file", core->name);
}

static bool make_built_in(const ShapeRequest *request, ShapeSource *shape, Error *error) {
    LIST_PUSH(shape->solids, (ZoneComplex){0});
    return primitive_make(&request->block, request->core ? &(Skin){0} : &request->skin, 0, shape->solids.at,
                          error);
}

bool prepare_shape(const ShapeRequest *request, ShapeSource *shape, Error *error) {
    ShapeSource core = {0};
    double unit = request->unit > 0 ? request->unit : 1;
    if (request->built_in)
        shape->name = text_copy("the built-in shape");
    bool ok = (request->built_in || source_open(request->path, shape, error)) &&
              (!request->core || source_open(request->core, &core, error)) &&
              check_formats(request, shape, &core, error) &&
              (request->built_in ? make_built_in(request, shape, error)
                                 : source_read(shape, request->path, unit, error)) &&
              (!request->core || source_read(&core, request->core, unit, error));
    if (ok && (shape->step_path || (request->core && !insert_core(request, shape, &core))))
        ok = ask_kernel(shape, &core, &request->skin, error);
    else if (ok && !shape->stream)
        ok = shape_check(&shape->solids, error);
    source_free(&core);
    return ok && shape_check_senses(&shape->solids, error);
}
