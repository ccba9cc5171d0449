/* What t2s-shape asks of Open CASCADE, where it was built with it. */
#ifndef TOOLS_SHAPE_KERNEL_H
#define TOOLS_SHAPE_KERNEL_H

#ifdef __cplusplus
extern "C" {
#endif

#include "shape/skin.h"

/* A plain STEP file, or else solids of one zone each that came from a mesh or are built in. */
typedef struct {
    const char *name; /* for messages */
    const char *path;
    const ZoneComplexes *solids;
} KernelSource;

/* Reads the shape in millimetres, and divides it into zones by the skin and the core, which may be NULL. The
 * caller frees the solids, also after a failure. The library may crash or hang on a damaged file, so call
 * this in a process of its own. */
bool kernel_prepare(const KernelSource *shape, const KernelSource *core, const Skin *skin,
                    ZoneComplexes *solids, Error *error);

#ifdef __cplusplus
}
#endif

#endif
