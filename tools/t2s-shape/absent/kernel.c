/* Takes the kernel's place in a build without Open CASCADE. */
#include "../kernel.h"

bool kernel_prepare(const KernelSource *shape, const KernelSource *core, const Skin *skin,
                    ZoneComplexes *solids, Error *error) {
    (void)skin;
    (void)solids;
    const KernelSource *source = shape->path || !core ? shape : core;
    return FAIL(error,
                "%s %s, which needs Open CASCADE, and t2s-shape was built without it; install g++ and "
                "libocct-data-exchange-dev (make deps) and build again",
                source->name, source->path ? "is a STEP file" : "does not lie strictly inside the shape");
}
