#include "tpms/nodal_data.h"

const NodalSurface *const NODAL_SURFACES[] = {NULL};
