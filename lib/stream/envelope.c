#include "stream/envelope.h"

#include <float.h>

static void walk_envelope(Walk *walk, void *value) {
    Envelope *envelope = value;
    walk_real(walk, "volume", &envelope->volume, 0, DBL_MAX);
}

const Kind ENVELOPE = {"envelope", walk_envelope};
